// Takes one array out of one HDF5 file. It is ended afterwards, which frees its memory whatever the file did.
import { File, ready } from "../../vendor/h5wasm/hdf5_hl.js";
import { fail } from "../errors.js";
import { parentPort } from "../platform.js";
import { listArrays } from "./arrays.js";
import { choose } from "./choose.js";
import { describeModes, unpack } from "./conventions.js";
import { checkReadable, product, readNumbers } from "./numbers.js";

/** @import { Note, ReadOptions } from "../../modewise.js" */

/**
 * @typedef {object} Request
 * @property {Uint8Array} bytes
 * @property {ReadOptions} options
 * @property {number} budget
 */

/** What the library may take to list a file's arrays, and beyond their chunks to read them. */
const LISTING_BYTES = 2 ** 28;
const READING_BYTES = 2 ** 26;
/** It holds a chunk packed, unpacked in a buffer that doubles, and unshuffled. */
const CHUNK_COPIES = 5;

// The library inflates a chunk to its end, whatever size the header gave. A ceiling on its memory stops that.
const heap = { ceiling: LISTING_BYTES, wasRefused: false };
const { grow } = WebAssembly.Memory.prototype;
WebAssembly.Memory.prototype.grow = function (pages) {
  heap.wasRefused = this.buffer.byteLength + pages * 2 ** 16 > heap.ceiling;
  if (heap.wasRefused) throw new RangeError("past the ceiling");
  return grow.call(this, pages);
};

/**
 * @param {Request} request
 * @param {(bytes: number) => void} announce Told the size of each long read before it begins.
 */
async function extract({ bytes, options, budget }, announce) {
  const library = await ready;
  announce(0);
  library.activate_throwing_error_handler();
  library.FS.writeFile("file", bytes, { canOwn: true });
  const file = new File("file", "r");
  /** @type {Note[]} */
  const notes = [];
  const entries = listArrays(file);
  const { chosen, mask, negated, masks, arrays } = choose(entries, options, notes);

  const wanted = mask ? [chosen, mask] : [chosen];
  announce(checkReadable(wanted, bytes.length, budget));
  const chunkBytes = wanted.map(({ dataset: { metadata } }) => metadata.size * product(metadata.chunks ?? [0]));
  heap.ceiling = library.HEAPU8.length + READING_BYTES + CHUNK_COPIES * Math.max(...chunkBytes);
  const [values, known] = wanted.map(({ dataset, stored }) => ({ shape: stored, data: readNumbers(dataset) }));
  const { name, dataset, reversed } = chosen;
  if (!reversed) unpack(dataset, values.data, notes);
  const array = {
    ...values,
    ...(reversed ? { reversed } : describeModes(dataset)),
    name,
    mask: mask && { name: mask.name, negated, ...known },
    masks,
  };
  return { value: { array, arrays, notes }, transfer: [values, known ?? []].flat().map(({ data }) => data.buffer) };
}

/** @param {any} error A refusal of ours, or what the library threw, which holds its whole stack of causes. */
function describe(error) {
  if (typeof error?.code === "string") return { ...error, message: error.message };
  const text = String(error?.message ?? error);
  const cause = [...text.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? text.split("\n")[0];
  if (heap.wasRefused)
    return describe(fail("too-large", "it unpacks to far more than its headers say: save the tensor again, alone"));
  if (/external raw data/.test(text))
    return describe(
      fail("unsupported-format", "the values are kept in another file: copy them into an ordinary dataset"),
    );
  if (/truncated/.test(text)) return describe(fail("truncated", "the HDF5 file is cut short: copy it again"));
  if (/memory|allocation/i.test(cause))
    return describe(fail("too-large", "this device has too little memory for the array: save a part of it"));
  return describe(fail("damaged", `the HDF5 file is damaged (${cause.slice(0, 120)}): copy or save it again`));
}

parentPort().then((port) => {
  port.onmessage = ({ data }) =>
    extract(data, (reading) => port.postMessage({ reading })).then(
      ({ value, transfer }) => port.postMessage({ value }, transfer),
      (error) => port.postMessage({ error: describe(error) }),
    );
});
