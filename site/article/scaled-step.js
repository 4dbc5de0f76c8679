// Our control for the paper's weights: plain RGD at a multiple of its exact step.

import { ownStyle } from "../ui/methods.js";

/** The multiple that the text speaks of. */
export const SHORTER = 0.9;

/**
 * It looks as it will in the playground, where it is the first rule of one's own.
 * @param {number} scale
 */
export function scaledStyle(scale) {
  return { ...ownStyle(0, `RGD at ${scale} of the step`), key: "scaled" };
}

/**
 * The race of the three in the playground.
 * @param {import("../modewise.js").Spec} spec
 * @param {number} scale
 * @returns {Parameters<import("./live.js").LiveFigure["link"]>}
 */
export function scaledRace(spec, scale) {
  const options = { label: scaledStyle(scale).label };
  return [
    { ...spec, method: "rgd", stepScale: scale },
    { ...options, methods: ["weighted-rgd", "rgd"] },
  ];
}
