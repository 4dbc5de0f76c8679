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
  return lanes.find(({ method }) => method === show) ?? lanes.find(({ refusal }) => !refusal);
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

/**
 * Whether the tensor is row × column × colour (× frame).
 * @param {Scene} scene
 */
export function isPicture({ plan, data }) {
  return (data ? tensorIn(data)?.picture === true : plan.spec.truth?.kind === "picture") && plan.spec.shape[2] === 3;
}

/** @param {Scene} scene */
export function modeNames(scene) {
  const given = tensorIn(scene.data)?.modes ?? (isPicture(scene) ? ["row", "column", "colour", "frame"] : []);
  return scene.plan.spec.shape.map((_, mode) => given[mode] || `mode ${mode + 1}`);
}

/**
 * The slice that the settings ask for, or the nearest one that this tensor has.
 * @param {Scene} scene
 * @param {Settings} settings
 * @returns {import("../modewise.js").SliceAt}
 */
export function placeOf(scene, settings) {
  const { shape } = scene.plan.spec;
  const asked = (settings.plane ?? []).map((mode) => mode - 1);
  const fits = asked.length === 2 && asked[0] !== asked[1] && asked.every((mode) => mode < shape.length);
  const largestFirst = [...shape.keys()].sort((a, b) => (shape[b] ?? 0) - (shape[a] ?? 0));
  const usual = isPicture(scene) ? [0, 1, 2] : largestFirst.slice(0, 2).sort();
  const index = shape.map((size, mode) => Math.min(size, settings.at?.[mode] ?? 1) - 1);
  return { modes: fits ? asked : usual, index };
}
