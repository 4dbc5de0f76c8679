/** A dense tensor: row-major, NaN where an entry is missing. */
export interface Tensor {
  shape: number[];
  data: Float64Array;
}

/** A file's content. In TypeScript 5.7 and later this is Uint8Array<ArrayBuffer>, which Blob takes. */
export type Bytes = ReturnType<typeof Uint8Array.of>;

/** Calls copy the lists that they are given, so those may be read-only. */
type Unchanged<T> = T extends (infer Item)[] ? readonly Item[] : T;

/** T with any key left out or null, which stands for its default. */
export type WithDefaults<T> = { [Key in keyof T]?: Unchanged<T[Key]> | null | undefined };

/** A call's options, which may be left out as a whole too. */
export type Options<T> = WithDefaults<T> | null | undefined;

/** A core, and for each mode a factor of the mode's size × its rank. */
export interface Tucker {
  core: Tensor;
  factors: Tensor[];
}

/** A result, or what `read` gave. A file that holds no result is refused. */
export type Factored = Tucker | FileTensor | Bundle;

/** Something that the user should know, with the numbers that its message mentions beside it. */
export interface Note {
  code: string;
  message: string;
  /** On an offer: words for a button, and the options to read the file with, over those already used. */
  label?: string;
  options?: ReadOptions;
  [detail: string]: unknown;
}

/** One answer to a question that a file raises. */
export interface Choice {
  label: string;
  detail: string;
  /** Read the file again with these, over those already used. */
  options: ReadOptions;
  /** The tensor that this answer gives: its shape, and a header row with the first rows. */
  preview?: { shape: number[]; rows: string[][] };
}

/** A tensor read from a file. It has a core and factors where the file is a stored result. */
export interface FileTensor extends Tensor, Partial<Tucker> {
  /** The array's name within the file, or "". */
  name: string;
  /** Each mode's name, where the file gives them. */
  modes?: string[];
  /** Each index's label in each mode, where the file gives them. */
  labels?: string[][];
  /** The header of a table's values, or "". */
  valueName: string;
  /** Every array or sheet that could be chosen, if there is a choice. A sheet's shape is null. */
  arrays: { name: string; shape: number[] | null; options: ReadOptions }[];
  /** True for row × column × colour (× frame), with values from 0 to 1. */
  picture: boolean;
  /** The mode, from 0, whose indices are times. `at` counts seconds if `dated`; null means evenly spaced. */
  time?: { mode: number; at: number[] | null; dated: boolean };
  /** The mode, from 0, whose slices the file presents as variables. */
  variables?: number;
  /** 1 at each missing entry that is not to be filled. */
  excluded?: Uint8Array;
  table?: TableView;
  /** The ending of the file that `exportFilled` writes as "original", such as "csv". */
  ending: string;
  /** The gaps that have no cell, since a table lacks their rows. Only `addRows` writes their fills. */
  absent: number;
  /** The files that it was read from, where they can be written back. */
  sources?: { bytes: Bytes; name: string; options: ReadOptions; grid?: "hdf5" | "netcdf3" }[];
  /** Of a stored result. */
  unfillable?: Unfillable;
  /** The number of NaN entries. */
  missing: number;
  /** What the reader decided, in words for the user. */
  notes: string[];
  noteDetails: Note[];
}

/** Somebody's own measurements with their operator. Pass it as `data`. */
export interface Bundle {
  bundle: true;
  /** Set on a Sketch. */
  sketch?: true;
  shape: number[];
  rank: number[] | null;
  measurements: number;
  hasTruth: boolean;
  /** The file that it was read from. */
  bytes: Bytes;
  /** The solver keys that made it, where it has them. */
  spec?: SolverSpec;
  notes: string[];
  noteDetails: Note[];
}

/** A few measurements of a tensor, taken in one pass. Pass it as `data`. */
export interface Sketch extends Bundle {
  sketch: true;
  /** The rank that it has room for. */
  rank: number[];
  seed: number;
  /** The further numbers, from which a result's error is estimated. */
  checks: number;
  /** The bytes of its file, and of the measured slices as float64. */
  size: number;
  tensorBytes: number;
  /** The stretches of the first mode that it holds and that it lacks: a first slice, and the one after the last. */
  slices: [number, number][];
  missing: [number, number][];
  /** The true slices that `keepSlices` asked for. They are not in the file. */
  kept: (Tensor & SliceAt)[];
}

