// A variable's modes, labels and axis of times, from its dimensions and coordinates.
import { LIMITS } from "../catalogue.js";
import { shortest, unpack } from "./packing.js";
import { asDates } from "./times.js";
import { product } from "./variable.js";

/** @import { Note } from "../../modewise.js" */
/** @import { Dimension, Entry, Variable } from "./variable.js" */

const XARRAY_UNNAMED = "__xarray_dataarray_variable__";
const MAX_LABEL_BYTES = 2 ** 24;
/** The attributes by which a variable names those that only describe it. */
const DESCRIBED_BY = ["coordinates", "bounds", "climatology"];

/** NetCDF-4 puts a prefix before the name of a variable that shares it with a dimension. */
export const baseName = (/** @type {string} */ path) => path.replace(/.*\/(_nc4_non_coord_)?/, "");
/** @type {(variable: Variable, name: string) => string} */
const textOf = (variable, name) => String(variable.attribute(name)[0] ?? "");
/** @type {(variable: Variable, name: string) => string[]} */
const namedBy = (variable, name) => (textOf(variable, name).match(/\S+/g) ?? []).map(baseName);
const countsTime = (/** @type {Variable} */ variable) => / since /i.test(textOf(variable, "units"));

/**
 * Ranks cell bounds and maps of latitude as the axes that they are, so that they do not rival the data.
 * @param {Entry[]} entries
 */
export function demoteCoordinates(entries) {
  const variables = entries.flatMap(({ variable }) => (variable?.inNetCDF ? variable : []));
  const names = new Set(variables.flatMap((variable) => DESCRIBED_BY.flatMap((name) => namedBy(variable, name))));
  for (const entry of entries) if (names.has(baseName(entry.name))) entry.order = Math.min(entry.order, 1);
}

/**
 * What labels a dimension: names that the file marks as such, its coordinate variable, or else another coordinate.
 * @param {Dimension} dimension
 * @param {number} length
 * @param {Variable} data
 * @param {Variable[]} variables
 */
function coordinateOf({ path }, length, data, variables) {
  const along = variables.filter(
    (each) =>
      each !== data &&
      each.shape[0] === length &&
      each.shape.length <= (each.kind === "text" && each.size === 1 ? 2 : 1) &&
      each.size * product(each.shape) <= MAX_LABEL_BYTES &&
      each.dimensions()[0].path === path,
  );
  const auxiliary = along.filter((each) => namedBy(data, "coordinates").includes(baseName(each.path)));
  const isText = (/** @type {Variable} */ each) => each.kind === "text";
  return (
    along.find((each) => each.path === path) ??
    along.find((each) => textOf(each, "cf_role").endsWith("_id")) ??
    auxiliary.find(countsTime) ??
    auxiliary.find(isText) ??
    along.find((each) => isText(each) && /name|id$/i.test(each.path))
  );
}

/**
 * @param {string} name
 * @param {Variable | undefined} coordinate
 * @param {Note[]} notes
 * @returns {{ labels: string[], time?: { at?: number[], dated: boolean } }}
 */
function describeAxis(name, coordinate, notes) {
  const isTime = /^time$/i.test(name) || (coordinate && (countsTime(coordinate) || textOf(coordinate, "axis") === "T"));
  if (coordinate?.kind === "text") return { labels: coordinate.texts().map((text) => text.trim()) };
  const values = coordinate ? [...unpack(coordinate, [])] : [NaN];
  if (!coordinate || !values.every(Number.isFinite)) return { labels: [], time: isTime ? { dated: false } : undefined };
  if (!isTime) return { labels: values.map(shortest) };

  const [units, calendar] = [textOf(coordinate, "units"), textOf(coordinate, "calendar") || "standard"];
  const dates = asDates(values, units, calendar);
  if (units && (!dates || !/standard|gregorian/i.test(calendar))) {
    const message = dates
      ? `The dates of ${JSON.stringify(name)} are those of the file's calendar, ${JSON.stringify(calendar)}.`
      : `The labels of ${JSON.stringify(name)} count ${JSON.stringify(units.slice(0, 80))}, and were not turned into dates.`;
    notes.push({ code: "time-units", message });
  }
  const { labels, at } = dates ?? { labels: values.map(shortest), at: values };
  return { labels, time: new Set(at).size === at.length ? { at, dated: Boolean(dates) } : { dated: false } };
}

/**
 * @param {Variable} data
 * @param {Entry[]} entries All that the file holds.
 * @param {Note[]} notes
 */
export function describeModes(data, entries, notes) {
  const valueName = baseName(data.path) === XARRAY_UNNAMED ? "" : baseName(data.path);
  const dimensions = data.dimensions();
  if (!dimensions.some(({ name }) => name)) return { valueName };
  const variables = entries.flatMap(({ variable }) => variable ?? []);
  const axes = dimensions.map((dimension, k) => {
    const isLabelled = dimension.path !== "" && data.shape[k] <= LIMITS.maxSize;
    return describeAxis(
      dimension.name,
      isLabelled ? coordinateOf(dimension, data.shape[k], data, variables) : undefined,
      notes,
    );
  });
  const mode = axes.findIndex(({ time }, k) => time && data.shape[k] > 1);
  return {
    valueName,
    modes: dimensions.map(({ name }, k) => name || `mode ${k + 1}`),
    labels: axes.map(({ labels }) => labels),
    time: mode < 0 ? undefined : { mode, ...axes[mode].time },
  };
}

/**
 * A mask that lacks some of the data's dimensions gets the size 1 in their places, so that equal sizes cannot mislead.
 * @param {Variable} mask
 * @param {Variable} data
 */
export function shapeBeside(mask, data) {
  const [own, all] = [mask, data].map((variable) => variable.dimensions().map(({ path }) => path));
  const isPart = !own.includes("") && `${all.filter((path) => own.includes(path))}` === `${own}`;
  return isPart ? all.map((path, k) => (own.includes(path) ? data.shape[k] : 1)) : mask.shape;
}
