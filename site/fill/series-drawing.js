// Draws a stretch of one series. Where points outnumber pixels, each column of pixels shows their range.

import { drawAxes, hairline, layOut } from "../ui/plot/axes.js";
import { token } from "../ui/theme.js";
import { dateTicks } from "./dates.js";
import { rangeOf } from "./places.js";
import { formatValue } from "./words.js";

/** @import { Frame, Size } from "../ui/plot/axes.js" */
/** @typedef {CanvasRenderingContext2D} Context */

/**
 * All lists have an element for each point. `known` is NaN in the gaps, and `fills`, `low` and `high` outside them.
 * @typedef {object} Series
 * @property {string} name
 * @property {string} along
 * @property {"dates" | "numbers" | "labels"} scale Labels have no order, so their points are not joined.
 * @property {Float64Array} x Ascending. For labels it counts from 1.
 * @property {(point: number) => string} labelAt
 * @property {Float64Array} known
 * @property {Float64Array} fills
 * @property {Float64Array} low
 * @property {Float64Array} high
 * @property {Set<number>} outliers
 */

/** @typedef {{ from: number, to: number }} Stretch The first point and the one after the last. */

const BAND_OPACITY = 0.22;
const LABEL_LETTERS = 12;

/**
 * @param {Series} series
 * @param {Stretch} stretch
 * @param {Size} size
 * @returns {import("../ui/plot/model.js").Axis}
 */
