// What a stored number stands for, by sections 2.5.1 and 8.1 of the CF conventions: gaps, valid ranges and packing.
import { fail } from "../errors.js";

/** @import { Note } from "../../modewise.js" */
/** @import { Variable } from "./variable.js" */

/** What NetCDF leaves in entries that were never written, by an element's bytes. Any single byte counts as a value. */
const DEFAULT_FILLS = /** @type {Record<string, Record<number, number>>} */ ({
  float: { 4: 9.969209968386869e36, 8: 9.969209968386869e36 },
  signed: { 2: -32767, 4: -2147483647, 8: -(2 ** 63) },
  unsigned: { 2: 65535, 4: 4294967295, 8: 2 ** 64 },
});

/** @param {number} value Written as 0.1 also where it was a float32. */
export function shortest(value) {
  if (Math.fround(value) !== value || Number.isInteger(value)) return String(value);
  const near = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return String(near.find((candidate) => Math.fround(candidate) === value) ?? value);
}

/**
 * Some programs write an attribute's numbers as text.
 * @type {(variable: Variable, name: string) => number[]}
 */
const numbersIn = (variable, name) =>
  variable.attribute(name).flatMap((value) => (String(value).match(/[^\s,]+/g) ?? []).map(Number));

/**
 * An attribute without which the values would be wrong.
 * @param {Variable} variable
 * @param {string} name
 * @param {number} count
 */
function declared(variable, name, count) {
  const numbers = numbersIn(variable, name);
  if (numbers.length === 0 || (numbers.length === count && !numbers.some(Number.isNaN))) return numbers;
  const given = JSON.stringify(variable.attribute(name).join(", ").slice(0, 40));
  const wanted = count === 1 ? "one number" : "two numbers";
  throw fail(
    "damaged",
    `the ${name} of ${JSON.stringify(variable.path)} is ${given}, and must be ${wanted}: correct it`,
  );
}

/** @param {Variable} variable */
function packingOf(variable) {
  const { kind, size } = variable;
  const wraps = kind === "signed" && /^true$/i.test(variable.attribute("_Unsigned")[0]);
  /** A float32 variable's attributes are often written as float64. */
  const asStored = (/** @type {number} */ number) =>
    kind === "float" && size === 4 ? Math.fround(number) : wraps && number < 0 ? number + 2 ** (8 * size) : number;
  const [scale = 1] = declared(variable, "scale_factor", 1);
  const [offset = 0] = declared(variable, "add_offset", 1);
  const isPacked = scale !== 1 || offset !== 0;

  const [fill = variable.inNetCDF ? DEFAULT_FILLS[kind][size] : undefined] = numbersIn(variable, "_FillValue");
  const fills = [fill ?? NaN, ...numbersIn(variable, "missing_value")].filter((each) => !Number.isNaN(each));

  const [least = declared(variable, "valid_min", 1)[0], most = declared(variable, "valid_max", 1)[0]] = declared(
    variable,
    "valid_range",
    2,
  );
  const range = [least ?? -Infinity, most ?? Infinity];
  // The range is one of stored numbers. But older files, such as NCEP's, give it in floats and in the values' units.
  const isUnpacked =
    isPacked && kind !== "float" && ["valid_range", "valid_min", "valid_max"].some(variable.isFloatAttribute);
  const valid = isUnpacked
    ? range.map((bound) => Math.round((bound - offset) / scale)).sort((a, b) => a - b)
    : range.map((bound) => (Number.isFinite(bound) ? asStored(bound) : bound));
  return { scale, offset, isPacked, wraps, asStored, fills: new Set(fills.map(asStored)), valid };
}

/**
 * The values that a variable stands for, with NaN in its gaps.
 * @param {Variable} variable
 * @param {Note[]} notes
 */
export function unpack(variable, notes) {
  const { scale, offset, isPacked, asStored, fills, valid } = packingOf(variable);
  const [least, most] = valid;
  const numbers = variable.numbers();
  let [count, invalid] = [0, 0];
  for (let i = 0; i < numbers.length; i++) {
    const stored = asStored(numbers[i]);
    numbers[i] = NaN;
    if (fills.has(stored)) count++;
    else if (stored < least || stored > most) invalid++;
    else numbers[i] = isPacked ? stored * scale + offset : stored;
  }
  if (count > 0) {
    const message = `The entries that hold the file's fill value, ${count} in all, are read as missing.`;
    notes.push({ code: "fill-value", message, count });
  }
  if (invalid > 0) {
    const [from, to] = valid.map((bound) => Number((bound * scale + offset).toPrecision(6))).sort((a, b) => a - b);
    const message = `The entries outside the file's valid range of ${from} to ${to}, ${invalid} in all, are read as missing.`;
    notes.push({ code: "valid-range", message, count: invalid });
  }
  if (isPacked) {
    const message = `The stored numbers were multiplied by ${shortest(scale)} and ${shortest(offset)} was added, as the file says.`;
    notes.push({ code: "scale-and-offset", message, scale, offset });
  }
  return numbers;
}

/**
 * Turns values, in place, into the nearest stored numbers that `unpack` will not take for gaps.
 * @param {Variable} variable
 * @param {Float64Array} values
 */
export function pack(variable, values) {
  const { scale, offset, wraps, fills, valid } = packingOf(variable);
  const [isFloat, span] = [variable.kind === "float", 2 ** (8 * variable.size)];
  const lowest = variable.kind === "signed" && !wraps ? -span / 2 : 0;
  const [least, most] = isFloat
    ? valid
    : [Math.max(Math.ceil(valid[0]), lowest), Math.min(Math.floor(valid[1]), lowest + span - 1)];
  for (let i = 0; i < values.length; i++) {
    const exact = (values[i] - offset) / scale;
    let stored = Math.min(Math.max(isFloat ? exact : Math.round(exact), least), most);
    const step = (stored === most ? -1 : 1) * (isFloat ? Math.abs(stored) * 2 ** -22 || 2 ** -100 : 1);
    for (let tries = fills.size; tries > 0 && fills.has(stored); tries--) stored += step;
    values[i] = stored;
  }
  return values;
}
