// Everything that the user can do to the state.

import { KEYS as SPEC_KEYS } from "../api/catalogue.js";
import { LESSONS, openingOf } from "../shared/settings/lessons.js";
import { formatLink, parseLink } from "../shared/settings/link.js";
import { isUntouched, ruleIn, sameFormulas } from "../shared/settings/rules.js";
import { settingsOf } from "../shared/settings/spec.js";
import { differingKeys, KEYS, MAX_PINS, pick, SETTINGS, textOf } from "../shared/settings/table.js";
import { readingsOfList } from "../shared/settings/types.js";
import { byId } from "../ui/dom.js";
import { arrive, remember } from "./history.js";
import { pinOf, pinsIn, solvePins, withPin } from "./pins.js";
import { withDefaults } from "./presets.js";
import { heldSettings, phaseOf, refusedSettings } from "./scene.js";
import { comingRace, currentRace, restart } from "./session.js";
import { readySolver } from "./solver.js";
import { state, update } from "./state.js";

/** @import { Key, Settings } from "../shared/settings/table.js" */
/** @import { Lane, Pin, Scene } from "./state.js" */

/** How the page is laid out, and what it asks. These outlast a change of tensor. */
const PAGE_KEYS = ["present", "panel", "hide", "x", "question"];
/** Short enough to read out in class, and too many for two students to be likely to share one. */
const SEEDS = 1_000_000;
const PINS_FULL = { title: `${MAX_PINS} curves are pinned already.`, text: "Unpin one to make room." };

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
 * Tells of the user's own rules and pins that a fresh start leaves behind, and offers to go back to them.
 * @param {Settings} next
 * @param {Pin[]} nextPins
 * @returns {typeof state.notice}
 */
function noticeOfLeftWork(next, nextPins) {
  const { pins } = state;
  const settings = heldSettings(state);
  const left = [
    settings.own?.some((rule) => !isUntouched(rule) && !next.own?.some((kept) => sameFormulas(kept, rule))) && "rules",
    pins.some((each) => each.byHand && !nextPins.includes(each)) && "pinned curves",
  ].filter(Boolean);
  if (left.length === 0) return null;
  const goBack = () => {
    update({ settings, pins, drafts: {}, ruleDrafts: [], notice: null });
    run("return");
  };
  const actions = [{ label: "Go back to them", run: goBack }];
  return { title: `Your ${left.join(" and ")} were left behind.`, text: "", tone: "plain", actions };
}

/**
 * Starts afresh from a source, a preset or a lesson.
 * @param {Settings} chosen
 */
export function begin(chosen) {
  const settings = pick({ ...pick(state.settings, (key) => PAGE_KEYS.includes(key)), ...chosen }, () => true);
  const pins = chosen.lesson ? [] : state.pins.filter(({ byHand }) => byHand || !state.settings.lesson);
  update({ settings, drafts: {}, ruleDrafts: [], notice: noticeOfLeftWork(settings, pins), pins });
  run(formatLink(settings));
  solvePins();
}

/**
 * Starts what the address describes. What is wrong with it is reported and left out.
 * A new link starts as in a new tab. Back and Forward keep the curves that the user pinned.
 */
export async function followLink() {
  const returned = arrive();
  if (!returned) for (const part of [window, byId("controls")]) part.scrollTo(0, 0);
  const { settings: linked, complaints } = parseLink(location.hash);
  const lesson = LESSONS.find(({ id }) => id === linked.lesson);
  const whole = lesson && !linked.data ? { ...openingOf(lesson), ...linked } : linked;
  const settings = pick(whole, (key) => key !== "pins");
  const linkedPins = pinsIn(whole);
  const kept = returned ? state.pins.filter((each) => each.byHand && !linkedPins.includes(each)) : [];
  const pins = kept.reduce((all, each) => withPin(all, each) ?? all, linkedPins);
  const report = () => {
    const text = `${complaints.join(" ")} The rest of it is loaded.`;
    update({ notice: complaints.length > 0 ? { title: "Part of this link was left out.", text } : null });
  };
  update({ settings, drafts: {}, ruleDrafts: [], pins });
  report();
  solvePins();
  for (let asked = settings; await restart(!settings.paused); asked = state.settings) {
    const { refusal } = state;
    // The address lacks the kept pins, or a change of view during the check has put the last run’s settings there.
    if (!refusal && (kept.length > 0 || state.settings !== asked)) remember();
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
  const pins = withPin(state.pins, { ...pinOf(scene, lane), byHand: true });
  if (!pins) return update({ notice: PINS_FULL });
  update({ pins });
  remember();
}

/** @param {Pin} gone */
export function unpin(gone) {
  update({ pins: state.pins.filter((each) => each !== gone), ...(state.notice === PINS_FULL && { notice: null }) });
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
    const moved = scene.lanes.filter(({ current }) => current?.iteration);
    update({ pins: moved.reduce((all, lane) => withPin(all, pinOf(scene, lane)) ?? all, state.pins) });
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