/** A .npy file. Streams give Uint8Arrays, as those of fetch and of Node.js do. */
export type SketchSource =
  | Uint8Array
  | ArrayBuffer
  | { size: number; arrayBuffer(): Promise<ArrayBuffer> }
  | { getReader(): unknown }
  | AsyncIterable<Uint8Array>;

export interface SketchOptions {
  /** That of the sketch's file: bytes, or a text such as "640kB". */
  size: number | string;
  /** The rank to make room for; by default it follows from the size. */
  rank?: number[] | number;
  seed?: number;
  /** The whole tensor's, where the files hold only its slices from `offset` on. */
  shape?: number[];
  offset?: number;
  /** How many true slices to set aside, to compare a result with. */
  keepSlices?: number;
  onProgress?: (progress: { stage: "sketching"; done: number }) => unknown;
  signal?: AbortSignal;
}

export type Data = Tensor | Bundle;
export type Method = "weighted-rgd" | "rgd" | "tiht" | "cg" | "auto" | "self-tuning";
export type Status = "converged" | "stalled" | "max-iterations" | "diverged" | "bad-rule" | "cancelled";

/** The keys of a spec that choose the solver and leave the problem as it is. */
export interface SolverSpec {
  method?: Method;
  eta?: number;
  step?: number;
  maxIterations?: number;
  tolerance?: number;
  targetError?: number;
  /** For `weighted-rgd`: a formula for block k's weight, in s, mean, k, l and d. */
  weights?: string;
  /** For `weighted-rgd` and `rgd`: the factor on the exact step, a number or a formula in l and d. */
  stepScale?: number | string;
  start?: "spectral" | "random";
  /** For `self-tuning`: caps the rank that it finds. */
  maxRank?: number;
  /** For `self-tuning`: false keeps it from smoothing along any mode. */
  smoothing?: boolean;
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

/** A spec as calls take it. */
export type SpecInput = WithDefaults<Omit<Spec, "truth" | "operator">> & {
  truth?: Options<NonNullable<Spec["truth"]>>;
  operator?: Options<NonNullable<Spec["operator"]>>;
};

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
  /** From `self-tuning`: the relative errors of the fit and of the mean on held-out measurements, and the rank. */
  heldOut?: number;
  baseline?: number;
  rank?: number[];
}

/** A likely cause of a poor result, and the change that would help. */
export interface Advice {
  cause: string;
  message: string;
  /** Words for a button, and the whole spec with that change made. */
  fix?: { label: string; spec: Spec };
}

/** What a run has come to. */
export interface Verdict {
  code:
    | "recovered"
    | "near-floor"
    | "at-noise"
    | "fits"
    | "estimated"
    | "unfinished"
    | "failed"
    | "diverged"
    | "bad-rule"
    | "undetermined"
    | "unfillable"
    | "mixed-scales"
    | "no-better-than-mean"
    | "poor-fit";
  success: boolean;
  /** A clause that follows the method's name, such as "recovered in 23 iterations". */
  message: string;
  /** When the goal was first reached, if it was. */
  iteration?: number;
}

/** How well a `self-tuning` fit, or any fit to a sketch, predicts measurements that it did not see. */
export interface Estimate {
  /** The relative error and the RMSE on them. */
  error: number;
  rmse: number;
  /** The relative error there of a plain guess, the mean. */
  baseline: number;
  /** Their number. */
  heldOut: number;
  /** Whether they were held out in the pattern of the gaps, not one by one. */
  structured: boolean;
}

/** The gaps that the known entries do not determine. */
export interface Unfillable {
  /** For each mode, the indices whose gaps cannot be filled. */
  slices: number[][];
  /** A gap cannot be filled where `of[0][index[modes[0]]] !== of[1][index[modes[1]]]`. */
  blocks: { modes: [number, number]; of: [number[], number[]] }[];
}

