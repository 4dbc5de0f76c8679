// The rows of the table of settings that choose the data, and the slice of it on show.

import { problem, view } from "./row.js";
import { integer, name, oneOf, sizes } from "./types.js";

/** @typedef {"picture" | "random" | "kinetic" | "il2" | "film" | "file"} Source */

/**
 * @typedef {{
 *   data: Source, file: string, fingerprint: string, hiddenPixels: number, sketchSize: number,
 *   array: string, sheet: string, layout: "long" | "wide" | "matrix", values: string,
 *   unlisted: "zero" | "missing", missing: number[], mask: string,
 *   decimal: "point" | "comma", dates: "day-first" | "month-first",
 *   plane: number[], at: number[],
 * }} DataSettings
 */

const SOURCES = {
  picture: "Robot",
  random: "Random",
  kinetic: "Kinetic",
  il2: "IL-2",
  film: "Film",
  file: "Your file",
};

/** @type {import("./types.js").Type} */
const CODES = {
  expected: "up to 16 numbers, such as 0, -9999",
  format: (codes) => codes.join(),
  parse(text) {
    const codes = (text.replaceAll("−", "-").match(/[^\s,;]+/g) ?? []).map(Number);
    return codes.length >= 1 && codes.length <= 16 && codes.every(Number.isFinite) ? codes : undefined;
  },
};

/** The options of the reader, under their own names. */
export const READ_SETTINGS = {
  array: problem("array", name),
  sheet: problem("sheet", name),
  layout: problem("layout", oneOf({ long: "long", wide: "wide", matrix: "matrix" })),
  values: problem("value column", name),
  unlisted: problem("unlisted entries", oneOf({ zero: "zero", missing: "missing" })),
  missing: problem("missing codes", CODES),
  mask: problem("mask", name),
  decimal: problem("decimal mark", oneOf({ point: "point", comma: "comma" })),
  dates: problem("dates", oneOf({ "day-first": "day first", "month-first": "month first" })),
};

export const DATA_SETTINGS = {
  data: problem("tensor", oneOf(SOURCES)),
  file: problem("file", name),
  fingerprint: problem("file’s fingerprint", name),
  ...READ_SETTINGS,
  hiddenPixels: problem("pixels hidden, %", integer(0, 99)),
  sketchSize: problem("sketch, kB", integer(1, 1e6)),
};

export const SLICE_SETTINGS = {
  plane: view("slice", sizes("the two modes to show, such as 1,2")),
  at: view("slice position", sizes("an index from 1 in each mode")),
};

/** The settings that have no control of their own, so that Share does not offer to hide one. */
export const DATA_WITHOUT_CONTROL = ["fingerprint", ...Object.keys(READ_SETTINGS)];

/** Each is the `data-part` of a panel, which a link can hide or show alone. */
export const DATA_PANELS = { slices: "the slices", spectrum: "the singular values", factors: "the leading factors" };

/**
 * Whether a panel has anything to show for this scene. Share offers to embed only those that do.
 * @param {string} panel
 * @param {import("../../playground/state.js").Scene} scene
 */
export function fillsPanel(panel, scene) {
  if (panel === "factors") return scene.data !== null;
  return panel !== "spectrum" || scene.analysis !== null;
}
