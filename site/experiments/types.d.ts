// What wasm/sweep.go takes and gives. The Go types are in internal/sweep and internal/claims.
import type { Method, Spec } from "../modewise.js";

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
  p: number;
  recovered: number;
  rate: Estimate;
  iterations: Estimate;
  error: Estimate | null;
  runs: Run[];
  spec: Spec;
}

export interface Series {
  kind: "two-stage" | "vectorized" | "entries";
  m?: number;
  method: Method;
  points: Point[];
}

export interface Panel {
  shape: number[];
  rank: number[];
  ensemble: "sors" | "gaussian" | "rademacher";
  m: number[];
  p: number[];
  series: Series[];
}

export interface Summary {
  title: string;
  sweep: SweepFile;
  targetError: number;
  maxIterations: number;
  curveSeconds: number;
  trials: number;
  pending: number[];
  headers: { command?: string; machine?: string; sweep: SweepFile }[];
  panels: Panel[];
}

/** A sweep file that Go has accepted. */
export interface SweepFile {
  title?: string;
  trials?: number;
  spec?: Spec;
  panels: Record<string, unknown>[];
  series: Record<string, unknown>[];
}

export interface Claim {
  claim: string;
  rule: string;
  measured: string;
  verdict: "held" | "partly" | "failed" | "unclear" | "not-run";
}

/** A figure: what it draws, and the words over it. */
export interface Figure {
  view: "rate" | "iterations" | "error" | "time" | "phase";
  number?: string;
}