function axisAlong({ along, scale, x, labelAt }, { from, to }, { width, em }) {
  const margin = (x[to - 1] - x[from]) / (2 * (to - from)) || 1;
  const axis = { label: along, min: x[from] - margin, max: x[to - 1] + margin };
  const room = Math.max(2, width / (6.5 * em) - 1);
  if (scale === "dates") return { ...axis, ...dateTicks(axis.min, axis.max, room) };
  if (scale === "numbers") return { ...axis, format: (at) => String(at) };
  const step = Math.ceil((to - from) / room);
  const ticks = Array.from({ length: Math.ceil((to - from) / step) }, (_, i) => x[from + i * step]);
  return { ...axis, ticks, format: (at) => labelAt(at - 1).slice(0, LABEL_LETTERS) };
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {Series} series
 * @param {Stretch} stretch
 */
function drawRanges(context, frame, { x, known, fills, low, high, scale }, { from, to }) {
  /** @type {[string, number, Float64Array, Float64Array][]} */
  const layers = [
    ["--filled", BAND_OPACITY, low, high],
    ["--known", 1, known, known],
    ["--filled", 1, fills, fills],
  ];
  const left = frame.toX(x[from]);
  const pixelsPerUnit = (frame.toX(x[to - 1]) - left) / (x[to - 1] - x[from]);
  for (const [colour, opacity, lows, highs] of layers) {
    context.fillStyle = token(colour);
    for (let i = from; i < to; ) {
      const column = Math.floor(frame.toX(x[i]));
      // A column starts from the point before it, so that a curve has no breaks.
      const first = scale === "labels" ? i : Math.max(from, i - 1);
      const [start, edge] = [i, x[from] + (column + 1 - left) / pixelsPerUnit];
      let present = 0;
      do present += Number(!Number.isNaN(lows[i++]));
      while (i < to && x[i] < edge);
      const [least, most] = rangeOf(lows.subarray(first, i), highs.subarray(first, i));
      // A few fills among many known values must not look like a column of fills.
      context.globalAlpha = lows === known ? opacity : opacity * Math.sqrt(present / (i - start));
      if (least <= most) context.fillRect(column, frame.toY(most) - 0.75, 1, frame.toY(least) - frame.toY(most) + 1.5);
    }
  }
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {Series} series
 * @param {Stretch} stretch
 */
function drawPoints(context, frame, { x, known, fills, low, high, scale }, { from, to }) {
  const spacing = (frame.right - frame.left) / (to - from);
  const joined = scale !== "labels";
  /** @type {(i: number, values: Float64Array) => [number, number]} A known value stands in where there is no other. */
  const place = (i, values) => [frame.toX(x[i]), frame.toY(Number.isNaN(values[i]) ? known[i] : values[i])];
  const isJoined = (/** @type {number} */ i) =>
    joined &&
    i > from &&
    !place(i - 1, fills)
      .concat(place(i, fills))
      .some(Number.isNaN);
  /** @type {(colour: string, opacity: number, paint: "fill" | "stroke", trace: (i: number) => void) => void} */
  const layer = (colour, opacity, paint, trace) => {
    Object.assign(context, { fillStyle: token(colour), strokeStyle: token(colour), globalAlpha: opacity });
    context.beginPath();
    for (let i = from; i < to; i++) trace(i);
    context[paint]();
  };
  /** @param {[number, number][]} corners */
  const path = (...[first, ...others]) => {
    context.moveTo(...first);
    for (const corner of others) context.lineTo(...corner);
  };
  const touchesFill = (/** @type {number} */ i) => Number.isNaN(known[i - 1] + known[i]);

  layer("--filled", BAND_OPACITY, "fill", (i) => {
    const [[across, top], [, bottom]] = [place(i, high), place(i, low)];
    const width = Math.max(2, Math.min(12, 0.6 * spacing));
    if (isJoined(i) && touchesFill(i)) path(place(i - 1, low), place(i - 1, high), place(i, high), place(i, low));
    else if (!joined && Number.isNaN(known[i])) context.rect(across - width / 2, top, width, bottom - top);
  });
  Object.assign(context, { lineWidth: 1.5, lineCap: "round" });
  const radius = Math.max(joined ? 1 : 1.5, Math.min(3.5, 0.35 * spacing));
  for (const [colour, values] of /** @type {const} */ ([
    ["--known", known],
    ["--filled", fills],
  ])) {
    const isFill = values === fills;
    layer(
      colour,
      1,
      "stroke",
      (i) => isJoined(i) && touchesFill(i) === isFill && path(place(i - 1, fills), place(i, fills)),
    );
    layer(colour, 1, "fill", (i) => {
      const [across, up] = [frame.toX(x[i]), frame.toY(values[i])];
      context.moveTo(across, up);
      context.arc(across, up, radius + (isFill ? 0.9 : 0), 0, 2 * Math.PI);
    });
  }
}

/**
 * @param {Context} context
 * @param {Series} series
 * @param {Stretch} stretch
 * @param {Size} size
 */
export function drawSeries(context, series, stretch, size) {
  const { from, to } = stretch;
  const outliers = [...series.outliers].filter((i) => i >= from && i < to);
  // An outlier would flatten the rest, so it is left out of the scale and ringed at the edge.
  const known = outliers.length > 0 ? series.known.slice() : series.known;
  for (const i of outliers) known[i] = Number.NaN;
  const y = rangeOf(...[known, series.fills, series.low, series.high].map((values) => values.subarray(from, to)));
  const model = {
    title: series.name,
    x: axisAlong(series, stretch, size),
    y: { label: series.name, format: formatValue },
    series: [{ label: "", colour: "", x: [], y }],
  };
  const frame = layOut(context, model, size);
  drawAxes(context, model, frame);
  context.save();
  (to - from > 1.5 * (frame.right - frame.left) ? drawRanges : drawPoints)(
    context,
    frame,
    { ...series, known },
    stretch,
  );
  context.restore();
  for (const i of outliers) ring(context, frame, series.x[i], series.known[i], "--bad");
  return frame;
}

/** @type {(context: Context, frame: Frame, x: number, y: number, colour: string) => void} */
function ring(context, frame, x, y, colour) {
  Object.assign(context, { strokeStyle: token(colour), lineWidth: 1.5 });
  context.beginPath();
  context.arc(frame.toX(x), Math.max(frame.top, Math.min(frame.bottom, frame.toY(y))), 4.5, 0, 2 * Math.PI);
  context.stroke();
}

/** @type {(context: Context, frame: Frame, series: Series, point: number) => void} */
export function drawCursor(context, frame, { x, known, fills }, point) {
  hairline(context, frame, "x", frame.toX(x[point]), "--line-strong");
  ring(context, frame, x[point], Number.isNaN(known[point]) ? fills[point] : known[point], "--ink");
}
