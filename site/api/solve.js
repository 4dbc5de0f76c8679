// A whole solve, which can be cancelled at any moment without waiting for its worker.
import { Callbacks } from "./callbacks.js";
import { abortable } from "./errors.js";
import { limit } from "./pool.js";
import { BATCH_MILLISECONDS, completeResult, MAX_BATCH_STEPS } from "./problem.js";

/** @import { Plan, Progress, Result, SetupProgress, TraceEntry, Tucker, Verdict } from "../modewise.js" */
/** @import { Job } from "./pool.js" */

/**
 * All that a cancelled result is made from.
 * @typedef {object} Known
 * @property {Plan} [plan]
 * @property {Progress & { iterate: Tucker & Partial<Result> }} [latest]
 * @property {TraceEntry[]} trace
 * @property {number} setupSeconds
 * @property {number} memoryBytes
 */

/**
 * @typedef {object} Options
 * @property {(entry: TraceEntry) => unknown} [onStep]
 * @property {(progress: SetupProgress) => unknown} [onProgress]
 * @property {AbortSignal} [signal]
 * @property {Tucker} [start]
 */

const MAX_SOLVES = 4;

/** @type {Verdict} Go has no run yet to judge. */
const NOT_STARTED = { code: "unfinished", success: false, message: "was cancelled before its first iterate" };

/** @param {import("./pool.js").Pool} pool */
export function makeSolve(pool) {
  const inTurn = limit(MAX_SOLVES);

  /** @type {(job: Job, options: Options) => Promise<Result>} */
  return async (job, options) => {
    const { onStep, signal } = options;
    const callbacks = new Callbacks();
    /** @type {Known} */
    const known = { trace: [], setupSeconds: 0, memoryBytes: 0 };
    const unlessCancelled = (/** @type {unknown} */ error) => {
      if (!signal?.aborted || error !== signal.reason) throw error;
    };
    try {
      const result = await inTurn(() => run(pool, job, options, callbacks, known), signal);
      await abortable(callbacks.finish(), signal).catch(unlessCancelled);
      return result;
    } catch (error) {
      unlessCancelled(error);
    }
    const result = cancelled(known.plan ?? (await pool.call("problem.plan", job)), known);
    await callbacks.tellEach(onStep, result.trace.slice(known.trace.length));
    return result;
  };
}

/**
 * @param {import("./pool.js").Pool} pool
 * @param {Job} job
 * @param {Options} options
 * @param {Callbacks} callbacks
 * @param {Known} known Kept up to date.
 */
async function run(pool, job, { onStep, onProgress, signal, start }, callbacks, known) {
  const engine = await pool.take(job, signal);
  /** @type {(name: string, fields?: object) => Promise<any>} */
  const call = (name, fields) => {
    signal?.throwIfAborted();
    const reply = engine.call(name, fields, [], (progress) => signal?.aborted || callbacks.tell(onProgress, progress));
    return abortable(callbacks.during(reply), signal);
  };
  try {
    known.plan = await engine.call("problem.plan", job.request, job.transfer);
    known.setupSeconds = (await call("problem.draw")).setupSeconds;
    const iterate = signal !== undefined;
    let progress = await call("run.start", { iterate, start });
    for (;;) {
      known.latest = progress;
      known.trace.push(...progress.steps);
      await callbacks.tellEach(onStep, progress.steps);
      if (progress.status) break;
      // An onStep that can cancel is kept close behind the solver, so that little is done after it says stop.
      const count = signal && onStep ? 1 + (known.trace.length >> 3) : MAX_BATCH_STEPS;
      progress = await call("run.step", { run: progress.run, count, milliseconds: BATCH_MILLISECONDS, iterate });
    }
    const reply = await call("run.result", { run: progress.run, known: known.trace.length });
    return completeResult(reply, known.trace, engine);
  } finally {
    known.memoryBytes = engine.memoryBytes;
    pool.giveBack(engine);
  }
}

/**
 * @param {Plan} plan
 * @param {Known} known
 * @returns {Result}
 */
function cancelled({ spec, notes, noteDetails }, { latest, trace, setupSeconds, memoryBytes }) {
  const { iteration, error, residual, seconds } = latest?.current ?? {
    iteration: 0,
    error: null,
    residual: 1,
    seconds: 0,
  };
  return {
    status: "cancelled",
    iterations: iteration,
    error,
    residual,
    seconds,
    setupSeconds,
    memoryBytes,
    // A run that has ended has its last iterate in the trace already.
    trace: latest && !latest.status ? [...trace, latest.current] : trace,
    spec,
    notes,
    noteDetails,
    verdict: latest?.verdict ?? NOT_STARTED,
    advice: [],
    misses: [],
    ...(latest?.iterate ?? zeroTucker(spec.shape, spec.rank ?? spec.shape.map(() => 1))),
  };
}

/**
 * Stands for the iterate before there is one. Its factors are orthonormal, as every result's are.
 * @param {number[]} shape
 * @param {number[]} rank
 */
function zeroTucker(shape, rank) {
  const factors = shape.map((size, mode) => {
    const data = new Float64Array(size * rank[mode]);
    for (let column = 0; column < rank[mode]; column++) data[column * rank[mode] + column] = 1;
    return { shape: [size, rank[mode]], data };
  });
  return { core: { shape: [...rank], data: new Float64Array(rank.reduce((a, b) => a * b)) }, factors };
}
