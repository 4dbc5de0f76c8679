// What the handlers of wasm/figures.go reply. The Go types of internal/study/figures explain the fields.

import type { Method, Plan, Sketch, Tensor, TraceEntry } from "../modewise.js";

/** Its data is a plain array, which a heat map reads just as well. */
type Picture = Tensor;

export interface Iteration {
  from: Required<TraceEntry> & { error: number };
  to: TraceEntry & { error: number };
  before: Picture;
  after: Picture;
  mistake: Picture;
  gradient: Picture;
  blocks: Picture[];
  weighted: Picture[];
  gradientNorm: number;
  slope: number;
  curvature: number;
  steps: number[];
  misfits: number[];
  singularValues: number[];
  rank: number[];
}

/** A symmetric 2 × 2 matrix as a point in space. */
export type Place = [x: number, y: number, z: number];

export interface ConeStep {
  point: Place;
  plane: [Place, Place];
  downhill: Place;
  projected: Place;
  stepped: Place;
  next: Place;
  matrix: number[];
  eigenvalues: number[];
  gradientNorm: number;
  projectedNorm: number;
  alpha: number;
  errors: number[];
}

interface Curve {
  slow: number[];
  fast: number[];
}

interface Rate {
  method: Method;
  errors: number[];
  observed: number | null;
  falling: boolean;
  predicted: number | null;
  line: number[];
}

export type ByScale = Record<"low" | "median" | "high" | "sooner" | "later", number[]>;
export type GoalScales = Record<"plain" | "weighted", ByScale>;

export interface Replies {
  sketch: { frame: Picture; measurements: Picture; sketch: Sketch };
  cone: { truth: Place; steps: ConeStep[] };
  zigzag: { paths: (Curve & { errors: number[]; alphas: number[] })[]; contours: Curve[] };
  scales: { trials: unknown[]; goals: GoalScales[] };
  measurements: Picture;
  truncation: {
    core: Picture;
    factors: Picture[];
    original: Picture[];
    truncated: Picture[];
    error: number;
    stored: number;
    entries: number;
  };
  storage: { plan: Plan; dense: number[]; gaussian: number[]; sors: number[] };
  iteration: Iteration;
  deviation: { measured: number[]; bound: number[] };
  promise: {
    deltas: number[];
    weighted: (number | null)[];
    unweighted: (number | null)[];
    asymptotic: (number | null)[];
    distortion: number;
    largestDelta: number;
    eta: number | null;
    rows: number | null;
  };
  rates: {
    spectrum: number[];
    distortion: number;
    condition: number | null;
    runs: Rate[];
  };
}
