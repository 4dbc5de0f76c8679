// Everything that the user can do to the state.

import { KEYS as SPEC_KEYS } from "../api/catalogue.js";
import { LESSONS, openingOf } from "../shared/settings/lessons.js";
import { formatLink, parseLink } from "../shared/settings/link.js";
import { ruleIn } from "../shared/settings/rules.js";
import { settingsOf } from "../shared/settings/spec.js";
import { differingKeys, KEYS, pick, SETTINGS, textOf } from "../shared/settings/table.js";
import { readingsOfList } from "../shared/settings/types.js";
import { forgetPending, remember } from "./history.js";
import { pinsIn, solvePins, withPin } from "./pins.js";
import { withDefaults } from "./presets.js";
import { heldSettings, phaseOf, refusedSettings } from "./scene.js";
import { comingRace, currentRace, restart } from "./session.js";
import { readySolver } from "./solver.js";
import { state, update } from "./state.js";

/** @import { Key, Settings } from "../shared/settings/table.js" */
/** @import { Lane, Scene } from "./state.js" */

/** How the page is laid out, and what it asks. These outlast a change of tensor. */
const PAGE_KEYS = ["present", "panel", "hide", "x", "question"];
/** Short enough to read out in class, and too many for two students to be likely to share one. */
const SEEDS = 1_000_000;

/**
 * Runs the settings, and puts them in the address once the solver has taken them.
 * @param {string} gesture
 * @param {boolean} [typing]
 */
async function run(gesture, typing = false) {
  if ((await restart(true, typing)) && !(state.refusal && state.accepted)) remember(gesture, typing);
}

/**
 * Changes some settings. Undefined returns one to its default.
 * @param {Settings} patch
 * @param {string} [typing] Names a spell of typing that the race follows at full speed, and that Back undoes whole.
 */
export function change(patch, typing) {
  const changed = differingKeys({ ...state.settings, ...patch }, state.settings).length > 0;
  const settings = pick({ ...state.settings, ...patch }, (key) => !(changed && key === "paused"));
  const drafts = Object.fromEntries(Object.entries(state.drafts).filter(([key]) => !(key in patch)));
  update({ settings, drafts, ...(changed && { notice: null }) });
  if (changed) {
    run(typing ?? Object.keys(patch).join(), typing !== undefined);
  } else {
    remember();
    currentRace()?.refreshSlices();
  }
}

/**
 * What text in a setting's field may stand for, where the page has to ask.
 * @param {Key} key
 * @param {string} text
 */
export function readingsOf(key, text) {
  return ["shape", "rank", "truthRank", "m"].includes(key) ? readingsOfList(text.trim(), key === "m") : [];
}

/**
 * Takes what was typed into a setting's field.
 * @param {Key} key
 * @param {string} text
 */
export function enter(key, text) {
  const value = readingsOf(key, text).length > 0 ? undefined : SETTINGS[key].type.parse(text.trim());
  if (value === undefined && text.trim() !== "") update({ drafts: { ...state.drafts, [key]: text } });
  else change({ [key]: value });
}

/**
 * Starts afresh from a source, a preset or a lesson.
 * @param {Settings} chosen
 */
export function begin(chosen) {
  const settings = pick({ ...pick(state.settings, (key) => PAGE_KEYS.includes(key)), ...chosen }, () => true);
  update({
    settings,
    drafts: {},
    ruleDrafts: [],
    notice: null,
    pins: chosen.lesson || state.settings.lesson ? [] : state.pins,
  });
  run(formatLink(settings));
  solvePins();
}

/** Starts what the address describes, as in a new tab. What is wrong with it is reported and left out. */
export async function followLink() {
  forgetPending();
  const { settings: linked, complaints } = parseLink(location.hash);
  const lesson = LESSONS.find(({ id }) => id === linked.lesson);
  const whole = lesson && !linked.data ? { ...openingOf(lesson), ...linked } : linked;
  const settings = pick(whole, (key) => key !== "pins");
  const report = () => {
    const text = `${complaints.join(" ")} The rest of it is loaded.`;
    update({ notice: complaints.length > 0 ? { title: "Part of this link was left out.", text } : null });
  };
  update({ settings, drafts: {}, ruleDrafts: [], pins: pinsIn(whole) });
  report();
  solvePins();
  for (let asked = settings; await restart(!settings.paused); asked = state.settings) {
    const { refusal } = state;
    // A change of view during the check has put the last run's settings in the address.
    if (!refusal && state.settings !== asked) remember();
    // With a result standing, the fault is better shown beside its control. Too little memory is not the link's fault.
    if (!refusal?.key || refusal.needed || state.scene || !(refusal.key in state.settings)) return;
    complaints.push(refusal.message);
    update({ settings: pick(state.settings, (key) => key !== refusal.key) });
    report();
  }
}

