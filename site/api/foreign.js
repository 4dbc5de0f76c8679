// Files that JavaScript opens for Go: HDF5 and NetCDF, and pictures that only the browser can decode.
import { loadingError } from "./binary.js";
import { LIMITS } from "./catalogue.js";
import { abortable, fail, megabytes } from "./errors.js";
import { spawn } from "./host.js";
import { markUsed } from "./platform.js";

/** @import { FileTensor, ModewiseError, Note, ReadOptions, Tensor } from "../modewise.js" */
/** @import { Pool } from "./pool.js" */

/** A damaged file can send the library into a loop. It gets this long, and a second for each megabyte. */
const PATIENCE_SECONDS = 20;
const READERS = /** @type {const} */ ({
  hdf5: { script: "hdf5/worker.js", title: "HDF5 reader" },
  netcdf3: { script: "grids/classic.js", title: "NetCDF reader" },
});
/** @typedef {keyof typeof READERS} GridFormat */
/** A larger picture is first scaled to this by the browser: phones refuse larger canvases, and Go scales further. */
const MAX_CANVAS_SIDE = 2048;

/** @type {(name: string, error: ModewiseError) => ModewiseError} */
function aboutFile(name, error) {
  const message = `cannot read ${JSON.stringify(name)}: ${error.message}`;
  return fail(error.code ?? "failed", message, { ...error, message });
}

/**
 * Opens a file in a worker of its own, and gives the answer of grids/serve.js.
 * @param {Pool} pool
 * @param {GridFormat} format
 * @param {string} name
 * @param {Omit<import("./grids/serve.js").Request, "budget">} request Its bytes are handed over.
 * @returns {Promise<any>}
 */
async function askReader(pool, format, name, request) {
  const isPacked = request.bytes[0] === 0x1f && request.bytes[1] === 0x8b;
  const bytes = isPacked ? await gunzip(request.bytes, name, pool.memoryBudget) : request.bytes;
  const [fileBytes, { script, title }] = [bytes.length, READERS[format]];
  if (format === "hdf5") markUsed("modewise-hdf5");
  /** @type {import("./host.js").Thread | undefined} */
  let thread;
  /** @type {ReturnType<typeof setTimeout> | undefined} Set once the library has loaded. */
  let timer;
  const reply = new Promise((resolve, reject) => {
    /** @type {(reason: string) => void} */
    const onDeath = (reason) =>
      reject(
        timer
          ? aboutFile(name, fail("damaged", `the ${title} stopped (${reason}): copy or save the file again`))
          : loadingError(new Error(reason), title),
      );
    /** @type {(message: { reading?: number, value?: unknown, error?: ModewiseError }) => void} */
    const onMessage = ({ reading, value, error }) => {
      if (reading === undefined) return error ? reject(aboutFile(name, error)) : resolve(value);
      clearTimeout(timer);
      timer = setTimeout(onDeath, 1000 * (PATIENCE_SECONDS + (fileBytes + reading) / 1e6), "it got no further");
    };
    spawn(script, pool.assets, onMessage, onDeath).then(
      (started) => {
        thread = started;
        if (pool.life.aborted) thread.terminate();
        else thread.post({ ...request, bytes, budget: pool.memoryBudget }, [bytes.buffer]);
      },
      (error) => onDeath(error.message),
    );
  });
  try {
    return await abortable(reply, pool.life);
  } finally {
    clearTimeout(timer);
    thread?.terminate();
  }
}

/**
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {string} name
 * @param {number} budget
 */
async function gunzip(bytes, name, budget) {
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
  const most = Math.min(LIMITS.maxFileBytes, budget);
  const pieces = [];
  for (let size = 0; ; ) {
    const { done, value } = await reader
      .read()
      .catch(() => Promise.reject(aboutFile(name, fail("damaged", "its gzip packing is damaged: copy it again"))));
    if (done) return new Uint8Array(await new Blob(pieces).arrayBuffer());
    size += value.length;
    if (size > most)
      throw aboutFile(
        name,
        fail("too-large", `it unpacks to more than ${megabytes(most)}: save a part of it`, { size, most }),
      );
    pieces.push(value);
  }
}

