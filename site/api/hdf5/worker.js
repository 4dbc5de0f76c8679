// The worker for HDF5 files.
import { File, ready } from "../../vendor/h5wasm/hdf5_hl.js";
import { fail } from "../errors.js";
import { serve } from "../grids/serve.js";
import { product } from "../grids/variable.js";
import { listArrays } from "./arrays.js";
import { addressSpace } from "./datatype.js";
import { checkReadable } from "./numbers.js";

/** @import { OpenFile, Request } from "../grids/serve.js" */
/** @import { HDF5Variable } from "./variable.js" */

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

/** @type {(request: Request, announce: (bytes: number) => void) => Promise<OpenFile>} */
async function open({ bytes, budget, fills }, announce) {
  const library = await ready;
  announce(0);
  library.activate_throwing_error_handler();
  library.FS.writeFile("file", bytes, { canOwn: true });
  const file = new File("file", fills ? "a" : "r");
  return {
    entries: listArrays(file, addressSpace(bytes)),
    admit(arrays) {
      const wanted = arrays.map(({ name, variable }) => ({ name, .../** @type {HDF5Variable} */ (variable) }));
      announce(checkReadable(wanted, bytes.length, budget));
      const chunkBytes = wanted.map(({ dataset: { metadata } }) => metadata.size * product(metadata.chunks ?? [0]));
      heap.ceiling = library.HEAPU8.length + READING_BYTES + CHUNK_COPIES * Math.max(...chunkBytes);
    },
    close() {
      file.close();
      return library.FS.readFile("file");
    },
  };
}

// What the library throws holds its whole stack of causes.
serve(open, (error) => {
  const text = String(error?.message ?? error);
  const cause = [...text.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? text.split("\n")[0];
  if (heap.wasRefused)
    return fail("too-large", "it unpacks to far more than its headers say: save the tensor again, alone");
  if (/external raw data/.test(text))
    return fail("unsupported-format", "the values are kept in another file: copy them into an ordinary dataset");
  if (/truncated/.test(text)) return fail("truncated", "the HDF5 file is cut short: copy it again");
  if (/memory|allocation/i.test(cause))
    return fail("too-large", "this device has too little memory for the array: save a part of it");
  return fail("damaged", `the HDF5 file is damaged (${cause.slice(0, 120)}): copy or save it again`);
});
