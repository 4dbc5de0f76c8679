// Files that JavaScript opens for Go: HDF5 and NetCDF, and pictures that only the browser can decode.
import { loadingError } from "./binary.js";
import { LIMITS } from "./catalogue.js";
import { abortable, fail, megabytes } from "./errors.js";
import { spawn } from "./host.js";
import { markUsed } from "./platform.js";

/** @import { FileTensor, ModewiseError, Note, ReadOptions } from "../modewise.js" */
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
  /** @type {{ array: { data: Float64Array<ArrayBuffer> }, arrays: FileTensor["arrays"], notes: Note[] }} */
  const { array, arrays, notes } = await askReader(pool, format, fileName, { bytes, options });
  const request = { ...array, fileName, missing: options.missing };
  /** @type {FileTensor} */
  const tensor = await pool.call("read.array", { request, transfer: [array.data.buffer], full: true });
  const noteDetails = [...notes, ...tensor.noteDetails];
  return { ...tensor, arrays, noteDetails, notes: noteDetails.map(({ message }) => message) };
}

/**
 * Upright, as RGBA; null where there is no browser, or it cannot decode the file either.
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
async function decodePicture(bytes) {
  if (typeof createImageBitmap === "undefined") return null;
  const bitmap = await createImageBitmap(new Blob([bytes])).catch(() => null);
  if (!bitmap) return null;
  const scale = Math.min(1, MAX_CANVAS_SIDE / Math.max(bitmap.width, bitmap.height));
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.max(1, Math.round(side * scale)));
  /** @type {OffscreenCanvas} */
  const canvas =
    typeof OffscreenCanvas === "undefined"
      ? Object.assign(Reflect.get(globalThis, "document").createElement("canvas"), { width, height })
      : new OffscreenCanvas(width, height);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.imageSmoothingQuality = "high";
  context.drawImage(bitmap, 0, 0, width, height);
  bitmap.close();
  return { pixels: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer), width, height };
}

/**
 * @param {Pool} pool
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {string} fileName
 * @param {ReadOptions} options
 * @returns {Promise<FileTensor | null>}
 */
export async function readPicture(pool, bytes, fileName, { maxSide, missing }) {
  const picture = await decodePicture(bytes);
  if (!picture) return null;
  const request = { ...picture, fileName, maxSide, missing };
  return pool.call("read.pixels", { request, transfer: [picture.pixels.buffer], full: true });
}
