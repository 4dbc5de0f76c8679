// The page's sentences and numbers. None of them speaks of methods.

import { counted, formatCount, formatNumber } from "../ui/format.js";

/** @import { FileTensor, FilledVariable, FillReport } from "../modewise.js" */

const MOST_NAMED = 3;
/** A saved picture has whole levels, so no fill is surer than this. */
const ROUNDING = 0.3;
const listing = new Intl.ListFormat("en-GB");

/** @param {number} value */
export const formatValue = (value) => formatNumber(value, 7);

/**
 * A fill, with no more digits than its interval leaves meaning to.
 * @param {number} value
 * @param {number} low NaN where there is no interval yet.
 * @param {number} high
 */
export function roundFill(value, low, high) {
  const width = high - low;
  if (!(width > 0)) return Number(value.toPrecision(Number.isNaN(width) ? 4 : 7));
  const step = 10 ** Math.floor(Math.log10(width) - 1);
  return Number((Math.round(value / step) * step).toPrecision(7));
}

/** @type {(value: number, low: number, high: number) => string} */
export function formatFill(value, low, high) {
  const [middle, from, to] = [value, low, high].map((each) => formatValue(roundFill(each, low, high)));
  return Number.isNaN(low) ? middle : `${middle} (${from} to ${to})`;
}

/**
 * A picture's values run from 0 to 1, and people know them from 0 to 255.
 * @param {FileTensor} data
 * @param {number | null} error
 */
export function formatError({ picture }, error) {
  if (error === null) return "–";
  return picture ? `±${formatNumber(Math.max(ROUNDING, 255 * error), 2)} of 255` : `±${formatNumber(error, 2)}`;
}

/**
 * In a picture, a gap is a pixel with all its colours.
 * @param {FileTensor} data
 * @param {number} entries
 */
export const gapsAmong = ({ picture, shape }, entries) => (picture ? Math.ceil(entries / (shape[2] ?? 1)) : entries);

/** @type {(data: FileTensor, entries: number) => string} */
export const countGaps = (data, entries) => counted(gapsAmong(data, entries), data.picture ? "pixel" : "gap");

/** @type {(data: FileTensor, variable: FilledVariable | undefined) => string} */
export const variableName = ({ picture, valueName }, variable) =>
  picture ? "colour" : variable?.name || valueName || "value";

/**
 * @param {FileTensor} data
 * @param {FillReport} report
 */
export function sumUp(data, { gaps, filled, variables }) {
  if (filled === 0)
    return gaps === 0 ? "There is no gap to fill." : `None of the ${countGaps(data, gaps)} could be filled.`;
  const left = gaps > filled ? ` and ${formatCount(gapsAmong(data, gaps - filled))} left unfilled` : "";
  const count = `${countGaps(data, filled)} filled${left}`;
  const touched = variables.filter((variable) => variable.filled > 0);
  const doubtful = touched.filter(({ trusted }) => !trusted);
  if (doubtful.length === touched.length) return `${count}, but do not rely on the fills.`;
  if (doubtful.length > 0) {
    const names = doubtful.map((variable) => variableName(data, variable));
    return `${count}; do not rely on the fills of ${names.length > MOST_NAMED ? `${names.length} variables` : listing.format(names)}.`;
  }
  const [first] = touched;
  const error = formatError(data, first.rmse);
  if (variables.length === 1) return `${count}${left ? "; the fills are" : ","} good to about ${error}.`;
  return `${count}; ${variableName(data, first)} is good to about ${error}.`;
}