/**
 * @param {Pool} pool
 * @param {GridFormat} format
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {string} fileName
 * @param {ReadOptions} options
 * @returns {Promise<FileTensor>}
 */
export async function readGrid(pool, format, bytes, fileName, options) {
  /** @type {{ array: { data: Float64Array<ArrayBuffer> }, arrays: FileTensor["arrays"], notes: Note[], ending?: string }} */
  const { array, arrays, notes, ending } = await askReader(pool, format, fileName, { bytes: bytes.slice(), options });
  const request = { ...array, fileName, missing: options.missing };
  /** @type {FileTensor} */
  const tensor = await pool.call("read.array", { request, transfer: [array.data.buffer], full: true });
  const original = ending && { ending, sources: [{ bytes, name: fileName, options, grid: format }] };
  return withNotes({ ...tensor, arrays, ...original }, notes);
}

/**
 * Writes fills into the gaps of the array that was read from a file. All else in it stays.
 * @param {Pool} pool
 * @param {NonNullable<FileTensor["sources"]>[number]} source
 * @param {Tensor} data
 * @param {Tensor} values
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export function writeGrid(pool, { bytes, name, options, grid = "hdf5" }, data, values) {
  if (`${data.shape}` !== `${values.shape}`) {
    const message = `the fills are ${values.shape.join("×")}, but the data are ${data.shape.join("×")}: give the fills that were found for these data`;
    throw fail("shape-mismatch", message, { shape: data.shape });
  }
  const fills = Float64Array.from(values.data, (value, i) => (Number.isNaN(data.data[i]) ? value : NaN));
  if (fills.some((value) => Math.abs(value) === Infinity))
    throw fail("infinite", "a fill is infinite: give numbers, or NaN for a gap that stays");
  return askReader(pool, grid, name, { bytes: new Uint8Array(bytes), options, fills });
}

/** WebP has a flag in its header, and AVIF a brand. */
function isAnimated(/** @type {Uint8Array} */ bytes) {
  const header = String.fromCharCode(...bytes.subarray(0, 21));
  return header.startsWith("WEBPVP8X", 8) ? (bytes[20] & 2) !== 0 : header.startsWith("ftypavis", 4);
}

/**
 * A picture that only the browser decodes, as an upright PNG for Go.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<{ png: Uint8Array<ArrayBuffer>, notes: Note[] } | null>} Null where there is no browser, or it cannot decode the file either.
 */
export async function asPNG(bytes) {
  if (typeof createImageBitmap === "undefined") return null;
  // Go applies no colour profile either.
  const bitmap = await createImageBitmap(new Blob([bytes]), { colorSpaceConversion: "none" }).catch(() => null);
  if (!bitmap) return null;
  const scale = Math.min(1, MAX_CANVAS_SIDE / Math.max(bitmap.width, bitmap.height));
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.max(1, Math.round(side * scale)));
  /** @type {Note[]} */
  const notes = [];
  if (scale < 1) {
    const message = `The browser first scaled the image down from ${bitmap.width}×${bitmap.height} pixels.`;
    notes.push({ code: "scaled-down", message, width: bitmap.width, height: bitmap.height });
  }
  if (isAnimated(bytes)) {
    const message = "Only the first frame of this animation is read. Save it as a GIF to keep the others.";
    notes.push({ code: "frames-dropped", message, kept: 1 });
  }
  const canvas =
    typeof OffscreenCanvas === "undefined"
      ? Object.assign(Reflect.get(globalThis, "document").createElement("canvas"), { width, height })
      : new OffscreenCanvas(width, height);
  Object.assign(canvas.getContext("2d"), { imageSmoothingQuality: "high" }).drawImage(bitmap, 0, 0, width, height);
  bitmap.close();
  /** @type {Blob} */
  const blob = await (canvas.convertToBlob?.() ?? new Promise((resolve) => canvas.toBlob(resolve)));
  return { png: new Uint8Array(await blob.arrayBuffer()), notes };
}

/** @type {(tensor: FileTensor, notes: Note[]) => FileTensor} */
export function withNotes(tensor, notes) {
  const noteDetails = [...notes, ...tensor.noteDetails];
  return { ...tensor, noteDetails, notes: noteDetails.map(({ message }) => message) };
}
