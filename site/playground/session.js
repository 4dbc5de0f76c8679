// Turns the settings into a race, and owns what lives in the worker.

import { problemSpecOf, refusalOf } from "../shared/settings/spec.js";
import { byId } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";
import { Latest } from "../ui/latest.js";
import { showLoadFailure } from "../ui/shell.js";
import { lanesOf } from "./lanes.js";
import { prepare } from "./prepare.js";
import { Race } from "./race.js";
import { tensorIn } from "./scene.js";
import { readySolver } from "./solver.js";
import { awaited, lacksFile } from "./sources.js";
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
const restarts = new Latest();
const draws = new Latest();
/** @type {Promise<unknown>} */
let lastCheck = Promise.resolve();
let checks = 0;
/** @type {Promise<unknown>} */
let restarting = Promise.resolve();
let launching = Promise.resolve();

export function currentRace() {
  return race;
}

/** Resolves once the solver has taken or refused the latest settings. Their problem may not be drawn yet. */
export async function settingsChecked() {
  for (let pending; pending !== restarting; await pending) pending = restarting;
}

/** The race that a restart under way leaves, so that a quick key press does not go to the one that it ends. */
export async function comingRace() {
  await settingsChecked();
  await launching;
  return race;
}

function stop() {
  draws.cancel();
  race?.close();
  race = undefined;
  drawn?.problem.close();
  drawn = undefined;
  update({ live: false, drawing: null, progress: null });
}

/** Whether there is a wait that `cancel` would end. */
export function canCancel() {
  return Boolean((checks > 0 && state.checking) || state.drawing || state.progress);
}

/** Ends a check, a draw or a start. A worker that is still at it is replaced. */
export function cancel() {
  restarts.cancel();
  lastCheck = Promise.resolve();
  stop();
  const text = "Your settings are kept. Press Run to start again.";
  update({ checking: "", playing: false, notice: { title: "Cancelled.", text, tone: "plain" } });
}

/** @param {unknown} error */
function giveUp(error) {
  stop();
  const text = `${messageOf(error)} Your settings, data and curves are kept. Press Run to start again.`;
  update({ notice: { title: "The solver stopped.", text } });
}

/** The solver; null if it did not load, which the page then says. */
async function loadedSolver() {
  try {
    const solver = await readySolver();
    byId("failure").hidden = true;
    document.body.dataset.kernels = solver.simd ? "simd" : "portable";
    update({ memoryBudget: solver.memoryBudget });
    return solver;
  } catch (error) {
    showLoadFailure(error);
    update({ checking: "" });
    return null;
  }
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
 * @param {Problem} problem
 * @param {Awaited<ReturnType<typeof check>>} checked
 * @param {boolean} hurried Runs that have ended are not repeated, and the others go at full speed.
 */
function startRace(problem, { chosen, settings, data, analysis, plan }, hurried) {
  const earlier = race;
  const slices = (hurried && earlier && state.scene?.slices) || { truth: null, iterate: null };
  const { hasTruth } = problem;
  /** @type {Scene} */
  const scene = { chosen, settings, plan, data, analysis, hasTruth, lanes: lanesOf(settings), slices };
  race = new Race(problem, scene, { hurried, onFault: giveUp });
  if (hurried && earlier) race.inherit(earlier);
  earlier?.close();
  update({ scene, live: true, drawing: null, progress: null });
  race.drive();
}

/**
 * @param {Solver} solver
 * @param {Awaited<ReturnType<typeof check>>} checked
 * @param {boolean} hurried
 */
async function launch(solver, checked, hurried) {
  const { chosen, settings, data, plan } = checked;
  const spec = problemSpecOf(settings);
  const key = JSON.stringify([spec, solver.memoryBudget]);
  update({ accepted: chosen, refusal: null, checking: "" });
  // A long start ends only with its worker, and so with its problem.
  if (drawn?.key === key && drawn.data === data && !state.progress) return startRace(drawn.problem, checked, hurried);
  stop();
  const signal = draws.begin();
  update({ drawing: plan });
  try {
    const onProgress = (/** @type {State["progress"]} */ progress) => signal.aborted || update({ progress });
    const problem = await solver.draw(spec, { data: data ?? undefined, signal, onProgress });
    if (signal.aborted) return problem.close();
    drawn = { key, data, problem };
    startRace(problem, checked, hurried);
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
export function restart(playing, hurried = false) {
  const outcome = checkAndLaunch(playing, hurried);
  restarting = outcome.catch(() => {});
  return outcome;
}

/**
 * @param {boolean} playing
 * @param {boolean} hurried
 */
async function checkAndLaunch(playing, hurried) {
  const signal = restarts.begin();
  awaited.byRace = () => !signal.aborted && state.settings;
  const needsFile = lacksFile(state.settings);
  const loading = loadedSolver();
  if (needsFile) {
    stop();
    update({ needsFile, data: null, scene: null, accepted: null, checking: "", refusal: null });
    return true;
  }
  const wasPlaying = state.playing;
  update({ needsFile, playing });
  const solver = await loading;
  if (!solver || signal.aborted) return false;
  update({ checking: "Reading the data" });
  // One check at a time, so that a dragged slider does not start a worker for every position.
  const checked = lastCheck.then(() => check(solver, signal));
  checks++;
  lastCheck = checked.catch(() => {}).then(() => checks--);
  try {
    launching = launch(solver, await checked, hurried);
  } catch (error) {
    if (signal.aborted) return false;
    // Another tensor's result would pass for that of the file just opened.
    if (state.settings.data === "file" && state.scene?.data !== state.data) {
      stop();
      update({ scene: null, accepted: null });
    }
    update({ refusal: refusalOf(error), checking: "", playing: wasPlaying });
    race?.drive();
  }
  return true;
}
