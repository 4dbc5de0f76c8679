// The work of a worker that opens one file: it takes an array out, or writes fills in.
// The worker is ended afterwards, which frees its memory whatever the file did.
import { parentPort } from "../platform.js";
import { demoteCoordinates, describeModes, shapeBeside } from "./axes.js";
import { choose } from "./choose.js";
import { pack, unpack } from "./packing.js";
import { grid } from "./variable.js";

/** @import { Note, ReadOptions } from "../../modewise.js" */
/** @import { Entry, Readable } from "./variable.js" */

/**
 * @typedef {object} Request
 * @property {Uint8Array<ArrayBuffer>} bytes
 * @property {ReadOptions} options
 * @property {number} budget
 * @property {Float64Array} [fills] To be written into the array, but for those that are NaN.
 */
/**
 * @typedef {object} OpenFile
 * @property {Entry[]} entries
 * @property {(arrays: Readable[]) => void} admit Refuses, from the headers alone, what would cost too much to read.
 * @property {() => Uint8Array<ArrayBuffer>} close Gives the file as it now is.
 */

/**
 * @param {Float64Array} values Row-major.
 * @param {number[]} shape
 */
function inColumnMajor(values, shape) {
  const turned = new Float64Array(values.length);
  let from = 0;
  for (const index of grid(
    shape,
    shape.map(() => 1),
  )) {
    turned[index.reduceRight((flat, i, axis) => flat * shape[axis] + i, 0)] = values[from++];
  }
  return turned;
}

/**
 * @param {OpenFile} file
 * @param {Request} request
 */
function answer({ entries, admit, close }, { options, fills }) {
  /** @type {Note[]} */
  const notes = [];
  demoteCoordinates(entries);
  const { chosen, mask, negated, masks, arrays } = choose(entries, options, notes);
  admit(mask ? [chosen, mask] : [chosen]);
  const { name, variable, reversed, shape } = chosen;
  if (fills) {
    variable.store(pack(variable, reversed ? inColumnMajor(fills, shape) : fills));
    const bytes = close();
    return { value: bytes, transfer: [bytes.buffer] };
  }
  const data = reversed ? variable.numbers() : unpack(variable, notes);
  const known = mask && { shape: shapeBeside(mask.variable, variable), data: mask.variable.numbers() };
  const array = {
    shape: variable.shape,
    data,
    ...(reversed ? { reversed } : describeModes(variable, entries, notes)),
    name,
    mask: mask && { name: mask.name, negated, ...known },
    masks,
  };
  const ending = variable.isWritable() ? (reversed ? "mat" : variable.inNetCDF ? "nc" : "h5") : undefined;
  return {
    value: { array, arrays, notes, ending },
    transfer: known ? [data.buffer, known.data.buffer] : [data.buffer],
  };
}

/**
 * @param {(request: Request, announce: (bytes: number) => void) => OpenFile | Promise<OpenFile>} open It announces the size of each long read.
 * @param {(error: any) => Error} explain Turns what a library threw into a refusal.
 */
export async function serve(open, explain) {
  const port = await parentPort();
  const announce = (/** @type {number} */ reading) => port.postMessage({ reading });
  port.onmessage = async ({ data: request }) => {
    try {
      const { value, transfer } = answer(await open(request, announce), request);
      port.postMessage({ value }, transfer);
    } catch (/** @type {any} */ thrown) {
      const error = typeof thrown?.code === "string" ? thrown : explain(thrown);
      port.postMessage({ error: { ...error, message: error.message } });
    }
  };
}
