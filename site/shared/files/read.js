// Reads the files that a user gave: one, or several as the slices of a stack.

import { formatBytes } from "../../ui/format.js";
import { labelsOf } from "./names.js";

/** @import { FileTensor, ReadOptions, Solver } from "../../modewise.js" */

/** @type {WeakSet<File>} */
const browserOnly = new WeakSet();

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
  const signatures = [0, 512].map((at) => String.fromCharCode(...bytes.subarray(at, at + 4)));
  const isHdf5OrNetCdf = signatures.some((text) => ["\x89HDF", "CDF\x01", "CDF\x02"].includes(text));
  const data = await solver.read(bytes, file.name, options);
  if (isHdf5OrNetCdf || ("picture" in data && data.picture)) browserOnly.add(file);
  return data;
}

/**
 * Whether a program needs the tensor in another form: only JavaScript reads HDF5 and NetCDF, and only a browser every picture.
 * @param {File} file One that has been read.
 */
export function needsBrowser(file) {
  return browserOnly.has(file);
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
    const slice = await readFile(solver, file, options);
    if ("bundle" in slice)
      throw new Error(`${file.name} is a measurement bundle, which cannot be a slice. Open it alone.`);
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
 * @param {File[]} files
 * @param {ReadOptions} options
 */
export function readFiles(solver, files, options) {
  return files.length === 1 ? readFile(solver, files[0], options) : readStack(solver, files, options);
}
