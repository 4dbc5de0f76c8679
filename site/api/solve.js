// A whole solve, which can be cancelled at any moment without waiting for its worker.
import { abortable } from "./errors.js";
import { limit } from "./pool.js";
import { BATCH_MILLISECONDS, completeResult, MAX_BATCH_STEPS } from "./problem.js";

/** @import { Plan, Progress, Result, SolveOptions, Tensor, TraceEntry } from "../modewise.js" */
/** @import { Job } from "./pool.js" */

/**
 * All that a cancelled result is made from.
 * @typedef {object} Known
 * @property {Plan} [plan]
 * @property {Progress & { iterate: { core: Tensor, factors: Tensor[] } }} [latest]
 * @property {TraceEntry[]} trace
 * @property {number} setupSeconds
 * @property {number} memoryBytes
 */

const MAX_SOLVES = 4;

/** @param {import("./pool.js").Pool} pool */
export function makeSolve(pool) {
  const inTurn = limit(MAX_SOLVES);

  /** @type {(job: Job, options: SolveOptions) => Promise<Result>} */
  return async (job, { onStep, signal }) => {
    /** @type {Known} */
    const known = { trace: [], setupSeconds: 0, memoryBytes: 0 };
    try {
      return await inTurn(() => run(pool, job, { onStep, signal }, known), signal);
    } catch (error) {
      if (!signal?.aborted || error !== signal.reason) throw error;
    }
    const result = cancelled(known.plan ?? (await pool.errand("problem.plan", job)), known);
    for (const entry of result.trace.slice(known.trace.length)) onStep?.(entry);
    return result;
  };
}

/**
 * @param {import("./pool.js").Pool} pool
 * @param {Job} job
 * @param {SolveOptions} options
 * @param {Known} known Kept up to date.
 */
async function run(pool, job, { onStep, signal }, known) {
  const engine = await pool.take(job, signal);
  /** @type {(name: string, fields?: object) => Promise<any>} */
  const call = (name, fields) => {
    signal?.throwIfAborted();
    return abortable(engine.call(name, fields), signal);
  };
  try {
    known.plan = await engine.call("problem.plan", job.request, job.transfer);
    known.setupSeconds = (await call("problem.draw")).setupSeconds;
    const iterate = signal !== undefined;
    let progress = await call("run.start", { iterate });
    for (;;) {
      known.latest = progress;
      known.trace.push(...progress.steps);
      for (const entry of progress.steps) onStep?.(entry);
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
function cancelled({ spec, notes }, { latest, trace, setupSeconds, memoryBytes }) {
  const { core, factors } = latest?.iterate ?? zeroTucker(spec.shape, spec.rank);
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
    core,
    factors,
    spec,
    notes,
    advice: [],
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