export interface Result extends Tucker {
  status: Status;
  verdict: Verdict;
  iterations: number;
  error: number | null;
  residual: number;
  seconds: number;
  setupSeconds: number;
  memoryBytes: number;
  trace: TraceEntry[];
  /** The spec with every default filled in. */
  spec: Spec;
  notes: string[];
  noteDetails: Note[];
  advice: Advice[];
  /** The known entries that a poor fit misses most. */
  misses: { index: number[]; value: number; fitted: number }[];
  unfillable?: Unfillable;
  /** From `self-tuning`, with the modes (from 0) that it smoothed. The rank that it found is `core.shape`. */
  estimate?: Estimate;
  smoothed?: number[];
}

/** What a spec would build, worked out before anything is allocated. */
export interface Plan {
  /** The spec with every default filled in. */
  spec: Spec & { shape: number[]; rank: number[] };
  notes: string[];
  noteDetails: Note[];
  /** The error that counts as recovery; null where no such line means anything. */
  goal: number | null;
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
  verdict: Verdict;
  goal: number | null;
}

/** How far a wait before iterate 0 is. */
export interface SetupProgress {
  stage: "drawing" | "measuring" | "starting";
  /** The share of the stage that is done, from 0 to 1. */
  done: number;
}

export interface StepOptions {
  milliseconds?: number;
  /** For `weighted-rgd`: the d+1 blocks' weights, in place of the spec's rule. They are scaled to mean 1. */
  weights?: ArrayLike<number>;
  /** The factor on the exact step, in place of the spec's. */
  stepScale?: number;
}

/** One method at work on a problem. It moves only when it is told to. */
export interface Run {
  readonly trace: readonly TraceEntry[];
  readonly current: TraceEntry;
  readonly status: Status | null;
  readonly verdict: Verdict;
  readonly goal: number | null;
  /** The gradient's d+1 block norms before the next step: the core, then each factor. */
  norms(): Promise<number[]>;
  /** Takes `count` steps (default 1), or fewer if the run ends or `milliseconds` pass. */
  step(count?: number | null, options?: Options<StepOptions>): Promise<Progress>;
  /** Steps at full speed until the run ends or is paused. */
  resume(options?: Options<Pick<SolveOptions, "onStep">>): Promise<Status | null>;
  pause(): void;
  slice(at: SliceAt): Promise<Tensor>;
  /** The result so far; its status is `cancelled` if the run has not ended. */
  result(): Promise<Result>;
  close(): void;
}

export interface BundleOptions {
  /** false leaves out all that gives the answer away. */
  truth?: boolean;
  /** The solver keys to store; by default the problem's. */
  spec?: WithDefaults<SolverSpec>;
}

/** Who won a race. Runs are named by their places in the list. */
export interface Standings {
  /** Several in a tie; none while the result is open. */
  winners: number[];
  reason?: "first-to-goal" | "only-success" | "lowest-error" | "no-success";
  /** The first to converge, where that is not the one winner. */
  convergesFirst?: number;
  /** The run that ended closest to the truth, once all have ended. */
  best?: number;
}

/** A drawn problem. Its runs share the operator and the measurements. Close it to free them. */
export interface Problem {
  readonly plan: Plan;
  readonly hasTruth: boolean;
  readonly setupSeconds: number;
  /** Computes the start. Keys left out come from the problem's spec, unless this is a plan's, result's or fix's whole spec. */
  start(spec?: Options<SolverSpec>, options?: Options<Pick<SolveOptions, "start" | "onProgress">>): Promise<Run>;
  /** The relative error of a result, or of a full tensor, against the truth. */
  score(result: Factored | Tensor): Promise<number>;
  standings(runs: readonly (Run | Result)[]): Promise<{ byIteration: Standings; byTime: Standings }>;
  /** A slice of the truth; null where there is none. */
  slice(at: SliceAt): Promise<Tensor | null>;
  /** The problem as a measurement bundle (.npz). */
  exportBundle(options?: Options<BundleOptions>): Promise<Bytes>;
  close(): void;
}

