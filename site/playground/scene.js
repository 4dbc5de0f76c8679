// What follows from a scene and the settings, for views to show.

import { differingKeys, KEYS, phraseOf, pick, restarts } from "../shared/settings/table.js";

/** @import { Lane, Scene, State } from "./state.js" */
/** @import { Settings } from "../shared/settings/table.js" */

/** @param {Lane} lane */
export function hasEnded(lane) {
  return lane.result !== null || lane.refusal !== null;
}

/**
 * The lanes that take part in the race.
 * @param {Scene} scene
 */
export function entrantsOf({ lanes }) {
  return lanes.filter(({ refusal }) => !refusal);
}

/**
 * Whether every run has ended, and the race is judged.
 * @param {Scene} scene
 */
export function isOver({ lanes, standings }) {
  return standings !== undefined && lanes.every(hasEnded);
}

/** @param {State} state */
export function phaseOf({ checking, drawing, scene, live, playing }) {
  if (checking || drawing) return "preparing";
  if (scene && isOver(scene)) return "finished";
  if (!live) return "stopped";
  return playing ? "running" : "paused";
}

/**
 * The settings less any that the solver has not taken. The address and Share hold these.
 * @param {State} state
 * @returns {Settings}
 */
export function heldSettings({ settings, accepted }) {
  return accepted ? { ...pick(accepted, restarts), ...pick(settings, (key) => !restarts(key)) } : settings;
}

/**
 * What stands in the controls but has no part in the run, such as "p = 999999"; "" if all holds.
 * @param {State} state
 */
export function refusedSettings({ settings, accepted, drafts, ruleDrafts, refusal }) {
  const refused = refusal && accepted ? differingKeys(settings, accepted) : [];
  const phrases = KEYS.flatMap((key) => {
    if (key in drafts) return `${key} = ${drafts[key]?.slice(0, 24)}`;
    return refused.includes(key) ? phraseOf(settings, key) : [];
  });
  const mistakes = ruleDrafts.flatMap(Object.entries).map(([part, text]) => `${part} = ${text.slice(0, 24)}`);
  return [...phrases, ...mistakes].join(", ");
}

/**
 * Whether the curves on show belong to other settings than the controls hold, and no new run is on its way.
 * @param {State} state
 */
export function isEarlier({ scene, settings, drafts, checking, drawing }) {
  if (!scene || checking || drawing) return false;
  return Object.keys(drafts).length > 0 || differingKeys(scene.chosen, settings).length > 0;
}

/**
 * Whether the runs have a true error. They have none without a truth, or when they are given every known entry.
 * @param {Scene} scene
 */
export function hasTrueError({ hasTruth, lanes }) {
  return hasTruth && !lanes.some(({ current }) => current?.error === null);
}

/**
 * Every iterate so far, the current one last.
 * @param {Pick<Lane, "trace" | "current">} lane
 */
export function entriesOf({ trace, current }) {
  return current && current.iteration !== trace.at(-1)?.iteration ? [...trace, current] : [...trace];
}

/**
 * At most a few thousand of the entries, the last among them, since a run may have a million.
 * @param {import("../modewise.js").TraceEntry[]} entries
 */
export function thinned(entries) {
  const stride = Math.ceil(entries.length / 2000);
  return entries.filter((_, i) => i % stride === 0 || i === entries.length - 1);
}

/**
 * The lane whose iterate is on show.
 * @param {Scene} scene
 * @param {Settings} settings
 */
export function shownLane({ lanes }, { show }) {
  return lanes.find(({ id }) => id === show) ?? lanes.find(({ refusal }) => !refusal);
}

/**
 * The lane of such a method that is on show, or else its first.
 * @param {Scene | null} scene
 * @param {Settings} settings
 * @param {(method: Lane["method"]) => boolean} isWanted
 */
export function laneWith(scene, { show }, isWanted) {
  const lanes = scene?.lanes.filter((lane) => isWanted(lane.method) && !lane.refusal) ?? [];
  return lanes.find(({ id }) => id === show) ?? lanes[0];
}

/**
 * What the reader, the planner and the solver decided, each said once.
 * @param {State} state
 */
export function notesOf({ data, scene }) {
  const sources = [
    tensorIn(data) ?? sketchIn(data),
    ...(scene?.data === data ? [scene.plan, ...scene.lanes.map(({ result }) => result)] : []),
  ];
  return [...new Set(sources.flatMap((source) => source?.notes ?? []))];
}

/** @param {State["data"]} data */
export function tensorIn(data) {
  return data && !("bundle" in data) ? data : null;
}

/** @param {State["data"] | undefined} data */
export function sketchIn(data) {
  return data && "sketch" in data ? /** @type {import("../modewise.js").Sketch} */ (data) : null;
}
