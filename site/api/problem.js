// A drawn problem and its runs, which their caller steps.
import { abortable, closed } from "./errors.js";
import { checkOptions, copyIntegers, copySpec, expect } from "./input.js";

/** @import { Problem, Progress, Result, Run, SliceAt, TraceEntry } from "../modewise.js" */
/** @typedef {(name: string, request?: object) => Promise<any>} Call */

/** Short, so that a pause, a slice or another run never waits long. */
export const BATCH_MILLISECONDS = 15;
export const MAX_BATCH_STEPS = 10_000;

/**
 * @param {import("./pool.js").Pool} pool
 * @param {import("./pool.js").Job} job
 * @param {AbortSignal} [signal]
 * @returns {Promise<Problem>}
 */
export async function draw(pool, job, signal) {
  const engine = await pool.take(job, signal);
  const life = new AbortController();
  /** @type {Call} */
  const call = (name, fields) => untilClosed(life.signal, () => engine.call(name, fields));
  function close() {
    if (life.signal.aborted) return;
    life.abort(closed("problem", "draw it again"));
    pool.giveBack(engine);
  }

  try {
    const plan = await abortable(engine.call("problem.plan", job.request, job.transfer), signal);
    const { hasTruth, setupSeconds } = await abortable(engine.call("problem.draw"), signal);
    return {
      plan,
      hasTruth,
      setupSeconds,
      start: async (spec = {}) => makeRun(call, engine, await call("run.start", { spec: copySpec(spec) })),
      slice: async (at) => call("problem.slice", copyPlace(at)),
      exportBundle: () => (engine.full ? call("problem.bundle") : exportTwin(pool, job, life.signal)),
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

/**
 * The lean binary writes no files. It gets no data either, so the spec alone draws the same problem in the full one.
 * @param {import("./pool.js").Pool} pool
 * @param {import("./pool.js").Job} job
 * @param {AbortSignal} life
 */
async function exportTwin(pool, job, life) {
  const twin = await draw(pool, { ...job, full: true }, life);
  return abortable(twin.exportBundle(), life).finally(twin.close);
}

/**
 * @param {AbortSignal} life
 * @param {() => Promise<any>} send
 */
async function untilClosed(life, send) {
  life.throwIfAborted();
  return abortable(send(), life);
}

/** @param {SliceAt} at */
function copyPlace(at) {
  return { modes: copyIntegers(at?.modes, "modes", 0), index: copyIntegers(at?.index, "index", 0) };
}

/**
 * Go sends only the entries that JavaScript does not have yet, since a trace may be long.
 * @param {Result} reply
 * @param {readonly TraceEntry[]} earlier
 * @param {import("./engine.js").Engine} engine
 * @returns {Result}
 */
export function completeResult(reply, earlier, engine) {
  return { ...reply, trace: [...earlier, ...reply.trace], memoryBytes: engine.memoryBytes };
}

/**
 * @param {Call} callProblem
 * @param {import("./engine.js").Engine} engine
 * @param {Progress & { run: number }} started
 * @returns {Run}
 */
function makeRun(callProblem, engine, started) {
  const life = new AbortController();
  /** @type {Call} */
  const call = (name, fields) => untilClosed(life.signal, () => callProblem(name, { run: started.run, ...fields }));
  const trace = started.steps;
  let { current, status } = started;
  /** @type {object | null} Stands for the call of resume that may go on. */
  let resumed = null;

  /**
   * @param {number} count
   * @param {number} milliseconds
   */
  async function batch(count, milliseconds) {
    /** @type {Progress} */
    const progress = await call("run.step", {
      count: Math.min(count, MAX_BATCH_STEPS),
      milliseconds: Math.min(milliseconds, BATCH_MILLISECONDS),
    });
    ({ current, status } = progress);
    trace.push(...progress.steps);
    return progress.steps;
  }

  return {
    trace,
    get current() {
      return current;
    },
    get status() {
      return status;
    },
    async step(count = 1, options = {}) {
      expect(count === Infinity || (Number.isInteger(count) && count >= 0), "count", "a whole number from 0", count);
      const { milliseconds = Infinity } = checkOptions("step", options, ["milliseconds"]);
      const deadline = performance.now() + milliseconds;
      /** @type {TraceEntry[]} */
      const steps = [];
      do steps.push(...(await batch(count - steps.length, deadline - performance.now())));
      while (!status && steps.length < count && performance.now() < deadline);
      return { steps, current, status };
    },
    async resume(options) {
      const { onStep } = checkOptions("resume", options, ["onStep"]);
      const turn = {};
      resumed = turn;
      do for (const entry of await batch(Infinity, Infinity)) onStep?.(entry);
      while (!status && resumed === turn);
      return status;
    },
    pause() {
      resumed = null;
    },
    slice: async (at) => call("run.slice", copyPlace(at)),
    async result() {
      const known = trace.length;
      return completeResult(await call("run.result", { known }), trace.slice(0, known), engine);
    },
    close() {
      call("run.close").catch(() => {}); // It may have gone with its problem already.
      life.abort(closed("run", "start another"));
    },
  };
}
