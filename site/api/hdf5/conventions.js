// What NetCDF-4 and the CF conventions say through attributes: fill values, packing, and the names of modes and indices.
import { Dataset } from "../../vendor/h5wasm/hdf5_hl.js";
import { LIMITS } from "../catalogue.js";
import { attribute, product, readNumbers, TYPES, viewOf } from "./numbers.js";

/** @import { Note } from "../../modewise.js" */

const BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable";
/** Put before the name of a variable that shares it with a dimension. */
const CLASH_PREFIX = "_nc4_non_coord_";
const XARRAY_UNNAMED = "__xarray_dataarray_variable__";
/** What NetCDF leaves in entries that were never written, by an element's bytes. Any single byte counts as a value. */
const DEFAULT_FILLS = /** @type {Record<string, Record<number, number>>} */ ({
  float: { 4: 9.969209968386869e36, 8: 9.969209968386869e36 },
  signed: { 2: -32767, 4: -2147483647, 8: -(2 ** 63) },
  unsigned: { 2: 65535, 4: 4294967295, 8: 2 ** 64 },
});
const MAX_LABEL_BYTES = 2 ** 24;
const MILLISECONDS = /** @type {Record<string, number>} */ ({ day: 864e5, hour: 36e5, minute: 6e4, second: 1e3 });

/** @param {Dataset} dataset */
export function isBareDimension(dataset) {
  return String(attribute(dataset, "NAME")[0]).startsWith(BARE_DIMENSION);
}

/** @param {Dataset} dataset */
function fillValues(dataset) {
  const { type, size, signed } = dataset.metadata;
  const numbers = (/** @type {string} */ name) => attribute(dataset, name).filter((value) => typeof value === "number");
  const declared = numbers("_FillValue");
  const isNetCDF = "_NCProperties" in dataset.root.attrs || "_Netcdf4Coordinates" in dataset.attrs;
  const usual = DEFAULT_FILLS[type === TYPES.float ? "float" : signed ? "signed" : "unsigned"][size];
  const fills = [...(declared.length === 0 && isNetCDF && usual ? [usual] : declared), ...numbers("missing_value")];
  // A float32 variable's missing_value is often written as a float64.
  return type === TYPES.float && size === 4 ? fills.map(Math.fround) : fills;
}

/**
 * Turns stored numbers into the values that they stand for, in place.
 * @param {Dataset} dataset
 * @param {Float64Array} numbers
 * @param {Note[]} notes
 */
export function unpack(dataset, numbers, notes) {
  const { type, size, signed } = dataset.metadata;
  const fills = new Set(fillValues(dataset).filter((fill) => !Number.isNaN(fill)));
  const [scale = 1] = attribute(dataset, "scale_factor").filter(Number.isFinite);
  const [offset = 0] = attribute(dataset, "add_offset").filter(Number.isFinite);
  const wraps = type === TYPES.integer && signed && /^true$/i.test(attribute(dataset, "_Unsigned")[0]);
  const wrap = wraps ? 2 ** (8 * size) : 0;
  const isPacked = scale !== 1 || offset !== 0;
  if (fills.size === 0 && !isPacked && !wraps) return;

  let count = 0;
  for (let i = 0; i < numbers.length; i++) {
    const stored = numbers[i];
    const isFill = fills.has(stored);
    if (isFill) count++;
    numbers[i] = isFill ? NaN : (stored < 0 ? stored + wrap : stored) * scale + offset;
  }
  if (count > 0) {
    const message = `The entries that hold the file's fill value, ${count} in all, are read as missing.`;
    notes.push({ code: "fill-value", message, count });
  }
  if (isPacked) {
    const message = `The stored numbers were multiplied by ${shortest(scale)} and ${shortest(offset)} was added, as the file says.`;
    notes.push({ code: "scale-and-offset", message, scale, offset });
  }
}

/** @param {number} value Written as 0.1 also where it was a float32. */
function shortest(value) {
  if (Math.fround(value) !== value || Number.isInteger(value)) return String(value);
  const near = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return String(near.find((candidate) => Math.fround(candidate) === value) ?? value);
}

/**
 * Dates for an axis in units such as "days since 2001-01-01", where its calendar is the one that Date keeps.
 * @param {Dataset} axis
 * @param {number[]} values
 */
function asDates(axis, values) {
  const units =
    /^(day|hour|minute|second)s? since (\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?):(\d\d?)(?::(\d\d?)(?:\.0*)?)?)?(?: ?Z| UTC|\+00:00)?$/;
  const [, unit, ...fields] = units.exec(String(attribute(axis, "units")[0]).trim()) ?? [];
  const [calendar = "standard"] = attribute(axis, "calendar");
  const [year, month, ...rest] = fields.map((field) => Number(field ?? 0));
  // Before 1583 the standard calendar is the Julian one.
  if (!unit || year < 1583 || !/^(standard|gregorian|proleptic_gregorian)$/i.test(calendar)) return undefined;
  const dates = values.map(
    (value) => new Date(Math.round(Date.UTC(year, month - 1, ...rest) + value * MILLISECONDS[unit])),
  );
  if (dates.some((date) => Number.isNaN(date.getTime()))) return undefined;
  const texts = dates.map((date) => date.toISOString());
  const needless = ["T00:00:00.000Z", ":00.000Z", ".000Z", "Z"].find((end) =>
    texts.every((text) => text.endsWith(end)),
  );
  return texts.map((text) => text.slice(0, -(needless ?? "Z").length).replace("T", " "));
}

/**
 * @param {Dataset} axis
 * @param {number} length
 * @returns {string[]} Empty where the axis names no index.
 */
function labelsOf(axis, length) {
  const { type, size, chunks } = axis.metadata;
  const shape = axis.metadata.shape ?? [];
  const bytes = size * Math.max(product(shape), product(chunks ?? []));
  if (shape[0] !== length || length > LIMITS.maxSize || bytes > MAX_LABEL_BYTES || isBareDimension(axis)) return [];
  if (type === TYPES.string) {
    /** @type {string[]} */
    const texts = axis.json_value;
    // The classic model keeps a string as a row of characters.
    const width = texts.length / length;
    return Array.from({ length }, (_, i) =>
      texts
        .slice(i * width, (i + 1) * width)
        .join("")
        .trim(),
    );
  }
  if (shape.length > 1 || !viewOf(axis.metadata)) return [];
  const values = readNumbers(axis);
  unpack(axis, values, []);
  return asDates(axis, [...values]) ?? [...values].map(shortest);
}

/** @param {Dataset} dataset */
export function describeModes(dataset) {
  const nameOf = (/** @type {Dataset} */ { path }) => path.slice(path.lastIndexOf("/") + 1).replace(CLASH_PREFIX, "");
  const valueName = nameOf(dataset) === XARRAY_UNNAMED ? "" : nameOf(dataset);
  const given = "DIMENSION_LABELS" in dataset.attrs ? dataset.get_dimension_labels() : [];
  const axes = (dataset.metadata.shape ?? []).map((length, k) => {
    const [path] = "DIMENSION_LIST" in dataset.attrs ? dataset.get_attached_scales(k) : [];
    const axis = path && dataset.root.get(path);
    if (!(axis instanceof Dataset)) return { name: given[k], labels: [] };
    return { name: given[k] || nameOf(axis), labels: labelsOf(axis, length) };
  });
  if (!axes.some(({ name }) => name)) return { valueName };
  return {
    valueName,
    modes: axes.map(({ name }, k) => name || `mode ${k + 1}`),
    labels: axes.map(({ labels }) => labels),
  };
}
