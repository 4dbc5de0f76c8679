// What follows from a scene and the settings, for views to show.

/** @import { Lane, Scene, State } from "./state.js" */
/** @import { Settings } from "./settings.js" */

/** The paper counts a recovery as a success below this relative error. */
export const SUCCESS = 1e-2;

/** @param {Lane} lane */
export function hasEnded(lane) {
  return lane.result !== null || lane.refusal !== null;
}

/** @param {State} state */
export function phaseOf({ checking, drawing, scene, live, playing }) {
  if (checking || drawing) return "preparing";
  if (scene?.lanes.every(hasEnded)) return "finished";
  if (!live) return "stopped";
  return playing ? "running" : "paused";
}

/**
 * Every iterate so far, the current one last.
 * @param {Lane} lane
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
 * What the reader, the planner and the solver decided, each said once.
 * @param {State} state
 */
export function notesOf({ data, scene }) {
  const sources = [
    tensorIn(data),
    ...(scene?.data === data ? [scene.plan, ...scene.lanes.map(({ result }) => result)] : []),
  ];
  return [...new Set(sources.flatMap((source) => source?.notes ?? []))];
}

/** @param {State["data"]} data */
export function tensorIn(data) {
  return data && !("bundle" in data) ? data : null;
}
