// Checks what only JavaScript can get wrong, and copies it. Go checks what the values mean.
import { fail, megabytes } from "./errors.js";

const ADDRESSABLE_BYTES = 2 ** 32;
const MAX_DEPTH = 16;

/** Unlike instanceof, this knows values from other frames. */
export const classOf = (/** @type {unknown} */ value) => Object.prototype.toString.call(value).slice(8, -1);

/** @param {unknown} value */
function describe(value) {
  if (value === null || value === undefined || typeof value === "number") return String(value);
  const kind = classOf(value);
  return `${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind}`;
}

/**
 * @param {boolean} holds
 * @param {string} name
 * @param {string} wanted
 * @param {unknown} value
 * @returns {asserts holds}
 */
export function expect(holds, name, wanted, value) {
  if (!holds) throw fail("bad-argument", `${name} must be ${wanted}, not ${describe(value)}.`);
}

const isString = (/** @type {unknown} */ value) => typeof value === "string";
export const isNames = (/** @type {unknown} */ value) => Array.isArray(value) && value.every(isString);
const isNumbers = (/** @type {any} */ value) =>
  classOf(value).endsWith("Array") && Array.from(value).every((item) => typeof item === "number");

/** @typedef {[wanted: string, holds: (value: any) => boolean]} Rule */
/** @type {Rule} */
const NAME = ["a name", isString];
/** @type {Rule} */
const SWITCH = ["true or false", (value) => typeof value === "boolean"];
/** @type {Rule} */
const POSITIVE_WHOLE = ["a whole number from 1", (value) => Number.isSafeInteger(value) && value >= 1];
/** @type {Rule} */
const CALLBACK = ["a function", (value) => typeof value === "function"];
/** @type {Rule} */
const FINITE = ["a finite number", Number.isFinite];
/** @type {Rule} */
const MODE = [
  'a mode\'s name, its number from 0, or "none"',
  (value) => isString(value) || Number.isSafeInteger(value),
];

const isColumns = (/** @type {unknown} */ value) =>
  Array.isArray(value) && value.every((item) => isString(item) || typeof item === "number");
/** @type {Rule} */
const COLUMNS = ["a column's name or number, or a list of them", (value) => isColumns([value].flat())];
/** @type {Rule} */
const LINES = ["a list of lines' numbers", (value) => Array.isArray(value) && value.every(Number.isSafeInteger)];

const isBounds = (/** @type {unknown} */ value) =>
  classOf(value) === "Object" &&
  Object.entries(Object(value)).every(([key, bound]) => ["min", "max"].includes(key) && Number.isFinite(bound ?? 0));

/** @type {Record<string, Rule>} */
const OPTIONS = {
  addRows: SWITCH,
  array: NAME,
  assets: ["an address", (value) => isString(value) || classOf(value) === "URL"],
  bounds: [
    "an object such as { pH: { min: 0, max: 14 } }",
    (value) => classOf(value) === "Object" && Object.values(value).every(isBounds),
  ],
  count: POSITIVE_WHOLE,
  full: SWITCH,
  header: LINES,
  keep: LINES,
  labels: COLUMNS,
  layout: ['"long", "wide" or "matrix"', isString],
  mask: NAME,
  max: FINITE,
  maxGap: POSITIVE_WHOLE,
  maxSide: POSITIVE_WHOLE,
  milliseconds: ["a number from 0", (value) => typeof value === "number" && value >= 0],
  min: FINITE,
  missing: ['a list such as [-9999, "n.d."]', (value) => isNumbers(value) || isColumns(value)],
  onProgress: CALLBACK,
  onStep: CALLBACK,
  seed: ["a whole number from 0", (value) => Number.isSafeInteger(value) && value >= 0],
  sheet: NAME,
  signal: ["an AbortSignal, such as controller.signal", (value) => typeof value.throwIfAborted === "function"],
  simd: SWITCH,
  skip: LINES,
  stepScale: FINITE,
  time: COLUMNS,
  timeMode: MODE,
  transparent: ['"white" or "missing"', isString],
  truth: SWITCH,
  unlisted: ['"zero" or "missing"', isString],
  values: COLUMNS,
  variables: MODE,
  weights: ["a list of numbers, one for each block", isNumbers],
};

