// What the handlers of wasm/figures.go reply. The Go types of internal/figures explain the fields.

import type { Method, Plan, Tensor, TraceEntry } from "../modewise.js";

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

export interface Replies {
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
    runs: { method: Method; errors: number[]; observed: number | null; predicted: number | null; line: number[] }[];
  };
}