/** Bad input rejects with an Error that may carry these. After close(), its name is "AbortError". */
export interface ModewiseError extends Error {
  /** The kind of refusal. docs/api.md lists each, with its details. */
  code?: string;
  /** With `over-budget`: the bytes that would do, and those allowed. */
  needed?: number;
  budget?: number;
  /** With `bad-formula`: where the mistake is, from 0, and what it is. */
  position?: number;
  length?: number;
  reason?: string;
  /** The answers, where a file raises a question. */
  choices?: Choice[];
  /** With `too-large`: the size, and its limit. */
  size?: number;
  most?: number;
  /** With `bad-option`: the option at fault. With `sketch-too-small`: a size that would do. */
  option?: string;
  least?: number;
  /** From `stack`: the label and the place of the tensor at fault. */
  file?: string;
  index?: number;
  /** The spec key at fault, such as "operator.p". */
  key?: string;
  /** The array, or the line from 1, at fault in a file. */
  array?: string;
  line?: number;
  /** The arrays to choose from, where a file holds several. */
  arrays?: { name: string; shape: number[] }[];
  /** With `shape-mismatch`: the shape of the data. */
  shape?: number[];
  /** True if the worker died. The solver goes on with a new one. */
  crashed?: boolean;
}

/** Columns by their headers, or their numbers from 1. */
export type Columns = string | number | (string | number)[];

/** The first rows of a table, as they were understood. */
export interface TableView {
  columns: { name: string; role: "label" | "time" | "value" | "carried" }[];
  rows: {
    line: number;
    kind: "header" | "data" | "other";
    cells: string[];
    /** Each cell's position in `data`, or -1 if it is no value. */
    entries: number[];
    /** The columns, from 0, whose cells are gaps; and those with text such as "<0.3", which is left as it is. */
    gaps: number[];
    left: number[];
  }[];
  rowCount: number;
}

export interface ReadOptions {
  /** The array to take from a file that holds several. */
  array?: string;
  /** What the entries that a sparse file or a table leaves out are. */
  unlisted?: "zero" | "missing";
  /** Values that mean "not measured". In a table they may be text, such as "n.d.". */
  missing?: (number | string)[];
  /** An array of the same file that is true where an entry is known; "~name" if it is true at the gaps. */
  mask?: string;
  /** Settles a table that could be read in several ways. In a `matrix` every number is a value. */
  layout?: "long" | "wide" | "matrix";
  /** A table's columns by role. Those left out are proposed; `[]` means none. All other columns are carried along. */
  labels?: Columns;
  values?: Columns;
  time?: Columns;
  /** The lines of a table's header, from 1; lines that are no data; and lines that are. */
  header?: number[];
  skip?: number[];
  keep?: number[];
  /** A table's decimal mark, and how to read a date such as 01/02/2024. */
  decimal?: "point" | "comma";
  dates?: "day-first" | "month-first";
  /** The sheet to take from a workbook, or "*" for all together. */
  sheet?: string;
  /** The most pixels along a picture's side: 64 by default, and up to 256. */
  maxSide?: number;
  /** What a picture's transparent pixels are. By default they lie over white. */
  transparent?: "white" | "missing";
}

export interface SolveOptions {
  data?: Data;
  /** An earlier result to go on from. */
  start?: Factored;
  /** If a callback throws, or the promise that it returns rejects, the call rejects with that error. */
  onStep?: (entry: TraceEntry) => unknown;
  onProgress?: (progress: SetupProgress) => unknown;
  signal?: AbortSignal;
}

export interface Bounds {
  min?: number;
  max?: number;
}

export interface FillOptions extends Bounds {
  /** The mode whose slices are in different units: its name, its number from 0, or "none". Left out, it is found. */
  variables?: number | string;
  /** The mode that is time, likewise. Left out, it is `data.time`. */
  timeMode?: number | string;
  /** Bounds for single variables, by their names in the report. */
  bounds?: Record<string, Bounds>;
  /** Runs of more gaps than this along time stay empty. */
  maxGap?: number;
  seed?: number;
  onProgress?: (progress: FillProgress) => unknown;
  /** An aborted signal rejects with its reason. */
  signal?: AbortSignal;
}

export interface FillProgress {
  stage: string;
  /** The share of all the work that is done, from 0 to 1. */
  done: number;
  /** Set where there is a better guess than at the last call. It has not been tested. */
  values?: Tensor;
}

/** The account of one variable, in its own units. */
export interface FilledVariable {
  name: string;
  gaps: number;
  filled: number;
  /** The expected error of a fill, and that of the best plain guess; null if they could not be tested. */
  rmse: number | null;
  baseline: number | null;
  baselineGuess: "mean" | "lines";
  /** Where it is false, `warning` says why. */
  trusted: boolean;
  warning?: string;
}

