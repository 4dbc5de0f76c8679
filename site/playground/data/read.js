// Reads the data that the settings name, and remembers the last of it.

import { readFiles } from "../../shared/files/read.js";
import { loadSample } from "../../shared/samples.js";
import { READ_SETTINGS } from "../../shared/settings/data.js";
import { fetched } from "../on-demand.js";
import { tensorIn } from "../scene.js";
import { dropOf, isSketched } from "../sources.js";
import { state } from "../state.js";
import { hidePixels, originalOf } from "./pixels.js";

/** @import { Bundle, FileTensor, ReadOptions, Solver } from "../../modewise.js" */
/** @import { Settings } from "../../shared/settings/table.js" */

const PICTURE_SIDE = 256;

/** @type {WeakMap<FileTensor | Bundle, { source: unknown, options: string }>} */
const origins = new WeakMap();
/** @type {FileTensor | Bundle | undefined} */
let lastRead;

/**
 * @param {Settings} settings
 * @returns {ReadOptions} Those that are set.
 */
export function readOptionsOf(settings) {
  const set = Object.entries(settings).filter(([key, value]) => key in READ_SETTINGS && value !== undefined);
  return Object.fromEntries(set.sort(([a], [b]) => a.localeCompare(b)));
}

/**
 * @param {Solver} solver
 * @param {Settings} settings
 */
async function readWhole(solver, settings) {
  const drop = dropOf(settings);
  const options = drop ? readOptionsOf(settings) : {};
  const origin = { source: drop ?? settings.data, options: JSON.stringify(options) };
  // A file that was tried and refused must not cost the run on show its data.
  for (const held of [lastRead, originalOf(state.scene?.data) ?? state.scene?.data]) {
    const known = held && origins.get(held);
    if (held && known && known.source === origin.source && known.options === origin.options) return held;
  }
  const data = drop
    ? await readFiles(solver, drop.files, { ...options, maxSide: PICTURE_SIDE })
    : await loadSample(solver, /** @type {"kinetic" | "il2"} */ (settings.data));
  origins.set(data, origin);
  lastRead = data;
  return data;
}

/**
 * The same settings give the same object, by which the page knows that its problem still holds.
 * @param {Solver} solver
 * @param {Settings} settings They name a sample, or files that have been dropped.
 */
export async function readData(solver, settings) {
  if (isSketched(settings)) return (await fetched(import("./sketch.js"))).sketchFor(solver, settings);
  const data = await readWhole(solver, settings);
  const { hiddenPixels, seed = 1 } = settings;
  const tensor = tensorIn(data);
  return tensor?.picture && hiddenPixels ? hidePixels(tensor, hiddenPixels / 100, seed) : data;
}

/** Lets go of data that will not be used. */
export function forgetLastRead() {
  lastRead = undefined;
}
