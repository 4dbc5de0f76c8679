// Everything that the user can do to the state.

import { forgetPending, remember } from "./history.js";
import { LESSONS, openingOf } from "./lessons.js";
import { formatLink, parseLink } from "./link.js";
import { pinsIn, solvePins, withPin } from "./pins.js";
import { withDefaults } from "./presets.js";
import { phaseOf } from "./scene.js";
import { currentRace, restart } from "./session.js";
import { KEYS, pick, SETTINGS, textOf } from "./settings.js";
import { solverReady } from "./solver.js";
import { settingsOf } from "./spec.js";
import { state, update } from "./state.js";

/** @import { Key, Settings } from "./settings.js" */
/** @import { Lane, Scene } from "./state.js" */

/** How the page is dressed, which outlasts a change of tensor. */
const DRESS = ["present", "panel", "hide", "x"];

/** @param {Key} key */
const restarts = (key) => SETTINGS[key].affects !== "view";

/** @param {Settings} settings */
const runOf = (settings) => formatLink(pick(settings, restarts));

/**
 * Changes some settings. Undefined returns one to its default.
 * @param {Settings} patch
 */
export function change(patch) {
  const settings = pick({ ...state.settings, ...patch }, () => true);
  const changed = runOf(settings) !== runOf(state.settings);
  const drafts = Object.fromEntries(Object.entries(state.drafts).filter(([key]) => !(key in patch)));
  update({ settings, drafts, ...(changed && { notice: null }) });
  remember(settings, changed ? Object.keys(patch).join() : null);
  if (changed) restart(true);
  else currentRace()?.refreshSlices();
}

/**
 * Takes what was typed into a setting's field.
 * @param {Key} key
 * @param {string} text
 */
export function enter(key, text) {
  const value = SETTINGS[key].type.parse(text.trim());
  if (value === undefined && text.trim() !== "") update({ drafts: { ...state.drafts, [key]: text } });
  else change({ [key]: value });
}

/**
 * Starts afresh from a source, a preset or a lesson.
 * @param {Settings} chosen
 */
export function begin(chosen) {
  const settings = { ...pick(state.settings, (key) => DRESS.includes(key)), ...chosen };
  update({ settings, drafts: {}, notice: null, pins: chosen.lesson || state.settings.lesson ? [] : state.pins });
  remember(settings, formatLink(settings));
  restart(true);
  solvePins();
}

/** Takes the settings from the address. What is wrong with it is reported and left out. */
export async function followLink() {
  forgetPending();
  const { settings: linked, complaints } = parseLink(location.hash);
  const lesson = LESSONS.find(({ id }) => id === linked.lesson);
  const whole = lesson && !linked.data ? { ...openingOf(lesson), ...linked } : linked;
  const settings = pick(whole, (key) => key !== "pins");
  const same = state.scene !== null && runOf(settings) === runOf(state.settings);
  const report = () => {
    const text = `${complaints.join(" ")} The rest of it is loaded.`;
    update({ notice: complaints.length > 0 ? { title: "Part of this link was left out.", text } : null });
  };
  update({ settings, drafts: {}, pins: pinsIn(whole) });
  report();
  solvePins();
  if (same) return currentRace()?.refreshSlices();
  for (;;) {
    const refusal = await restart(!settings.paused);
    // With a result standing, the fault is better shown beside its control. Too little memory is not the link's fault.
    if (!refusal?.key || refusal.overBudget || state.scene || !(refusal.key in state.settings)) return;
    complaints.push(refusal.message);
    update({ settings: pick(state.settings, (key) => key !== refusal.key) });
    report();
  }
}

export function toggleRun() {
  const phase = phaseOf(state);
  if (phase === "finished" || phase === "stopped") {
    update({ notice: null });
    restart(true);
  } else {
    update({ playing: !state.playing });
    currentRace()?.drive();
  }
}

export function step() {
  update({ playing: false });
  currentRace()?.step();
}

export function reset() {
  restart(false);
}

export function newSeed() {
  const { seed = 1 } = state.settings;
  change({ seed: seed < Number.MAX_SAFE_INTEGER ? seed + 1 : 0 });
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
  remember(state.settings, null);
}

/** @param {import("./state.js").Pin} gone */
export function unpin(gone) {
  update({ pins: state.pins.filter((each) => each !== gone) });
  remember(state.settings, null);
}

/** @param {import("./lessons.js").Lesson} lesson */
export function openLesson(lesson) {
  begin(openingOf(lesson));
}

/**
 * Moves a lesson's control, and keeps the curves so far to compare with.
 * @param {Settings} patch
 */
export function tryInLesson(patch) {
  const { scene } = state;
  if (scene && runOf({ ...state.settings, ...patch }) !== runOf(state.settings)) {
    for (const lane of scene.lanes) if (lane.current?.iteration) update({ pins: withPin(state.pins, scene, lane) });
  }
  change(patch);
}

/**
 * Makes the change that the solver advised.
 * @param {import("../modewise.js").Spec} from
 * @param {import("../modewise.js").Spec} to
 */
export function applyFix(from, to) {
  const [before, after] = [settingsOf(from), settingsOf(to)];
  // Sizes that were chosen by default would move with the change, so they are fixed as well.
  const keys = KEYS.filter((key) => textOf(before, key) !== textOf(after, key) || ["rank", "m", "p"].includes(key));
  /** @type {Settings} */
  const patch = Object.fromEntries(keys.map((key) => [key, after[key]]));
  if (to.method && to.method !== from.method) {
    patch.methods = [...new Set([...(withDefaults(state.settings).methods ?? []), to.method])];
    patch.show = to.method;
  }
  change(patch);
}

/** @param {number} bytes */
export async function setMemoryBudget(bytes) {
  (await solverReady).memoryBudget = bytes;
  update({ memoryBudget: bytes });
  restart(true);
}