export interface FillReport {
  gaps: number;
  filled: number;
  /** The gaps that stay empty, by reason. `at` has the indices of the first 1000. */
  left: { reason: string; message: string; count: number; at: number[][] }[];
  /** Known values that were kept out of the fit. They are unchanged in `values`. */
  outliers: { at: number[]; value: number; expected: number }[];
  /** Each guess's share in the fills. */
  weights: Record<string, number>;
  variables: FilledVariable[];
  /** The mode of the variables, from 0, or -1 if all entries are in one unit. */
  variablesMode: number;
  /** The number of known values that were hidden as a test. */
  heldOut: number;
  notes: { code: string; message: string }[];
}

export interface Filled {
  /** The known entries as they were, and NaN only in the gaps that `report.left` lists. */
  values: Tensor;
  /** They bound a 90% interval. */
  low: Tensor;
  high: Tensor;
  report: FillReport;
  /** The known entries that were hidden as a test, by their positions in `data`, and what they were filled with. */
  validation: { positions: Float64Array; fills: Float64Array };
}

export type FilledFormat = "original" | "npy" | "npz" | "csv" | "intervals-csv" | "intervals-npz";

export interface Solver {
  /** Whether the SIMD kernels are in use. */
  readonly simd: boolean;
  /** The bytes that one problem may take. It can be set. */
  memoryBudget: number;
  read(bytes: Uint8Array | ArrayBuffer, name: string, options?: Options<ReadOptions>): Promise<FileTensor | Bundle>;
  /** Tensors become slices along a new first mode, in order and matched by their labels. A bundle is refused. */
  stack(tensors: readonly Data[], options?: Options<{ labels: string[] }>): Promise<FileTensor>;
  /** Fills the gaps, gives each fill an interval, and says how far to trust them. */
  fill(data: Data, options?: Options<FillOptions>): Promise<Filled>;
  /** Reads a .npy file once, in order, whatever its size. Several are stacked as slices. */
  sketch(
    source: SketchSource | readonly SketchSource[],
    options: WithDefaults<SketchOptions> & Pick<SketchOptions, "size">,
  ): Promise<Sketch>;
  /** The sketch's file (.npz), which `read` and the command open. */
  exportSketch(sketch: Data): Promise<Bytes>;
  solve(spec: SpecInput, options?: Options<SolveOptions>): Promise<Result>;
  plan(spec: SpecInput, options?: Options<Pick<SolveOptions, "data">>): Promise<Plan>;
  analyze(data: Data, options?: Options<{ rank: number[] }>): Promise<Analysis>;
  /** For each mode, its leading singular vectors (size × up to `count`, by default 3) and their shares of the sum of squares. */
  leadingFactors(
    result: Factored,
    options?: Options<{ count: number }>,
  ): Promise<{ vectors: Tensor; shares: number[] }[]>;
  /** An aborted signal rejects with its reason. */
  draw(spec: SpecInput, options?: Options<Pick<SolveOptions, "data" | "signal" | "onProgress">>): Promise<Problem>;
  /** `full` adds the expanded tensor; `data` lends its mode names and labels; `csv` holds the trace alone. */
  exportResult(
    result: Result,
    format: "npz" | "mat" | "csv" | "png" | "gif",
    options?: Options<{ full: boolean; data: Data }>,
  ): Promise<Bytes>;
  /**
   * The data with its gaps filled, and its known values untouched. What `fill` gave takes a FilledFormat, and a result of
   * `solve` "csv", "npy", "png" or "gif". `addRows` gives a table rows for the times and entries that it does not list.
   */
  exportFilled(
    filled: (Partial<Filled> & Pick<Filled, "values">) | Factored,
    data: Data,
    format: FilledFormat | "png" | "gif",
    options?: Options<{ addRows: boolean }>,
  ): Promise<Bytes>;
  close(): void;
}

export interface LoadOptions {
  /** Bytes, up to 4 GiB; by default 2 GiB, and less on a small device. */
  memoryBudget?: number;
  /** false keeps to the portable kernels. */
  simd?: boolean;
  /** Where a copy of this package is served, for a bundler that does not carry its workers and binaries along. */
  assets?: string | URL;
}

export function load(options?: Options<LoadOptions>): Promise<Solver>;
