// Paired trials: the lanes of a race on many problems, and whether they really differ. Go does the judging.
import { sweepCalls } from "./calls.js";
import { sweepLink } from "./link.js";
import { Runner } from "./runner.js";

/** @import { SolverSpec, Spec, Tensor } from "../../modewise.js" */
/** @import { PairedReport, SweepFile } from "./types.js" */

/**
 * @typedef {object} Race
 * @property {Spec} spec The problem. Its seed is the first trial's.
 * @property {{ label: string, spec: SolverSpec }[]} lanes Two or more. The first is the baseline.
 * @property {Tensor} [data]
 * @property {string} [file] The name of the data's file, which the link asks for.
 * @property {number} [trials]
 */

/**
 * @param {Race} race
 * @returns {SweepFile}
 */
function sweepOf({ spec, lanes, data, file = "your data", trials = 20 }) {
  // As in a race, a lane inherits no step rule.
  const { method: _method, step: _step, weights: _weights, stepScale: _stepScale, ...shared } = spec;
  const series = lanes.map(({ label, spec: { method = "weighted-rgd", ...keys } }) => ({
    label,
    methods: [method],
    spec: keys,
  }));
  return { version: 2, title: "Paired trials", trials, recovery: "verdict", data: data && file, spec: shared, series };
}

/**
 * @param {Race & { signal?: AbortSignal, onProgress?: (done: number, total: number) => void }} race
 * @returns {Promise<PairedReport & { link: string }>} The link runs the same trials on the experiments page.
 */
export async function runPaired({ signal, onProgress, ...race }) {
  signal?.throwIfAborted();
  const calls = sweepCalls();
  /** @type {Runner | undefined} */
  let runner;
  const end = () => {
    runner?.stop();
    calls.close();
  };
  signal?.addEventListener("abort", end);
  try {
    runner = await Runner.open(calls, JSON.stringify(sweepOf(race)), race.data);
    signal?.throwIfAborted();
    await runToEnd(runner, onProgress);
    return { ...(await calls.compare(runner.files())), link: sweepLink("own", runner.sweep, "experiments.html") };
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener("abort", end);
    end();
  }
}

/**
 * @param {Runner} runner
 * @param {(done: number, total: number) => void} [onProgress]
 * @returns {Promise<void>}
 */
function runToEnd(runner, onProgress) {
  return new Promise((resolve, reject) => {
    runner.addEventListener("change", () => {
      if (runner.state === "stopped") return reject(runner.fault ?? new DOMException("Stopped.", "AbortError"));
      if (runner.state === "done") resolve();
      onProgress?.(runner.done, runner.total);
    });
    runner.start();
  });
}
