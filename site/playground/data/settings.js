// The rows of the table of settings that choose the data, and the slice of it on show.

import { problem, view } from "../setting.js";
import { name, oneOf, sizes } from "../values.js";

/** @typedef {"picture" | "random" | "kinetic" | "il2" | "file"} Source */

/**
 * @typedef {{
 *   data: Source, file: string, array: string, unlisted: "zero" | "missing",
 *   plane: number[], at: number[],
 * }} DataSettings
 */

const SOURCES = { picture: "Robot", random: "Random", kinetic: "Kinetic", il2: "IL-2", file: "Your file" };

export const DATA_SETTINGS = {
  data: problem("tensor", oneOf(SOURCES)),
  file: problem("file", name),
  array: problem("array", name),
  unlisted: problem("unlisted entries", oneOf({ zero: "zero", missing: "missing" })),
};

export const SLICE_SETTINGS = {
  plane: view("slice", sizes("the two modes to show, such as 1,2")),
  at: view("slice position", sizes("an index from 1 in each mode")),
};

/** The settings that have no control on the page, so that Share does not offer to hide one. */
export const DATA_WITHOUT_CONTROL = ["array"];

/** Each is the `data-part` of a panel, which a link can hide or show alone. */
export const DATA_PANELS = { slices: "the slices", spectrum: "the singular values" };

/**
 * Whether a panel has anything to show for this scene. Share offers to embed only those that do.
 * @param {string} panel
 * @param {import("../state.js").Scene} scene
 */
export function fillsPanel(panel, scene) {
  return panel !== "spectrum" || scene.analysis !== null;
}
