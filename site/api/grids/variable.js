// What the readers of HDF5 and of classic NetCDF both give.
import { LIMITS } from "../catalogue.js";
import { fail, megabytes } from "../errors.js";

/**
 * @typedef {object} Variable
 * @property {string} path
 * @property {number[]} shape In the file's order of axes.
 * @property {"float" | "signed" | "unsigned" | "text"} kind
 * @property {number} size The bytes of one element.
 * @property {boolean} inNetCDF
 * @property {(name: string) => any[]} attribute Its numbers or strings; none if it is absent.
 * @property {(name: string) => boolean} isFloatAttribute
 * @property {() => Dimension[]} dimensions
 * @property {() => Float64Array<ArrayBuffer>} numbers As they are stored, and NaN past the end of what is.
 * @property {() => string[]} texts One for each index of the first axis.
 * @property {() => boolean} isWritable
 * @property {(numbers: Float64Array) => void} store Writes those that are not NaN into the file.
 */
/** @typedef {{ path: string, name: string }} Dimension Its coordinate variable has the same path. Either may be "". */
/**
 * @typedef {object} Readable
 * @property {string} name
 * @property {number} order MATLAB's scalars and vectors count as 0 and 1.
 * @property {Variable} variable
 * @property {number[]} shape As its author sees it.
 * @property {boolean} reversed Whether the file's order of axes is the reverse, as MATLAB's is.
 * @property {boolean} logical
 */
/** @typedef {{ name: string, order: number, code: string, reason: string, variable?: Variable }} Refused */
/** @typedef {Readable | Refused} Entry */

export const product = (/** @type {number[]} */ sizes) => sizes.reduce((a, b) => a * b, 1);

/** @type {(code: string, name: string, order: number, reason: string) => Refused} */
export const refused = (code, name, order, reason) => ({ code, name, order, reason });

/**
 * The classic model keeps a string as a row of bytes, padded with zeros.
 * @param {ArrayLike<number>} characters
 * @param {number} rows
 */
export function rowsAsTexts(characters, rows) {
  const [bytes, width, decoder] = [Uint8Array.from(characters), characters.length / rows, new TextDecoder()];
  return Array.from(
    { length: rows },
    (_, i) => decoder.decode(bytes.subarray(i * width, (i + 1) * width)).split("\0")[0],
  );
}

/**
 * @param {string} name
 * @param {number} unpacked The bytes of the numbers that are to be read.
 * @param {number} fileBytes
 * @param {number} budget
 */
export function checkRoom(name, unpacked, fileBytes, budget) {
  const most = LIMITS.maxUnpackedBytes;
  if (unpacked > most) {
    const message = `the array ${JSON.stringify(name)} unpacks to ${megabytes(unpacked)}, and ${megabytes(most)} is the most: save a part of it`;
    throw fail("too-large", message, { size: unpacked, most });
  }
  const needed = fileBytes + unpacked;
  if (needed > budget) {
    const message = `reading it needs ${megabytes(needed)}, and the memory budget is ${megabytes(budget)}: raise the budget`;
    throw fail("over-budget", message, { needed, budget });
  }
}

/**
 * Every index of a grid in row-major order. The one array is reused.
 * @param {number[]} ends
 * @param {number[]} steps
 */
export function* grid(ends, steps) {
  const index = ends.map(() => 0);
  for (let axis = 0; axis >= 0; ) {
    yield index;
    for (axis = ends.length - 1; axis >= 0; axis--) {
      index[axis] += steps[axis];
      if (index[axis] < ends[axis]) break;
      index[axis] = 0;
    }
  }
}
