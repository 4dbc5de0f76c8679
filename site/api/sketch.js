// Feeds a sketch a piece at a time, so that no thread ever holds the file. Its counterpart is wasm/sketch.go.
import { Callbacks } from "./callbacks.js";
import { KEYS } from "./catalogue.js";
import { abortable, fail } from "./errors.js";
import { checkOptions, classOf, copyIntegers, expect } from "./input.js";

/** @import { Sketch, SketchOptions, Solver } from "../modewise.js" */
/**
 * A call that adds to the sketch, and the place of the file that it comes from.
 * @typedef {[name: string, request: { bytes?: Uint8Array<ArrayBuffer>, [field: string]: unknown }, file?: number]} Addition
 */

const PIECE_BYTES = 2 ** 22;
/** So many calls are sent ahead, so that the worker does not wait for the file. */
const AHEAD = 2;
const SOURCE = "a .npy file as a Blob, a stream or its bytes, or a list of those";

const isBlob = (/** @type {unknown} */ value) => ["Blob", "File"].includes(classOf(value));
const isBytes = (/** @type {unknown} */ value) => ["Uint8Array", "ArrayBuffer"].includes(classOf(value));
const isStream = (/** @type {any} */ value) => Boolean(value?.getReader ?? value?.[Symbol.asyncIterator]);

/** @param {Blob} blob */
async function* piecesOfBlob(blob) {
  for (let at = 0; at < blob.size; at += PIECE_BYTES) {
    yield new Uint8Array(await blob.slice(at, at + PIECE_BYTES).arrayBuffer());
  }
}

/**
 * Copies a stream's chunks into pieces of one size, since each piece costs a message and is handed over.
 * @param {any} stream
 * @param {AbortSignal} ended Closes the stream, even while it is being waited for.
 */
async function* piecesOfStream(stream, ended) {
  // Safari's streams have no iterator.
  const reader = stream.getReader?.();
  const chunks = reader ? { next: () => reader.read(), return: () => reader.cancel() } : stream[Symbol.asyncIterator]();
  ended.addEventListener("abort", () => Promise.resolve(chunks.return?.()).catch(() => {}));
  let [piece, filled] = [new Uint8Array(PIECE_BYTES), 0];
  for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
    expect(isBytes(next.value), "Each chunk of the stream", "a Uint8Array", next.value);
    for (let rest = ArrayBuffer.isView(next.value) ? next.value : new Uint8Array(next.value); rest.length > 0; ) {
      const taken = rest.subarray(0, PIECE_BYTES - filled);
      piece.set(taken, filled);
      [filled, rest] = [filled + taken.length, rest.subarray(taken.length)];
      if (filled < PIECE_BYTES) continue;
      yield piece;
      [piece, filled] = [new Uint8Array(PIECE_BYTES), 0];
    }
  }
  yield piece.subarray(0, filled);
}

/**
 * @param {any[]} files
 * @param {AbortSignal} ended
 * @returns {AsyncGenerator<Addition>}
 */
async function* feedOfFiles(files, ended) {
  for (const [place, file] of files.entries()) {
    for await (const bytes of isBlob(file) ? piecesOfBlob(file) : piecesOfStream(file, ended)) {
      yield ["sketch.write", { bytes }, place];
    }
    yield ["sketch.write", { ends: true }, place];
  }
}

/**
 * @param {import("./engine.js").Engine["call"]} call To a worker that has the full binary and nothing else to do.
 * @param {object} request What wasm/sketch.go begins with.
 * @param {AsyncIterable<Addition> | Iterable<Addition>} feed
 * @param {SketchOptions["onProgress"]} onProgress
 * @param {(error: Error, file: number) => Error} [blame] Names the file in which a fault was found.
 * @returns {Promise<Sketch>}
 */
export async function takeSketch(call, request, feed, onProgress, blame = (error) => error) {
  const callbacks = new Callbacks();
  const fault = new AbortController();
  const tell = (/** @type {number} */ done) => callbacks.tell(onProgress, { stage: "sketching", done });
  async function work() {
    await call("sketch.begin", request);
    tell(0);
    const sent = [];
    for await (const [name, fields, file = 0] of feed) {
      if (sent.length >= AHEAD) await sent.shift();
      fault.signal.throwIfAborted();
      const reply = call(name, fields, fields.bytes ? [fields.bytes.buffer] : []);
      sent.push(reply.then(tell, (error) => fault.abort(blame(error, file))));
    }
    await Promise.all(sent);
    fault.signal.throwIfAborted();
    const sketch = await call("sketch.finish");
    await callbacks.finish();
    return sketch;
  }
  // A fault is told at once, though the stream may have nothing more to give for a long time.
  return callbacks.during(abortable(work(), fault.signal));
}

/**
 * @param {import("./pool.js").Pool} pool
 * @param {Parameters<Solver["sketch"]>[0]} source
 * @param {Parameters<Solver["sketch"]>[1]} options
 */
export async function sketch(pool, source, options) {
  const known = /** @type {const} */ ([
    "size",
    "rank",
    "seed",
    "shape",
    "offset",
    "keepSlices",
    "onProgress",
    "signal",
  ]);
  const { size, rank, shape, onProgress, signal, ...counts } = checkOptions("sketch", options, [...known]);
  expect(Number.isFinite(size) || typeof size === "string", "size", 'bytes, or a text such as "640kB"', size);
  for (const [name, count] of Object.entries(counts)) {
    expect(Number.isSafeInteger(count) && count >= 0, name, "a whole number from 0", count);
  }
  const given = /** @type {any[]} */ (Array.isArray(source) ? source : [source]);
  const stray = given.findIndex((file) => !isBlob(file) && !isBytes(file) && !isStream(file));
  expect(stray < 0, "What is sketched", SOURCE, given[stray]);
  const files = given.map((file) => (isBytes(file) ? new Blob([file]) : file));
  const request = {
    seed: KEYS.seed?.default,
    ...counts,
    size,
    rank: rank === undefined ? null : copyIntegers(typeof rank === "number" ? [rank] : rank, "rank", 1),
    shape: shape === undefined ? null : copyIntegers(shape, "shape", 1),
    stacked: files.length > 1 ? files.length : 0,
  };
  /** @type {(error: Error & { code?: string }, index: number) => Error} */
  const blame = (error, index) => {
    if (["closed", "crashed"].includes(error.code ?? "")) return error;
    const file = files[index].name ?? (files.length > 1 ? `file ${index + 1}` : "the file");
    return fail(error.code ?? "failed", `cannot sketch ${file}: ${error.message}`, { ...error, index });
  };

  const engine = await pool.take({ request, full: true }, signal);
  const end = new AbortController();
  /** @type {typeof engine.call} After the end, the worker may serve another job. */
  const call = (...message) => (end.signal.aborted ? Promise.reject(end.signal.reason) : engine.call(...message));
  try {
    const taking = takeSketch(call, request, feedOfFiles(files, end.signal), onProgress, blame);
    return await abortable(abortable(taking, signal), pool.life);
  } finally {
    end.abort();
    pool.giveBack(engine);
  }
}

/** @type {Solver["exportSketch"]} */
export async function exportSketch(sketch) {
  const { bytes } = /** @type {Sketch} */ (sketch ?? {});
  expect(Object(sketch).sketch === true && isBytes(bytes), "sketch", "what solver.sketch gave", sketch);
  return new Uint8Array(bytes);
}
