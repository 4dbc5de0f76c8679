import { rampColour } from "../colours.js";
import { token } from "../theme.js";
import { annotate, cellEdges, drawAxes, drawRule, hairline, layOut } from "./axes.js";
import { drawMarker } from "./markers.js";
import { pointsOf } from "./model.js";

/** @typedef {import("./model.js").Series} Series */
/** @typedef {import("./model.js").Point} Point */
/** @typedef {import("./axes.js").Frame} Frame */
/** @typedef {CanvasRenderingContext2D} Context */

/**
 * @param {Context} context
 * @param {Series} series
 */
export function setPen(context, series) {
  const width = Number(token("--stroke")) * (series.thin ? 0.6 : 1);
  context.strokeStyle = context.fillStyle = token(series.colour);
  context.globalAlpha = series.faint ? 0.4 : 1;
  context.lineWidth = width;
  context.lineJoin = "round";
  context.setLineDash((series.dash ?? []).map((length) => length * width));
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {Point} point
 * @param {number} size In line widths.
 */
function dot(context, frame, { x, y, series }, size) {
  const inside = [frame.x.share(x), frame.y.share(y)].every((share) => Math.abs(share - 0.5) < 0.501);
  if (inside) drawMarker(context, series.marker, frame.toX(x), frame.toY(y), size * Number(token("--stroke")));
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {Series} series
 */
function drawCells(context, frame, series) {
  const [across, up] = [cellEdges(series, "x"), cellEdges(series, "y")];
  for (const { x, y, index } of pointsOf(series)) {
    const value = series.cells?.[index];
    if (value == null || Number.isNaN(value)) continue;
    const [left = 0, right = 0] = (across.get(x) ?? []).map(frame.toX);
    const [bottom = 0, top = 0] = (up.get(y) ?? []).map(frame.toY);
    context.fillStyle = `rgb(${rampColour("sequential", value).join(" ")})`;
    context.fillRect(left + 0.5, top + 0.5, right - left - 1, bottom - top - 1);
  }
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {Series} series
 * @param {Point[]} points
 */
function drawIntervals(context, frame, series, points) {
  const spans = points.map(({ x, y, index }) => ({
    x: frame.toX(x),
    low: frame.toY(series.low?.[index] ?? y),
    high: frame.toY(series.high?.[index] ?? y),
  }));
  context.save();
  context.beginPath();
  if (series.interval === "bars") {
    context.globalAlpha *= 0.45;
    const width = 0.75 * context.lineWidth;
    for (const { x, low, high } of spans) context.rect(x - width / 2, high, width, low - high);
  } else {
    context.globalAlpha *= 0.13;
    for (const { x, high } of spans) context.lineTo(x, high);
    for (const { x, low } of spans.reverse()) context.lineTo(x, low);
  }
  context.fill();
  context.restore();
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {Series} series
 */
function drawCurve(context, frame, series) {
  const points = pointsOf(series);
  const { mark = "line" } = series;
  context.save();
  context.translate(series.nudge ?? 0, 0);
  setPen(context, series);
  context.save();
  context.beginPath();
  context.rect(frame.left - 2, frame.top - 2, frame.right - frame.left + 4, frame.bottom - frame.top + 4);
  context.clip();
  if (series.low) drawIntervals(context, frame, series, points);
  if (mark !== "points") {
    context.beginPath();
    points.forEach(({ x, y, index }, i) => {
      const joined = points[i - 1]?.index === index - 1;
      context[joined ? "lineTo" : "moveTo"](frame.toX(x), frame.toY(y));
    });
    context.stroke();
  }
  context.restore();
  const dotted = mark !== "line" ? points : series.head || points.length === 1 ? points.slice(-1) : [];
  for (const point of dotted) dot(context, frame, point, series.marker ? 1.9 : 1.6);
  context.restore();
  const last = points.at(-1);
  if (series.tag && last) {
    const x = Math.min(frame.toX(last.x) + 0.3 * frame.em, frame.right - context.measureText(series.tag).width);
    const y = Math.max(frame.top, Math.min(frame.toY(last.y), frame.bottom) - 0.7 * frame.em);
    annotate(context, frame, series.tag, x, y, "left");
  }
}

/**
 * Draws a whole plot, with the first series on top.
 * @param {Context} context
 * @param {import("./model.js").Model} model
 * @param {import("./axes.js").Size} size
 */
export function drawPlot(context, model, size) {
  const frame = layOut(context, model, size);
  drawAxes(context, model, frame);
  for (const series of model.series) if (series.cells) drawCells(context, frame, series);
  for (const rule of model.rules ?? []) drawRule(context, rule, frame);
  for (const series of [...model.series].reverse()) if (!series.cells) drawCurve(context, frame, series);
  return frame;
}

/**
 * Marks the points whose values are being read, and rings the one that a click would pick.
 * @param {Context} context
 * @param {Frame} frame
 * @param {Point} chosen
 * @param {Point[]} points
 */
export function drawCursor(context, frame, chosen, points) {
  hairline(context, frame, "x", frame.toX(chosen.x), "--line-strong");
  for (const point of points) {
    context.save();
    context.translate(point.series.nudge ?? 0, 0);
    context.fillStyle = token("--surface");
    dot(context, frame, point, point.series === chosen.series ? 3.4 : 2.4);
    context.fillStyle = token(point.series.colour);
    dot(context, frame, point, point.series === chosen.series ? 2.5 : 1.6);
    context.restore();
  }
}
