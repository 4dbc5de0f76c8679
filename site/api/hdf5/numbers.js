// A dataset's numbers as float64, after checking what that will cost; and its attributes.
import { Module } from "../../vendor/h5wasm/hdf5_hl.js";
import { LIMITS } from "../catalogue.js";
import { fail, megabytes } from "../errors.js";

/** @import { Dataset, Group, Metadata } from "../../vendor/h5wasm/hdf5_hl.js" */

/** HDF5's classes of type. */
export const TYPES = { integer: 0, float: 1, string: 3, bits: 4, compound: 6, reference: 7, enumeration: 8 };

/** Deflate, shuffle, Fletcher-32, szip, N-bit and scale-offset. The others are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;
/** The library is asked for about this much at a time, so that it never holds a copy of the whole array. */
const SLAB_BYTES = 2 ** 23;
/** It also keeps some kilobytes for each chunk of a request. */
const SLAB_CHUNKS = 2 ** 10;
/** Chunks that were never written take time but no room. This many are allowed beyond what the file could hold. */
const SPARE_CHUNKS = 2 ** 17;
const LEAST_CHUNK_BYTES = 8;
const MAX_ATTRIBUTE_BYTES = 2 ** 16;

export const product = (/** @type {number[]} */ sizes) => sizes.reduce((a, b) => a * b, 1);

/**
 * An attribute's values; none if it is absent, or is not a few numbers or strings.
 * @param {Dataset | Group} entity
 * @param {string} name
 * @returns {any[]}
 */
export function attribute(entity, name) {
  const { attrs } = entity;
  if (!Object.hasOwn(attrs, name)) return [];
  const { type, size, shape } = attrs[name].metadata;
  if (!shape || size * product(shape) > MAX_ATTRIBUTE_BYTES) return [];
  if (type === TYPES.float && size === 2) return []; // The library cannot convert it.
  return [TYPES.integer, TYPES.float, TYPES.string].includes(type) ? [attrs[name].json_value].flat() : [];
}

/**
 * The typed array that views a dataset's elements, if there is one.
 * @param {Metadata} metadata
 * @returns {(new (buffer: ArrayBuffer, offset: number, length: number) => ArrayLike<number | bigint>) | undefined}
 */
export function viewOf({ type, size, signed }) {
  if (type === TYPES.float) return { 2: Uint16Array, 4: Float32Array, 8: Float64Array }[size];
  if (![TYPES.integer, TYPES.bits, TYPES.enumeration].includes(type)) return undefined;
  if (signed) return { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array }[size];
  return { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array }[size];
}

/** @param {number | bigint} half The bits of a float16. */
function fromHalf(half) {
  const bits = Number(half);
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/** @type {(shape: number[], chunks: number[]) => number} */
const countChunks = (shape, chunks) => product(shape.map((size, axis) => Math.ceil(size / chunks[axis])));

/**
 * Refuses, from the headers alone, arrays that would take too much memory or time.
 * @param {{ name: string, dataset: Dataset }[]} arrays
 * @param {number} fileBytes
 * @param {number} budget
 * @returns {number} Their bytes as float64.
 */
export function checkReadable(arrays, fileBytes, budget) {
  let unpacked = 0;
  for (const { name, dataset } of arrays) {
    const { chunks, size } = dataset.metadata;
    const shape = dataset.metadata.shape ?? [];
    const subject = `the array ${JSON.stringify(name)}`;
    // A chunk is unpacked whole, and may be larger than its array.
    unpacked += Math.max(8 * product(shape), size * product(chunks ?? []));
    const most = LIMITS.maxUnpackedBytes;
    if (unpacked > most) {
      const message = `${subject} unpacks to ${megabytes(unpacked)}, and ${megabytes(most)} is the most: save a part of it`;
      throw fail("too-large", message, { size: unpacked, most });
    }
    if (chunks && countChunks(shape, chunks) > SPARE_CHUNKS + fileBytes / LEAST_CHUNK_BYTES) {
      throw fail(
        "too-large",
        `${subject} is stored in ${countChunks(shape, chunks)} chunks, most of them empty: save it in larger ones`,
      );
    }
    const plugIn = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (plugIn) {
      const filter = JSON.stringify(plugIn.name.slice(0, 40) || plugIn.id);
      throw fail(
        "unsupported-format",
        `${subject} is packed by the plug-in ${filter}: save it with gzip or no compression`,
      );
    }
  }
  const needed = fileBytes + unpacked;
  if (needed > budget) {
    const message = `reading it needs ${megabytes(needed)}, and the memory budget is ${megabytes(budget)}: raise the budget`;
    throw fail("over-budget", message, { needed, budget });
  }
  return unpacked;
}

/**
 * The largest block of whole chunks, grown from the last axis, that keeps to a slab's limits.
 * @param {number[]} shape
 * @param {Metadata} metadata
 */
function slabShape(shape, { chunks, size }) {
  const slab = shape.map((length, axis) => Math.min(length, chunks?.[axis] ?? 1));
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const room = Math.min(
      SLAB_BYTES / size / product(slab),
      chunks ? SLAB_CHUNKS / countChunks(slab, chunks) : Infinity,
    );
    slab[axis] = Math.min(shape[axis], slab[axis] * Math.max(1, Math.floor(room)));
  }
  return slab;
}

/**
 * Every index of a grid in row-major order. The one array is reused.
 * @param {number[]} ends
 * @param {number[]} steps
 */
function* grid(ends, steps) {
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

/** @param {Dataset} dataset One that `viewOf` knows, with at least one axis and one entry. */
export function readNumbers(dataset) {
  const { metadata } = dataset;
  const shape = metadata.shape ?? [];
  const View = /** @type {NonNullable<ReturnType<typeof viewOf>>} */ (viewOf(metadata));
  const convert = metadata.type === TYPES.float && metadata.size === 2 ? fromHalf : Number;
  const numbers = new Float64Array(product(shape));
  const slab = slabShape(shape, metadata);
  const address = Module._malloc(metadata.size * product(slab)) >>> 0;
  if (address === 0) throw new RangeError("out of memory");

  for (const corner of grid(shape, slab)) {
    const count = slab.map((length, axis) => Math.min(length, shape[axis] - corner[axis]));
    const ones = count.map(() => 1n);
    Module.get_dataset_data(
      dataset.file_id,
      dataset.path,
      count.map(BigInt),
      corner.map(BigInt),
      ones,
      BigInt(address),
    );
    const elements = new View(Module.HEAPU8.buffer, address, product(count));
    const rowLength = count[count.length - 1];
    let from = 0;
    for (const row of grid(
      count,
      count.map((length, axis) => (axis === count.length - 1 ? length : 1)),
    )) {
      const to = row.reduce((flat, index, axis) => flat * shape[axis] + corner[axis] + index, 0);
      for (let i = 0; i < rowLength; i++) numbers[to + i] = convert(elements[from++]);
    }
  }
  Module._free(address);
  return numbers;
}
