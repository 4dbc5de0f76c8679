import { rampColour } from "../colours.js";
import { token } from "../theme.js";
import { cellEdges, drawAxes, drawRule, hairline, layOut } from "./axes.js";
import { drawLabels } from "./labels.js";
import { drawMarker, markerSize } from "./markers.js";
import { pointsOf, seriesInFront } from "./model.js";

/** @typedef {import("./model.js").Series} Series */
/** @typedef {import("./model.js").Point} Point */
/** @typedef {import("./axes.js").Frame} Frame */
/** @typedef {CanvasRenderingContext2D} Context */

/**
 * @param {Context} context
 * @param {Series} series
 * @param {boolean} [dimmed] Another curve is singled out.
 */
export function setPen(context, series, dimmed) {
  const width = Number(token("--stroke")) * (series.thin ? 0.6 : 1);
  context.strokeStyle = context.fillStyle = token(series.colour);
  context.globalAlpha = dimmed ? 0.12 : series.faint ? 0.4 : 1;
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
 * @param {number} margin
 */
function clipTo(context, { left, right, top, bottom }, margin) {
  context.beginPath();
  context.rect(left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin);
  context.clip();
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {{ x: number[], y: number[] }} contour
 */
function drawContour(context, frame, { x, y }) {
  context.save();
  clipTo(context, frame, 0);
  context.strokeStyle = token("--line-strong");
  context.lineWidth = 0.75;
  context.beginPath();
  for (const [i, value] of x.entries()) context.lineTo(frame.toX(value), frame.toY(y[i] ?? 0));
  context.stroke();
  context.restore();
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
 * @param {boolean} dimmed
 */
function drawCurve(context, frame, series, dimmed) {
  const points = pointsOf(series);
  const { mark = "line" } = series;
  context.save();
  context.translate(series.nudge ?? 0, 0);
  setPen(context, series, dimmed);
  context.save();
  clipTo(context, frame, 2);
  if (series.low && !dimmed) drawIntervals(context, frame, series, points);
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
  for (const point of dotted) dot(context, frame, point, markerSize(series));
  context.restore();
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
  for (const contour of model.contours ?? []) drawContour(context, frame, contour);
  for (const series of model.series) if (series.cells) drawCells(context, frame, series);
  const rules = (model.rules ?? []).filter(({ axis, at }) => Math.abs(frame[axis].share(at) - 0.5) < 0.5 + 1e-9);
  for (const rule of rules) drawRule(context, rule, frame);
  const front = seriesInFront(model);
  const curves = model.series.filter(({ cells }) => !cells).reverse();
  for (const series of curves) if (!front.includes(series)) drawCurve(context, frame, series, true);
  for (const series of curves) if (front.includes(series)) drawCurve(context, frame, series, false);
  drawLabels(context, frame, rules, front);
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
  for (const point of [...points.filter((each) => each !== chosen), chosen]) {
    context.save();
    context.translate(point.series.nudge ?? 0, 0);
    context.fillStyle = token("--surface");
    dot(context, frame, point, point.series === chosen.series ? 3.4 : 2.4);
    context.fillStyle = token(point.series.colour);
    dot(context, frame, point, point.series === chosen.series ? 2.5 : 1.6);
    context.restore();
  }
}
