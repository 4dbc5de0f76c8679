// A dataset's numbers as float64, after checking what that will cost; and its attributes.
import { Module } from "../../vendor/h5wasm/hdf5_hl.js";
import { fail } from "../errors.js";
import { checkRoom, grid, product } from "../grids/variable.js";
import { unusualLayout } from "./datatype.js";

/** @import { Dataset, Group, Metadata } from "../../vendor/h5wasm/hdf5_hl.js" */
/** @import { Space } from "./datatype.js" */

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
 * @param {Pick<Metadata, "type" | "size" | "signed">} metadata
 * @returns {(new (buffer: ArrayBuffer, offset: number, length: number) => Record<number, number | bigint>) | undefined}
 */
export function viewOf({ type, size, signed }) {
  if (type === TYPES.float) return { 1: Uint8Array, 2: Uint16Array, 4: Float32Array, 8: Float64Array }[size];
  if (![TYPES.integer, TYPES.bits, TYPES.enumeration, TYPES.string].includes(type)) return undefined;
  if (signed) return { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array }[size];
  return { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array }[size];
}

/** @type {(shape: number[], chunks: number[]) => number} */
const countChunks = (shape, chunks) => product(shape.map((size, axis) => Math.ceil(size / chunks[axis])));

/**
 * Refuses, from the headers alone, arrays that would take too much memory or time.
 * @param {{ name: string, shape: number[], dataset: Dataset }[]} arrays
 * @param {number} fileBytes
 * @param {number} budget
 * @returns {number} Their bytes as float64.
 */
export function checkReadable(arrays, fileBytes, budget) {
  let unpacked = 0;
  for (const { name, shape, dataset } of arrays) {
    const { chunks, size } = dataset.metadata;
    const subject = `the array ${JSON.stringify(name)}`;
    // A chunk is unpacked whole, and may be larger than its array.
    unpacked += Math.max(8 * product(shape), size * product(chunks ?? []));
    checkRoom(name, unpacked, fileBytes, Infinity);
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
  checkRoom(arrays[0].name, unpacked, fileBytes, budget);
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
 * Reads a dataset a slab at a time.
 * @param {Dataset} dataset
 * @param {number[]} shape At least the dataset's own.
 * @param {NonNullable<ReturnType<typeof viewOf>>} View
 * @param {(elements: Record<number, number | bigint>, from: number, to: number, count: number) => void} visit
 *   Gets each row: where it begins in the slab, and in the whole of `shape`.
 * @param {boolean} [writeBack]
 */
function eachRow(dataset, shape, View, visit, writeBack = false) {
  const { metadata, file_id: file, path } = dataset;
  const stored = metadata.shape ?? [];
  const slab = slabShape(stored, metadata);
  const address = Module._malloc(metadata.size * product(slab)) >>> 0;
  if (address === 0) throw new RangeError("out of memory");

  for (const corner of grid(stored, slab)) {
    const count = slab.map((length, axis) => Math.min(length, stored[axis] - corner[axis]));
    const place = /** @type {const} */ ([
      file,
      path,
      count.map(BigInt),
      corner.map(BigInt),
      count.map(() => 1n),
      BigInt(address),
    ]);
    Module.get_dataset_data(...place);
    const elements = new View(Module.HEAPU8.buffer, address, product(count));
    const rowLength = count[count.length - 1];
    let from = 0;
    for (const row of grid(
      count,
      count.map((length, axis) => (axis === count.length - 1 ? length : 1)),
    )) {
      visit(
        elements,
        from,
        row.reduce((flat, index, axis) => flat * shape[axis] + corner[axis] + index, 0),
        rowLength,
      );
      from += rowLength;
    }
    if (writeBack) Module.set_dataset_data(...place);
  }
  Module._free(address);
}

/**
 * @param {Dataset} dataset One that `viewOf` knows.
 * @param {Space} space
 */
export function elementsOf(dataset, space) {
  const { metadata } = dataset;
  const decode = [TYPES.integer, TYPES.float].includes(metadata.type) ? unusualLayout(space, dataset) : undefined;
  if (decode && metadata.size > 4) {
    const message = `the array ${JSON.stringify(dataset.path)} holds numbers of a rare layout: save it as float64`;
    throw fail("unsupported-format", message);
  }
  const View = viewOf(decode ? { ...metadata, type: TYPES.integer, signed: false } : metadata);
  return { decode, View: /** @type {NonNullable<typeof View>} */ (View) };
}

/** @type {(dataset: Dataset, shape: number[], space: Space) => Float64Array<ArrayBuffer>} */
export function readNumbers(dataset, shape, space) {
  const { View, decode = Number } = elementsOf(dataset, space);
  const numbers = new Float64Array(product(shape)).fill(NaN);
  eachRow(dataset, shape, View, (elements, from, to, count) => {
    for (let i = 0; i < count; i++) numbers[to + i] = decode(Number(elements[from + i]));
  });
  return numbers;
}

/** @type {(dataset: Dataset, shape: number[], space: Space, numbers: Float64Array) => void} */
export function storeNumbers(dataset, shape, space, numbers) {
  const { View } = elementsOf(dataset, space);
  if (`${shape}` !== `${dataset.metadata.shape}`) dataset.resize(shape);
  /** @type {Parameters<typeof eachRow>[3]} */
  const patch = (elements, from, to, count) => {
    for (let i = 0; i < count; i++) {
      const number = numbers[to + i];
      if (!Number.isNaN(number)) elements[from + i] = typeof elements[0] === "bigint" ? BigInt(number) : number;
    }
  };
  eachRow(dataset, shape, View, patch, true);
}