/** Puts the controls back to the settings of the run on show. */
export function dropRefused() {
  if (state.refusal && state.accepted) {
    update({ settings: heldSettings(state), refusal: null, data: state.scene?.data ?? null });
  }
  update({ drafts: {}, ruleDrafts: [] });
}

/** The run buttons act on the run on show, so what was refused has to go, and the user is told. */
function dropRefusedAloud() {
  const refused = refusedSettings(state);
  dropRefused();
  return refused ? { title: "Back to the last settings that ran.", text: `Left out: ${refused}.` } : null;
}

/** @param {boolean} playing */
async function startAgain(playing) {
  update({ notice: dropRefusedAloud() });
  // Settings whose check was cancelled are not in the address yet.
  const unwritten = differingKeys(heldSettings(state), state.settings).length > 0;
  if ((await restart(playing)) && unwritten) remember("run");
}

/** Once the run has moved, the address says "paused" no longer, so that the same link can be pasted again. */
function leaveStart() {
  if (state.settings.paused) change({ paused: undefined });
}

/** @param {boolean} playing */
export function setPlaying(playing) {
  const phase = phaseOf(state);
  leaveStart();
  if (playing && (phase === "finished" || phase === "stopped")) {
    startAgain(true);
  } else {
    update({ playing });
    currentRace()?.drive();
  }
}

/** Whether the race moves, or will as soon as it is ready. */
export function isGoing() {
  const phase = phaseOf(state);
  return phase === "running" || (phase === "preparing" && state.playing);
}

export function toggleRun() {
  setPlaying(!isGoing());
}

export async function step() {
  leaveStart();
  update({ playing: false });
  (await comingRace())?.step();
}

export function reset() {
  startAgain(false);
}

export function newSeed() {
  const notice = dropRefusedAloud();
  const { seed = Number(SPEC_KEYS.seed?.default) } = state.settings;
  change({ seed: (seed + 1 + Math.floor(Math.random() * (SEEDS - 1))) % SEEDS });
  update({ notice });
}

export function togglePresenting() {
  change({ present: state.settings.present ? undefined : true });
}

/**
 * @param {Scene} scene
 * @param {Lane} lane
 */
export function pin(scene, lane) {
  update({ pins: withPin(state.pins, scene, lane) });
  remember();
}

/** @param {import("./state.js").Pin} gone */
export function unpin(gone) {
  update({ pins: state.pins.filter((each) => each !== gone) });
  remember();
}

/** @param {import("../shared/settings/lessons.js").Lesson} lesson */
export function openLesson(lesson) {
  begin({ ...openingOf(lesson), question: undefined });
}

/**
 * Moves a lesson's control, and keeps the curves so far to compare with.
 * @param {Settings} patch
 */
export function tryInLesson(patch) {
  const { scene } = state;
  if (
    scene &&
    differingKeys({ ...state.settings, ...patch }, scene.chosen).some((key) => key !== "own" && key !== "methods")
  ) {
    for (const lane of scene.lanes) if (lane.current?.iteration) update({ pins: withPin(state.pins, scene, lane) });
  }
  change(patch);
}

/**
 * Makes the change that the solver advised for a lane.
 * @param {Lane} lane
 * @param {import("../modewise.js").Spec} to
 */
export function applyFix({ id, method, rule, result }, to) {
  const [before, after] = [settingsOf(result?.spec ?? {}), settingsOf(to)];
  // Sizes that were chosen by default would move with the change, so they are fixed as well.
  const keys = KEYS.filter((key) => textOf(before, key) !== textOf(after, key) || ["rank", "m", "p"].includes(key));
  /** @type {Settings} */
  const patch = Object.fromEntries(keys.map((key) => [key, after[key]]));
  const { methods = [], own = [] } = withDefaults(state.settings);
  const mended = rule && ruleIn(to, rule.name);
  if (mended) {
    patch.own = own.map((each, i) => (id === `own-${i + 1}` ? mended : each));
  } else if (to.method && (to.method !== method || rule)) {
    patch.methods = [...new Set([...methods, to.method])];
    patch.show = to.method;
  }
  change(patch);
}

/** @param {number} bytes */
export async function setMemoryBudget(bytes) {
  (await readySolver()).memoryBudget = bytes;
  update({ memoryBudget: bytes });
  run("memory budget");
}
