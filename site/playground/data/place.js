// The modes of the tensor on show, and where it is sliced.

import { sketchIn, tensorIn } from "../scene.js";

/** @import { Settings } from "../../shared/settings/table.js" */
/** @import { Scene } from "../state.js" */

/**
 * Whether the tensor is row × column × colour (× frame).
 * @param {Scene} scene
 */
export function isPicture({ plan, data }) {
  return (data ? tensorIn(data)?.picture === true : plan.spec.truth?.kind === "picture") && plan.spec.shape[2] === 3;
}

/** @param {Scene} scene */
export function modeNames(scene) {
  const generated = scene.settings.data === "film" ? ["frame", "row", "column"] : [];
  const given = tensorIn(scene.data)?.modes ?? (isPicture(scene) ? ["row", "column", "colour", "frame"] : generated);
  return scene.plan.spec.shape.map((_, mode) => given[mode] || `mode ${mode + 1}`);
}

/**
 * An index's label, or its number from 1.
 * @param {Scene} scene
 * @param {number} mode
 * @param {number} index
 */
export function labelAt(scene, mode, index) {
  const colour = mode === 2 && isPicture(scene) ? ["red", "green", "blue"][index] : undefined;
  return tensorIn(scene.data)?.labels?.[mode]?.[index] ?? colour ?? String(index + 1);
}

/**
 * The slice that the settings ask for, or the nearest one that this tensor has.
 * @param {Scene} scene
 * @param {Settings} settings
 * @returns {import("../../modewise.js").SliceAt}
 */
export function placeOf(scene, settings) {
  const { shape } = scene.plan.spec;
  const asked = (settings.plane ?? []).map((mode) => mode - 1);
  const fits = asked.length === 2 && asked[0] !== asked[1] && asked.every((mode) => mode < shape.length);
  const largestFirst = [...shape.keys()].sort((a, b) => (shape[b] ?? 0) - (shape[a] ?? 0));
  const usual = isPicture(scene) ? [0, 1, 2] : largestFirst.slice(0, 2).sort();
  const [kept] = sketchIn(scene.data)?.kept ?? [];
  const index = shape.map((size, mode) => Math.min(size, settings.at?.[mode] ?? 1 + (kept?.index[mode] ?? 0)) - 1);
  return { modes: fits ? asked : (kept?.modes ?? usual), index };
}

/**
 * The true slice at this place, if it was set aside while the tensor was sketched.
 * @param {Scene} scene
 * @param {import("../../modewise.js").SliceAt} place
 */
export function keptAt({ data }, { modes, index }) {
  return sketchIn(data)?.kept.find(
    (kept) => kept.modes.join() === modes.join() && index.every((at, k) => modes.includes(k) || at === kept.index[k]),
  );
}
