// Turns the settings into a race, and owns what lives in the worker.

import { messageOf } from "../ui/format.js";
import { lanesOf } from "./lanes.js";
import { prepare } from "./prepare.js";
import { Race } from "./race.js";
import { tensorIn } from "./scene.js";
import { solverReady } from "./solver.js";
import { lacksFile } from "./sources.js";
import { refusalOf, specOf } from "./spec.js";
import { state, update } from "./state.js";

/** @import { Problem, Solver } from "../modewise.js" */
/** @import { Scene, State } from "./state.js" */

/** @type {Race | undefined} */
let race;
/**
 * Kept while only the solver's settings change, since a large problem takes seconds to draw.
 * @type {{ key: string, data: State["data"], problem: Problem } | undefined}
 */
let drawn;
let latestRestart = new AbortController();
let drawing = new AbortController();
/** @type {Promise<unknown>} */
let lastCheck = Promise.resolve();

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
  update({ live: false, drawing: null });
}

/** @param {unknown} error */
function giveUp(error) {
  stop(false);
  const text = `${messageOf(error)} Your settings, data and curves are kept. Press Run to start again.`;
  update({ notice: { title: "The solver stopped.", text } });
}

/**
 * Reads the data and plans the run. It disturbs nothing, so the last result stands if it fails.
 * @param {Solver} solver
 * @param {AbortSignal} signal
 */
async function check(solver, signal) {
  signal.throwIfAborted();
  const prepared = await prepare(solver, state.settings, (data) => {
    signal.throwIfAborted();
    update({ data, checking: tensorIn(data) ? "Finding each mode’s singular values" : "Planning" });
  });
  const plan = await solver.plan(prepared.spec, { data: prepared.data ?? undefined });
  signal.throwIfAborted();
  return { ...prepared, plan };
}

/**
 * @param {Solver} solver
 * @param {Awaited<ReturnType<typeof check>>} checked
 * @param {boolean} hurried
 */
async function launch(solver, { chosen, settings, data, analysis, plan }, hurried) {
  const spec = specOf(settings, "problem");
  const key = JSON.stringify([spec, solver.memoryBudget]);
  stop(drawn?.key === key && drawn.data === data);
  drawing = new AbortController();
  const { signal } = drawing;
  update({ accepted: chosen, refusal: null, checking: "", drawing: plan });
  try {
    const problem = drawn?.problem ?? (await solver.draw(spec, { data: data ?? undefined, signal }));
    if (signal.aborted) return problem.close();
    drawn = { key, data, problem };
    const lanes = lanesOf(settings);
    const slices = { truth: null, iterate: null };
    /** @type {Scene} */
    const scene = { chosen, settings, plan, data, analysis, hasTruth: problem.hasTruth, lanes, slices };
    race = new Race(problem, scene, { hurried, onFault: giveUp });
    update({ scene, live: true, drawing: null });
    race.drive();
  } catch (error) {
    if (!signal.aborted) giveUp(error);
  }
}

/**
 * Starts the race that the settings describe. Of a burst of calls only the last has any effect.
 * @param {boolean} playing
 * @param {boolean} [hurried] At full speed, whatever the settings say.
 * @returns {Promise<boolean>} False if a later call took its place. Otherwise `state.refusal` tells how it went.
 */
export async function restart(playing, hurried = false) {
  latestRestart.abort();
  latestRestart = new AbortController();
  const { signal } = latestRestart;
  const needsFile = lacksFile(state.settings);
  if (needsFile) {
    stop(false);
    update({ needsFile, data: null, scene: null, accepted: null, checking: "", refusal: null });
    return true;
  }
  const wasPlaying = state.playing;
  update({ needsFile, playing });
  const solver = await solverReady.catch(() => null);
  if (!solver || signal.aborted) return false;
  update({ checking: "Reading the data" });
  // One check at a time, so that a dragged slider does not start a worker for every position.
  const checked = lastCheck.then(() => check(solver, signal));
  lastCheck = checked.catch(() => {});
  try {
    launch(solver, await checked, hurried);
  } catch (error) {
    if (signal.aborted) return false;
    // Another tensor's result would pass for that of the file just opened.
    if (state.settings.data === "file" && state.scene?.data !== state.data) {
      stop(false);
      update({ scene: null, accepted: null });
    }
    update({ refusal: refusalOf(error), checking: "", playing: wasPlaying });
    race?.drive();
  }
  return true;
}
