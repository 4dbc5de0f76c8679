// Reads the data that the settings name, and remembers the last of it.

import { loadSample } from "../../shared/samples.js";
import { READ_SETTINGS } from "../../shared/settings/data.js";
import { formatBytes } from "../../ui/format.js";
import { tensorIn } from "../scene.js";
import { dropOf } from "../sources.js";
import { state } from "../state.js";
import { labelsOf } from "./names.js";
import { hidePixels, originalOf } from "./pixels.js";

/** @import { Bundle, FileTensor, ReadOptions, Solver } from "../../modewise.js" */
/** @import { Settings } from "../../shared/settings/table.js" */

const PICTURE_SIDE = 256;

/** @type {WeakMap<FileTensor | Bundle, { source: unknown, options: string }>} */
const origins = new WeakMap();
/** @type {FileTensor | Bundle | undefined} */
let lastRead;
/** @type {WeakSet<File>} */
const hdf5Files = new WeakSet();

/**
 * @param {Settings} settings
 * @returns {ReadOptions} Those that are set.
 */
export function readOptionsOf(settings) {
  const set = Object.entries(settings).filter(([key, value]) => key in READ_SETTINGS && value !== undefined);
  return Object.fromEntries(set.sort(([a], [b]) => a.localeCompare(b)));
}

/**
 * @param {Blob} part The file, or a part of it.
 * @param {string} name
 */
export async function bytesOf(part, name) {
  try {
    return new Uint8Array(await part.arrayBuffer());
  } catch (cause) {
    const cure = "If it has changed or moved, open it again. If it is a folder, choose the files in it.";
    throw new Error(`The browser cannot read ${name}. ${cure}`, { cause });
  }
}

/**
 * @param {Solver} solver
 * @param {string} what
 * @param {number} needed In bytes.
 */
function checkRoom({ memoryBudget: budget }, what, needed) {
  if (needed <= budget) return;
  const message = `${what} at least ${formatBytes(needed)}, and the memory budget is ${formatBytes(budget)}.`;
  throw Object.assign(new Error(`${message} Raise the budget, or save a part.`), {
    code: "over-budget",
    needed,
    budget,
  });
}

/**
 * @param {Solver} solver
 * @param {File} file
 * @param {ReadOptions} [options]
 */
export async function readFile(solver, file, options) {
  checkRoom(solver, `${file.name} needs`, file.size);
  const bytes = await bytesOf(file, file.name);
  // MATLAB puts a header of its own before the signature.
  if ([0, 512].some((at) => String.fromCharCode(...bytes.subarray(at, at + 4)) === "\x89HDF")) hdf5Files.add(file);
  return solver.read(bytes, file.name, { ...options, maxSide: PICTURE_SIDE });
}

/**
 * Only JavaScript reads HDF5, so a program in another language needs the tensor in another form.
 * @param {File} file One that has been read.
 */
export function isHdf5(file) {
  return hdf5Files.has(file);
}

/**
 * @param {Solver} solver
 * @param {File[]} files
 * @param {ReadOptions} options
 * @returns {Promise<FileTensor>}
 */
async function readStack(solver, files, options) {
  const slices = [];
  for (const file of files) {
    const slice = tensorIn(await readFile(solver, file, options));
    if (!slice) throw new Error(`${file.name} is a measurement bundle, which cannot be a slice. Open it alone.`);
    checkRoom(solver, `These ${files.length} files need`, files.length * slice.data.byteLength);
    slices.push(slice);
  }
  const stack = await solver.stack(slices, { labels: labelsOf(files) });
  // Each kind of note is given once, since most would be the same for every file.
  const notes = [stack, ...slices].flatMap(({ noteDetails }) => noteDetails);
  const noteDetails = [
    ...new Map(notes.reverse().map((note) => [note.code + JSON.stringify(note.options), note])).values(),
  ];
  noteDetails.reverse();
  const { name = "", arrays = [] } = slices[0] ?? {};
  return { ...stack, name, arrays, noteDetails, notes: noteDetails.map(({ message }) => message) };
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
  const [first, ...others] = drop?.files ?? [];
  let data;
  if (!first) data = await loadSample(solver, /** @type {"kinetic" | "il2"} */ (settings.data));
  else if (others.length === 0) data = await readFile(solver, first, options);
  else data = await readStack(solver, [first, ...others], options);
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
  const data = await readWhole(solver, settings);
  const { hiddenPixels, seed = 1 } = settings;
  const tensor = tensorIn(data);
  return tensor?.picture && hiddenPixels ? hidePixels(tensor, hiddenPixels / 100, seed) : data;
}

/** Lets go of data that will not be used. */
export function forgetLastRead() {
  lastRead = undefined;
}