/**
 * A misspelt option would otherwise be ignored in silence. null counts as left out.
 * @template {object} T
 * @param {string} call
 * @param {T | null | undefined} options
 * @param {(keyof T & string)[]} known
 * @returns {{ [Key in keyof T]?: NonNullable<T[Key]> }}
 */
export function checkOptions(call, options, known) {
  const list = known.join(", ");
  expect(classOf(options ?? {}) === "Object", `The options of ${call}`, `an object with any of ${list}`, options);
  const given = Object.entries(options ?? {}).filter(([, value]) => value !== undefined && value !== null);
  for (const [name, value] of given) {
    if (!known.some((key) => key === name))
      throw fail("bad-argument", `${call} has no option "${name}"; it takes ${list}.`);
    if (OPTIONS[name]) expect(OPTIONS[name][1](value), name, OPTIONS[name][0], value);
  }
  return /** @type {any} */ (Object.fromEntries(given));
}

/** @param {unknown} bytes */
export function checkBudget(bytes) {
  const wanted = `a number of bytes from 1 to ${ADDRESSABLE_BYTES}, the 4 GiB that WebAssembly can address`;
  expect(typeof bytes === "number" && bytes >= 1 && bytes <= ADDRESSABLE_BYTES, "memoryBudget", wanted, bytes);
  return Math.floor(bytes);
}

/**
 * Copies settings as JSON holds them. JSON.stringify would turn NaN into null, and drop a function.
 * @param {unknown} value
 * @param {string} key
 * @returns {any}
 */
