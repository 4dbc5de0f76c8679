// What a plot shows. Every other part of the plotter is a function of this.

import { formatNumber } from "../format.js";

/**
 * @typedef {object} Axis
 * @property {string} label
 * @property {boolean} [log]
 * @property {number} [min] An end that is left out follows the data.
 * @property {number} [max]
 * @property {boolean} [integer] Ticks fall on whole numbers.
 * @property {number[]} [ticks]
 * @property {(value: number) => string} [format]
 */

/** @typedef {ArrayLike<number | null | undefined>} Values A value that is absent leaves a gap. */

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {string} [key] Series of one key are singled out together. By default it is the label.
 * @property {string} colour A token of css/base.css, such as "--rgd".
 * @property {number[]} [dash] In line widths.
 * @property {Values} x
 * @property {Values} y
 * @property {Values} [low] With `high`, an interval about each point.
 * @property {Values} [high]
 * @property {"band" | "bars"} [interval] A band by default.
 * @property {"line" | "points" | "both"} [mark] A line by default.
 * @property {keyof typeof import("./markers.js").MARKERS} [marker] The shape of the points.
 * @property {number} [nudge] Pixels by which it is drawn to the right, so that it hides no series at the same x.
 * @property {string} [tag] A few words written at the curve's end.
 * @property {Values} [cells] Makes a map: the cell about each point is shaded by this value, from 0 to 1.
 * @property {boolean} [head] Marks the last point, where a live curve grows.
 * @property {boolean} [faint]
 * @property {boolean} [thin]
 * @property {boolean} [unlisted] Left out of the legend.
 * @property {string[]} [notes] Words for each point, in the readout and the table.
 */

/** @typedef {{ axis: "x" | "y", at: number, label?: string, below?: boolean }} Rule A reference line. A level one's label is above its right end, or below its left. */

/**
 * @typedef {object} Model
 * @property {string} title Heads the table and the picture, and names the plot for a screen reader.
 * @property {Axis} x
 * @property {Axis} y
 * @property {Series[]} series
 * @property {Rule[]} [rules]
 * @property {{ x: number[], y: number[] }[]} [contours] Faint lines behind the series. They have no values to read.
 * @property {string} [filePrefix] Starts the name of a saved picture.
 * @property {string} [summary] By default, where each series starts and ends.
 * @property {string} [singled] The key of the series that stand out. The plot sets it from its legend.
 */

/** @typedef {{ series: Series, index: number, x: number, y: number }} Point */

/**
 * @param {Series} series
 * @returns {Point[]} Those that have both coordinates.
 */
export function pointsOf(series) {
  const points = [];
  for (let index = 0; index < series.x.length; index++) {
    const x = series.x[index] ?? Number.NaN;
    const y = series.y[index] ?? Number.NaN;
    if (Number.isFinite(x) && Number.isFinite(y)) points.push({ series, index, x, y });
  }
  return points;
}

/** @param {{ label: string, key?: string }} series */
export function keyOf({ key, label }) {
  return key ?? label;
}

/**
 * The series that are singled out, or else all.
 * @param {Model} model
 */
export function seriesInFront({ series, singled }) {
  const chosen = series.filter((each) => keyOf(each) === singled);
  return chosen.length > 0 ? chosen : series;
}

/**
 * Where a point is drawn, in pixels.
 * @param {import("./axes.js").Frame} frame
 * @param {Point} point
 */
export function placeOf(frame, { series, x, y }) {
  return { x: frame.toX(x) + (series.nudge ?? 0), y: frame.toY(y) };
}

/**
 * @param {Axis} axis
 * @param {number} value
 */
export function formatOn(axis, value) {
  return (axis.format ?? formatNumber)(value);
}

/**
 * A point's value in words, with its interval and its note.
 * @param {Model} model
 * @param {Point} point
 */
export function describePoint(model, { series, index, y }) {
  const low = series.low?.[index];
  const high = series.high?.[index];
  const interval = low != null && high != null ? ` (${formatOn(model.y, low)} to ${formatOn(model.y, high)})` : "";
  const note = series.notes?.[index] ?? (series.cells && formatNumber(series.cells[index]));
  const value = `${series.cells ? `${model.y.label} ` : ""}${formatOn(model.y, y)}${interval}`;
  return note ? `${value}: ${note}` : value;
}

/** @param {Model} model */
export function summarize(model) {
  if (model.summary) return model.summary;
  const sentences = model.series.flatMap((series) => {
    const points = pointsOf(series);
    const [first, last] = [points[0], points.at(-1)];
    if (!first || !last) return [];
    if (series.cells) return [`${series.label}: ${points.length} cells.`];
    const [from, to] = [first, last].map(({ x, y }) => `${formatOn(model.y, y)} at ${formatOn(model.x, x)}`);
    return [`${series.label}: from ${from} to ${to}.`];
  });
  return [`${model.y.label} against ${model.x.label}.`, ...sentences].join(" ");
}
