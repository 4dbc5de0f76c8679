/** A dense tensor: row-major, NaN where an entry is missing. */
export interface Tensor {
  shape: number[];
  data: Float64Array;
}

/** A tensor read from a file. */
export interface FileTensor extends Tensor {
  /** The array's name within the file, or "". */
  name: string;
  /** Each mode's name, where the file gives them. */
  modes?: string[];
  /** Each index's label in each mode, where the file gives them. */
  labels?: string[][];
  /** True for row × column × colour (× frame), with values from 0 to 1. */
  picture: boolean;
  /** The number of NaN entries. */
  missing: number;
  /** What the reader decided, in words for the user. */
  notes: string[];
}

/** Somebody's own measurements with their operator. Pass it as `data`. */
export interface Bundle {
  bundle: true;
  shape: number[];
  rank: number[] | null;
  measurements: number;
  hasTruth: boolean;
  /** The file that it was read from. */
  bytes: Uint8Array;
}

export type Data = Tensor | Bundle;
export type Method = "weighted-rgd" | "rgd" | "tiht" | "cg" | "auto";
export type Status = "converged" | "stalled" | "max-iterations" | "diverged" | "cancelled";

/** The keys of a spec that choose the solver and leave the problem as it is. */
export interface SolverSpec {
  method?: Method;
  eta?: number;
  step?: number;
  maxIterations?: number;
  tolerance?: number;
  targetError?: number;
}

export interface Spec extends SolverSpec {
  shape?: number[];
  /** One number stands for that rank in every mode, or the mode's size if that is less. */
  rank?: number[] | number;
  seed?: number;
  truth?: {
    /** `picture` is a drawn animation, row × column × 3 colours × frame, with a shape and rank of its own by default. */
    kind?: "random" | "picture";
    core?: "gaussian" | "uniform";
    condition?: number;
    /** The random truth's rank, where it differs from the rank that is sought. */
    rank?: number[] | number;
  };
  noise?: number;
  operator?: {
    kind?: "two-stage" | "one-stage" | "vectorized" | "entries";
    ensemble?: "sors" | "gaussian" | "rademacher";
    q?: number;
    m?: number | number[];
    p?: number;
  };
}

/** Iterate `iteration`, and the step taken from it, where one was taken. */
export interface TraceEntry {
  iteration: number;
  error: number | null;
  residual: number;
  seconds: number;
  alpha?: number;
  /** The gradient's d+1 block norms: the core, then each factor. TIHT has none. */
  norms?: number[];
  weights?: number[];
}

/** A likely cause of a poor result, and the change that would help. */
export interface Advice {
  cause: string;
  message: string;
  /** Words for a button, and the whole spec with that change made. */
  fix?: { label: string; spec: Spec };
}

export interface Result {
  status: Status;
  iterations: number;
  error: number | null;
  residual: number;
  seconds: number;
  setupSeconds: number;
  memoryBytes: number;
  trace: TraceEntry[];
  core: Tensor;
  factors: Tensor[];
  /** The spec with every default filled in. */
  spec: Spec;
  notes: string[];
  advice: Advice[];
}

/** What a spec would build, worked out before anything is allocated. */
export interface Plan {
  /** The spec with every default filled in. */
  spec: Spec & { shape: number[]; rank: number[] };
  notes: string[];
  entries: number;
  degreesOfFreedom: number;
  measurements: number;
  /** The first-stage matrices, each with the modes (from 0) that it measures. */
  groups: { modes: number[]; rows: number; cols: number }[];
  operatorBytes: number;
  /** A float64 matrix of `measurements` × `entries`. */
  denseBytes: number;
  /** The estimated peak for the problem and one run. */
  memoryBytes: number;
}

export interface Analysis {
  /** Each mode's leading singular values, over the tensor's norm. */
  singularValues: number[][];
  /** A rank, operator and method that suit the data. */
  spec: Spec & { rank: number[] };
  /** The relative error of the truncated HOSVD at that rank; null where entries are missing. */
  floor: number | null;
}

/** The modes in `modes` stay free, in that order; every other mode is held at its place in `index`. */
export interface SliceAt {
  modes: number[];
  index: number[];
}

export interface Progress {
  /** The entries that the trace gained. */
  steps: TraceEntry[];
  /** The current iterate, from which no step has been taken yet. */
  current: TraceEntry;
  /** null while the run can go on. */
  status: Status | null;
}

/** One method at work on a problem. It moves only when it is told to. */
export interface Run {
  readonly trace: readonly TraceEntry[];
  readonly current: TraceEntry;
  readonly status: Status | null;
  /** Takes `count` steps (default 1), or fewer if the run ends or `milliseconds` pass. */
  step(count?: number, options?: { milliseconds?: number }): Promise<Progress>;
  /** Steps at full speed until the run ends or is paused. */
  resume(options?: { onStep?: (entry: TraceEntry) => void }): Promise<Status | null>;
  pause(): void;
  slice(at: SliceAt): Promise<Tensor>;
  /** The result so far; its status is `cancelled` if the run has not ended. */
  result(): Promise<Result>;
  close(): void;
}

/** A drawn problem. Its runs share the operator and the measurements. Close it to free them. */
export interface Problem {
  readonly plan: Plan;
  readonly hasTruth: boolean;
  readonly setupSeconds: number;
  /** Computes the start. Keys left out come from the problem's spec. */
  start(spec?: SolverSpec): Promise<Run>;
  /** A slice of the truth; null where there is none. */
  slice(at: SliceAt): Promise<Tensor | null>;
  /** The problem as a measurement bundle (.npz). */
  exportBundle(): Promise<Uint8Array>;
  close(): void;
}

/** Bad input rejects with an Error that may carry these. After close(), its name is "AbortError". */
export interface ModewiseError extends Error {
  /** The spec key at fault, such as "operator.p". */
  key?: string;
  /** The arrays to choose from, where a file holds several. */
  arrays?: { name: string; shape: number[] }[];
  /** True if the worker died. The solver goes on with a new one. */
  crashed?: boolean;
}

export interface ReadOptions {
  /** The array to take from a file that holds several. */
  array?: string;
  /** What the entries that a sparse file or a table leaves out are. */
  unlisted?: "zero" | "missing";
}

export interface SolveOptions {
  data?: Data;
  onStep?: (entry: TraceEntry) => void;
  signal?: AbortSignal;
}

export interface Solver {
  /** Whether the SIMD kernels are in use. */
  readonly simd: boolean;
  /** The bytes that one problem may take. It can be set. */
  memoryBudget: number;
  read(bytes: Uint8Array, name: string, options?: ReadOptions): Promise<FileTensor | Bundle>;
  solve(spec: Spec, options?: SolveOptions): Promise<Result>;
  plan(spec: Spec, options?: { data?: Data }): Promise<Plan>;
  analyze(data: Tensor, options?: { rank?: number[] }): Promise<Analysis>;
  /** An aborted signal rejects with its reason. */
  draw(spec: Spec, options?: { data?: Data; signal?: AbortSignal }): Promise<Problem>;
  /** `full` adds the expanded tensor; `csv` holds the trace alone. */
  exportResult(result: Result, format: "npz" | "mat" | "csv", options?: { full?: boolean }): Promise<Uint8Array>;
  close(): void;
}

export interface LoadOptions {
  /** Bytes, up to 4 GiB; by default 2 GiB, and less on a small device. */
  memoryBudget?: number;
  /** false keeps to the portable kernels. */
  simd?: boolean;
}

export function load(options?: LoadOptions): Promise<Solver>;