export function copySettings(value, key, depth = 0) {
  const refuse = (/** @type {string} */ problem, at = key) =>
    fail("bad-argument", `${at} ${problem}.`, { key: at.replace(/\[.*/, "") });
  if (depth > MAX_DEPTH) throw refuse("is nested too deeply, or holds itself", key.replace(/[.[].*/, ""));
  const plain = typeof value === "bigint" ? Number(value) : value;
  if (typeof value === "bigint" && !Number.isSafeInteger(plain)) throw refuse(`must be below 2^53, not ${value}`);
  if (typeof plain === "number" && !Number.isFinite(plain)) throw refuse(`must be a finite number, not ${plain}`);
  if (plain === null || ["number", "string", "boolean"].includes(typeof plain)) return plain;
  if (classOf(plain).endsWith("Array")) {
    return Array.from(/** @type {unknown[]} */ (plain), (item, i) => copySettings(item, `${key}[${i}]`, depth + 1));
  }
  if (classOf(plain) !== "Object") throw refuse(`cannot be ${describe(plain)}; give a number, a string or a list`);
  return Object.fromEntries(
    Object.entries(/** @type {object} */ (plain))
      .filter(([, item]) => item !== undefined)
      .map(([name, item]) => [name, copySettings(item, key ? `${key}.${name}` : name, depth + 1)]),
  );
}

/** @param {unknown} spec */
export function copySpec(spec) {
  expect(classOf(spec) === "Object", "The spec", "an object such as { shape: [20, 20, 20], rank: 3 }", spec);
  return copySettings(spec, "");
}

/**
 * @param {unknown} list
 * @param {string} name
 * @param {number} least
 * @returns {number[]}
 */
export function copyIntegers(list, name, least) {
  expect(classOf(list).endsWith("Array"), name, "a list of whole numbers", list);
  const numbers = copySettings(list, name);
  for (const [i, number] of numbers.entries()) {
    expect(Number.isSafeInteger(number) && number >= least, `${name}[${i}]`, `a whole number from ${least}`, number);
  }
  return numbers;
}

/**
 * @param {string} name
 * @param {number} size
 * @param {number} budget
 */
export function checkFits(name, size, budget) {
  if (size <= budget) return;
  const message = `${name} takes ${megabytes(size)} of memory, and the memory budget is ${megabytes(budget)}; raise it.`;
  throw fail("over-budget", message, { needed: size, budget });
}

/**
 * @param {import("../modewise.js").Data} tensor
 * @param {string} name
 * @param {number} budget
 */
export function copyTensor(tensor, name, budget) {
  expect(classOf(tensor) === "Object", name, "a tensor, { shape, data }, such as read makes of a file", tensor);
  if ("bundle" in tensor) throw fail("bad-argument", `${name} must be a tensor; a bundle holds only measurements.`);
  const shape = copyIntegers(tensor.shape, `${name}.shape`, 1);
  const { data } = tensor;
  expect(classOf(data) === "Float64Array", `${name}.data`, "a Float64Array (Float64Array.from makes one)", data);
  const entries = shape.reduce((product, size) => product * size, 1);
  if (data.length !== entries) {
    throw fail(
      "bad-argument",
      `${name}.data holds ${data.length} numbers, but the shape ${shape.join("×")} needs ${entries}.`,
    );
  }
  checkFits(name, data.byteLength, budget);
  return { shape, data: new Float64Array(data) };
}

/**
 * The core and factors of a result, or of a file that holds one.
 * @param {import("../modewise.js").Factored} tucker
 * @param {string} name
 * @param {number} budget
 */
export function copyTucker(tucker, name, budget) {
  const { core, factors } = /** @type {Partial<import("../modewise.js").Tucker>} */ (tucker ?? {});
  const wanted = "what solve or run.result gave, or a stored result that read opened";
  expect(core !== undefined && Array.isArray(factors), name, wanted, tucker);
  return {
    core: copyTensor(core, `${name}.core`, budget),
    factors: factors.map((factor, k) => copyTensor(factor, `${name}.factors[${k}]`, budget)),
  };
}

/** @type {(start: import("../modewise.js").Factored | undefined, budget: number) => import("../modewise.js").Tucker | undefined} */
export const copyStart = (start, budget) => (start === undefined ? start : copyTucker(start, "start", budget));

/**
 * The names that a file gave its modes and their indices, where it gave any.
 * @param {any} data
 * @returns {{ modes?: string[], labels?: string[][] }}
 */
export function copyNames(data) {
  const [modes, labels] = [data?.modes ?? undefined, data?.labels ?? undefined];
  expect(modes === undefined || isNames(modes), "data.modes", "a list of names", modes);
  const isLabelled = Array.isArray(labels) && labels.every(isNames);
  expect(labels === undefined || isLabelled, "data.labels", "a list of strings for each mode", labels);
  return copySettings({ modes, labels }, "data");
}

/**
 * @param {Uint8Array | ArrayBuffer} file
 * @param {number} budget
 * @param {number} maxBytes
 */
export function copyFile(file, budget, maxBytes) {
  expect(["Uint8Array", "ArrayBuffer"].includes(classOf(file)), "A file's content", "a Uint8Array", file);
  if (file.byteLength > maxBytes) {
    const message = `The file is ${megabytes(file.byteLength)}, and ${megabytes(maxBytes)} is the most; save a part of it.`;
    throw fail("too-large", message, { size: file.byteLength, most: maxBytes });
  }
  checkFits("The file", file.byteLength, budget);
  // Not file.slice(): a Node.js Buffer's is a view.
  return new Uint8Array(ArrayBuffer.isView(file) ? file : new Uint8Array(file));
}

/**
 * A spec with its data as wasm/problem.go takes them, copied now so that the caller may reuse them at once.
 * @param {unknown} spec
 * @param {import("../modewise.js").Data | undefined} data
 * @param {number} budget
 * @returns {import("./pool.js").Job}
 */
export function copyJob(spec, data, budget) {
  const request = { spec: copySpec(spec) };
  if (data === undefined) return { request };
  if (typeof data === "object" && "bundle" in data) {
    const bundle = copyFile(data.bytes, budget, Infinity);
    return { request: { ...request, bundle }, transfer: [bundle.buffer], full: true };
  }
  const tensor = copyTensor(data, "data", budget);
  const picture = "picture" in data && data.picture === true;
  return { request: { ...request, tensor, picture, ...copyNames(data) }, transfer: [tensor.data.buffer], full: true };
}
