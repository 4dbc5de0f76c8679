// What wasm/sweep.go takes and gives. The Go types are in internal/study/sweep, internal/study/paired and internal/study/claims.
import type { Method, ModewiseError, SolverSpec, Spec, Tensor } from "../../modewise.js";

export interface ResultsFile {
  name: string;
  content: Uint8Array;
}

/** A value with its 95% confidence interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

export interface Run {
  seed: number;
  recovered: boolean;
  status: string;
  iterations: number;
  curve?: [seconds: number, error: number][];
}

export interface Point {
  x: number;
  m?: number;
  p: number;
  recovered: number;
  targetError: number;
  maxIterations: number;
  rate: Estimate;
  iterations: Estimate;
  error: Estimate | null;
  runs: Run[];
  spec: Spec;
  /** The seed of a run that ended as most did. */
  example: number;
}

/** What is left out varies along the axis, or is left to the spec. */
export interface Series {
  kind: string;
  m?: number;
  p?: number;
  method: Method;
  label?: string;
  solver?: SolverSpec;
  points: Point[];
}

export interface Panel {
  shape?: number[];
  order?: number;
  rank?: number[];
  ensemble: string;
  /** The values along the axis, and those of m and p that tell series apart. */
  x: number[];
  m: number[];
  p: number[];
  series: Series[];
}

export interface Summary {
  title: string;
  data: string;
  sweep: SweepFile;
  /** A key of the spec, or "" for p. */
  axis: string;
  recovery: string;
  targetError: number;
  maxIterations: number;
  curveSeconds: number;
  trials: number;
  missing: number;
  headers: { command?: string; machine?: string; sweep: SweepFile }[];
  panels: Panel[];
}

/** A sweep file that Go has accepted. */
export interface SweepFile {
  version: number;
  title?: string;
  trials?: number;
  data?: string;
  recovery?: "target" | "verdict";
  spec?: Spec;
  panels?: Record<string, unknown>[];
  series: Record<string, unknown>[];
}

/** A refused sweep. `key` is a path in the file, and `reason` the words that follow it in the message. */
export interface SweepError extends ModewiseError {
  reason?: string;
  point?: string;
}

export interface SweepRequest {
  text: string;
  tensor?: Tensor;
  picture?: boolean;
}

export interface OpenedSweep {
  header: string;
  memoryBytes: number;
  notes: string[];
}

/** A live sweep as the tab stores it. */
export interface Snapshot {
  opened: OpenedSweep;
  lines: [trial: number, lines: string][];
  seconds: number;
  running: boolean;
}

export type Outcome = "better" | "worse" | "mixed" | "unclear" | "same" | "too-few";

export interface PairedReport {
  trials: number;
  baseline: string;
  /** How the findings are made, in words. */
  method: string;
  comparisons: {
    label: string;
    outcome: Outcome;
    sentence: string;
    findings: {
      measure: "success" | "goal" | "convergence" | "error";
      outcome: Outcome;
      wins: number;
      losses: number;
      trials: number;
      /** The median of the lane's cost over the baseline's, with its 95% interval; null is no bound. */
      ratio?: { value: number | null; low: number | null; high: number | null };
      sentence: string;
    }[];
  }[];
}

export type Evidence = Record<"grid" | "curves" | "control", ResultsFile[]>;

export interface Claim {
  id: string;
  /** Where the paper says it, or "" for a claim of our own. */
  source: string;
  claim: string;
  rule: string;
  measured: string;
  /** How many problems the measured figures rest on. */
  basis: string;
  verdict: "held" | "partly" | "failed" | "unclear" | "too-few" | "not-run";
}

/** A figure: what it draws, and the words over it. */
export interface Figure {
  view: "rate" | "iterations" | "error" | "time" | "phase";
  number?: string;
}
