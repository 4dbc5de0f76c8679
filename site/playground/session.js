// Turns the settings into a race, and owns what lives in the worker.

import { load } from "../modewise.js";
import { messageOf } from "../ui/format.js";
import { withDefaults } from "./presets.js";
import { Race } from "./race.js";
import { tensorIn } from "./scene.js";
import { analysisFor, dataFor, lacksFile } from "./sources.js";
import { blamedKey, specOf } from "./spec.js";
import { state, update } from "./state.js";

/** @import { Problem, Solver } from "../modewise.js" */
/** @import { Scene, State } from "./state.js" */

export const solverReady = load();

/** @type {Race | undefined} */
let race;
/**
 * Kept while only the solver's settings change, since a large problem takes seconds to draw.
 * @type {{ key: string, data: State["data"], problem: Problem } | undefined}
 */
let drawn;
let wish = new AbortController();
let drawing = new AbortController();
/** @type {Promise<unknown>} */
let checking = Promise.resolve();

export function currentRace() {
  return race;
}

/** @param {boolean} keepProblem */
function stop(keepProblem) {
  drawing.abort();
  race?.close();
  race = undefined;
  if (!keepProblem) {
    drawn?.problem.close();
    drawn = undefined;
  }
  update({ live: false });
}

/** @param {unknown} error */
function giveUp(error) {
  stop(false);
  const text = `${messageOf(error)} Your settings, data and curves are kept. Press Run to start again.`;
  update({ preparing: null, notice: { title: "The solver stopped.", text } });
}

/**
 * Reads the data and plans the run. It disturbs nothing, so the last result stands if it fails.
 * @param {Solver} solver
 * @param {AbortSignal} signal
 */
async function check(solver, signal) {
  signal.throwIfAborted();
  const chosen = withDefaults(state.settings);
  const data = await dataFor(solver, chosen);
  signal.throwIfAborted();
  update({ data });
  const tensor = tensorIn(data);
  if (tensor) update({ preparing: { task: "Finding each mode’s singular values" } });
  const analysis = tensor && (await analysisFor(solver, tensor, chosen));
  const settings = analysis ? { rank: analysis.spec.rank, ...chosen } : chosen;
  const spec = { ...specOf(settings, "problem"), ...specOf(settings, "solver") };
  const plan = await solver.plan(spec, { data: data ?? undefined });
  signal.throwIfAborted();
  return { settings, data, analysis, plan };
}

/**
 * @param {Solver} solver
 * @param {Awaited<ReturnType<typeof check>>} checked
 */
async function launch(solver, { settings, data, analysis, plan }) {
  const spec = specOf(settings, "problem");
  const key = JSON.stringify([spec, solver.memoryBudget]);
  stop(drawn?.key === key && drawn.data === data);
  drawing = new AbortController();
  const { signal } = drawing;
  update({ refusal: null, preparing: { task: "Drawing the operator and measuring", plan } });
  try {
    const problem = drawn?.problem ?? (await solver.draw(spec, { data: data ?? undefined, signal }));
    if (signal.aborted) return problem.close();
    drawn = { key, data, problem };
    const lanes = (settings.methods ?? []).map((method) => ({
      method,
      trace: [],
      current: null,
      result: null,
      refusal: null,
    }));
    const slices = { truth: null, iterate: null };
    /** @type {Scene} */
    const scene = { settings, plan, data, analysis, hasTruth: problem.hasTruth, lanes, slices };
    race = new Race(problem, scene, giveUp);
    update({ scene, live: true, preparing: null });
    race.drive();
  } catch (error) {
    if (!signal.aborted) giveUp(error);
  }
}

/**
 * Starts the race that the settings describe. Of a burst of calls only the last has any effect.
 * @param {boolean} playing
 * @returns {Promise<State["refusal"]>} Why the solver refused them, if it did.
 */
export async function restart(playing) {
  wish.abort();
  wish = new AbortController();
  const { signal } = wish;
  const needsFile = lacksFile(state.settings);
  if (needsFile) {
    stop(false);
    update({ needsFile, data: null, scene: null, preparing: null, refusal: null });
    return null;
  }
  update({ needsFile });
  const solver = await solverReady.catch(() => null);
  if (!solver || signal.aborted) return null;
  update({ preparing: state.preparing?.plan ? state.preparing : { task: "Preparing" } });
  // One check at a time, so that a dragged slider does not start a worker for every position.
  const checked = checking.then(() => check(solver, signal));
  checking = checked.catch(() => {});
  try {
    const passed = await checked;
    update({ playing });
    launch(solver, passed);
    return null;
  } catch (error) {
    if (signal.aborted) return null;
    const message = messageOf(error);
    const refusal = { key: blamedKey(error), message, overBudget: message.includes("memory budget") };
    update({ refusal, preparing: state.preparing?.plan ? state.preparing : null });
    return refusal;
  }
}
