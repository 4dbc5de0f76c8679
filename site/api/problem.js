// A drawn problem and its runs, which their caller steps.

import { Callbacks } from "./callbacks.js";
import { entrantOf } from "./entrant.js";
import { abortable, closed } from "./errors.js";
import {
  checkOptions,
  copyIntegers,
  copySettings,
  copySpec,
  copyStart,
  copyTensor,
  copyTucker,
  expect,
} from "./input.js";

/** @import { Problem, Progress, Result, Run, SetupProgress, SliceAt, TraceEntry } from "../modewise.js" */
/** @typedef {(name: string, request?: object, onProgress?: import("./engine.js").OnProgress) => Promise<any>} Call */

/** Short, so that a pause, a slice or another run never waits long. */
export const BATCH_MILLISECONDS = 15;
export const MAX_BATCH_STEPS = 10_000;

/**
 * @param {import("./pool.js").Pool} pool
 * @param {import("./pool.js").Job} job
 * @param {{ signal?: AbortSignal, onProgress?: (progress: SetupProgress) => unknown }} options
 * @returns {Promise<Problem>}
 */
export async function draw(pool, job, { signal, onProgress }) {
  const engine = await pool.take(job, signal);
  const life = new AbortController();
  /** @type {Call} */
  const call = (name, fields, report) => untilClosed(life.signal, () => engine.call(name, fields, [], report));
  function close() {
    if (life.signal.aborted) return;
    life.abort(closed("problem", "draw it again"));
    pool.giveBack(engine);
  }

  try {
    const plan = await abortable(engine.call("problem.plan", job.request, job.transfer), signal);
    const { hasTruth, setupSeconds } = await abortable(callReporting(call, "problem.draw", {}, onProgress), signal);
    return {
      plan,
      hasTruth,
      setupSeconds,
      async start(spec, options) {
        const { start, onProgress } = checkOptions("start", options, ["start", "onProgress"]);
        const request = { spec: copySpec(spec ?? {}), start: copyStart(start, engine.memoryBudget) };
        const discard = (/** @type {{ run: number }} */ { run }) => call("run.close", { run });
        return makeRun(call, engine, await callReporting(call, "run.start", request, onProgress, discard));
      },
      async score(result) {
        const { core, data } = /** @type {Partial<import("../modewise.js").FileTensor>} */ (result ?? {});
        const full = /** @type {import("../modewise.js").Tensor} */ (result);
        if (data && !core) return call("problem.scoreDense", copyTensor(full, "result", engine.memoryBudget));
        const factored = /** @type {import("../modewise.js").Factored} */ (result);
        return call("problem.score", copyTucker(factored, "result", engine.memoryBudget));
      },
      async standings(runs) {
        expect(Array.isArray(runs) && runs.every((run) => run?.verdict), "runs", "a list of runs or results", runs);
        return call("standings", runs.map(entrantOf));
      },
      slice: async (at) => call("problem.slice", copyPlace(at)),
      async exportBundle(options) {
        const choices = checkOptions("exportBundle", options, ["truth", "spec"]);
        if (choices.spec) choices.spec = copySpec(choices.spec);
        return engine.full ? call("problem.bundle", choices) : exportTwin(pool, job, choices, life.signal);
      },
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

/**
 * @param {Call} call
 * @param {string} name
 * @param {object} request
 * @param {((progress: SetupProgress) => unknown) | undefined} onProgress If it throws, so does the call.
 * @param {(reply: any) => Promise<unknown>} [discard] Frees what such a call goes on to make.
 */
async function callReporting(call, name, request, onProgress, discard) {
  const callbacks = new Callbacks();
  const reply = call(name, request, (progress) => callbacks.tell(onProgress, progress));
  try {
    await callbacks.during(reply);
    await callbacks.finish();
    return await reply;
  } catch (error) {
    reply.then(discard).catch(() => {});
    throw error;
  }
}

/**
 * The lean binary writes no files. It gets no data either, so the spec alone draws the same problem in the full one.
 * @param {import("./pool.js").Pool} pool
 * @param {import("./pool.js").Job} job
 * @param {import("../modewise.js").BundleOptions} choices
 * @param {AbortSignal} life
 */
async function exportTwin(pool, job, choices, life) {
  const twin = await draw(pool, { ...job, full: true }, { signal: life });
  return abortable(twin.exportBundle(choices), life).finally(twin.close);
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
  let { current, status, verdict, goal } = started;
  /** @type {object | null} Stands for the call of resume that may go on. */
  let resumed = null;

  /**
   * @param {number} count
   * @param {number} milliseconds
   * @param {object} [choice] The caller's weights and scale for these steps.
   */
  async function batch(count, milliseconds, choice) {
    /** @type {Progress} */
    const progress = await call("run.step", {
      count: Math.min(count, MAX_BATCH_STEPS),
      milliseconds: Math.min(milliseconds, BATCH_MILLISECONDS),
      ...choice,
    });
    ({ current, status, verdict, goal } = progress);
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
    get verdict() {
      return verdict;
    },
    get goal() {
      return goal;
    },
    norms: () => call("run.norms"),
    async step(wanted, options) {
      const count = wanted ?? 1;
      expect(count === Infinity || (Number.isInteger(count) && count >= 0), "count", "a whole number from 0", count);
      const {
        milliseconds = Infinity,
        weights,
        stepScale,
      } = checkOptions("step", options, ["milliseconds", "weights", "stepScale"]);
      const choice = copySettings({ weights, stepScale }, "");
      const deadline = performance.now() + milliseconds;
      /** @type {TraceEntry[]} */
      const steps = [];
      do steps.push(...(await batch(count - steps.length, deadline - performance.now(), choice)));
      while (!status && steps.length < count && performance.now() < deadline);
      return { steps, current, status, verdict, goal };
    },
    async resume(options) {
      const { onStep } = checkOptions("resume", options, ["onStep"]);
      const turn = {};
      resumed = turn;
      const callbacks = new Callbacks();
      do await callbacks.tellEach(onStep, await batch(Infinity, Infinity));
      while (!status && resumed === turn);
      await abortable(callbacks.finish(), life.signal);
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
