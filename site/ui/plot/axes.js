import { token } from "../theme.js";
import { formatOn, pointsOf } from "./model.js";
import { makeScale } from "./scale.js";

/** @typedef {import("./model.js").Model} Model */
/** @typedef {import("./model.js").Axis} Axis */
/** @typedef {CanvasRenderingContext2D} Context */
/** @typedef {{ width: number, height: number, em: number }} Size In CSS pixels; `em` is the size of the type. */
/** @typedef {ReturnType<typeof layOut>} Frame */

/**
 * @param {Context} context
 * @param {number} pixels
 */
export function setFont(context, pixels, weight = 400) {
  context.font = `${weight} ${pixels}px ${token("--sans")}`;
}

/**
 * The edges of a map's cells along one axis: half-way between neighbouring values.
 * @param {import("./model.js").Series} series
 * @param {"x" | "y"} side
 * @returns {Map<number, [number, number]>}
 */
export function cellEdges(series, side) {
  const values = [...new Set(pointsOf(series).map((point) => point[side]))].sort((a, b) => a - b);
  return new Map(
    values.map((value, i) => {
      const before = values[i - 1] ?? 2 * value - (values[i + 1] ?? value + 1);
      const after = values[i + 1] ?? 2 * value - before;
      return [value, [(before + value) / 2, (value + after) / 2]];
    }),
  );
}

/**
 * @param {Model} model
 * @param {"x" | "y"} side
 * @param {number} room
 */
function scaleFor(model, side, room) {
  const map = model.series.find((series) => series.cells && series.x.length > 0);
  if (map) {
    const cells = cellEdges(map, side);
    const edges = [...cells.values()].flat();
    const ticks = [...cells.keys()].filter((_, i) => i % Math.ceil(cells.size / Math.max(1, room)) === 0);
    return makeScale({ min: Math.min(...edges), max: Math.max(...edges), ticks, ...model[side] }, [], room);
  }
  const columns = model.series.flatMap((s) => (side === "x" ? [s.x] : [s.y, s.low ?? [], s.high ?? []]));
  const rules = (model.rules ?? []).filter((rule) => rule.axis === side).map((rule) => rule.at);
  return makeScale(model[side], [...columns, rules], room);
}

/**
 * A tick's text. Powers of ten have their exponent apart, to be drawn raised.
 * @param {Axis} axis
 * @param {import("./scale.js").Scale} scale
 * @param {number} tick
 * @returns {[base: string, exponent: string]}
 */
function tickText(axis, scale, tick) {
  const exponent = Math.round(Math.log10(tick));
  const wide = axis.log && !axis.format && (scale.min < 0.99e-2 || scale.max > 1e4);
  if (!wide || exponent === 0 || Number(`1e${exponent}`) !== tick) return [formatOn(axis, tick), ""];
  return ["10", String(exponent).replace("-", "−")];
}

/**
 * @param {Context} context
 * @param {[string, string]} text
 */
function tickWidth(context, [base, exponent]) {
  return context.measureText(base).width + 0.78 * context.measureText(exponent).width;
}

/**
 * Works out the scales and the rectangle that the data are drawn in.
 * @param {Context} context
 * @param {Model} model
 * @param {Size} size
 */
export function layOut(context, model, { width, height, em }) {
  setFont(context, em);
  const top = 0.7 * em;
  const bottom = height - 2.9 * em;
  const y = scaleFor(model, "y", (bottom - top) / (1.9 * em));
  const widths = y.ticks.map((tick) => tickWidth(context, tickText(model.y, y, tick)));
  const left = 2 * em + Math.max(1.6 * em, ...widths);
  const right = width - 1.3 * em;
  const x = scaleFor(model, "x", (right - left) / (4.5 * em));
  return {
    em,
    left,
    right,
    top,
    bottom,
    x,
    y,
    toX: (/** @type {number} */ value) => left + x.share(value) * (right - left),
    toY: (/** @type {number} */ value) => bottom - y.share(value) * (bottom - top),
  };
}

/**
 * A level or upright line across the frame, on whole device pixels so that it is sharp.
 * @param {Context} context
 * @param {Frame} frame
 * @param {"x" | "y"} side
 * @param {number} pixel
 * @param {string} colour
 */
export function hairline(context, frame, side, pixel, colour) {
  const ratio = context.getTransform().a;
  const thickness = Math.max(1, Math.round((ratio * Number(token("--stroke"))) / 2.4));
  const at = (Math.round(pixel * ratio - thickness / 2) + thickness / 2) / ratio;
  context.lineWidth = thickness / ratio;
  context.strokeStyle = token(colour);
  context.beginPath();
  context.moveTo(side === "x" ? at : frame.left, side === "x" ? frame.top : at);
  context.lineTo(side === "x" ? at : frame.right, side === "x" ? frame.bottom : at);
  context.stroke();
}

/**
 * @param {Context} context
 * @param {Model} model
 * @param {Frame} frame
 */
export function drawAxes(context, model, frame) {
  const { em, left, right, top, bottom } = frame;
  context.fillStyle = token("--muted");
  context.textBaseline = "middle";
  context.textAlign = "left";
  for (const side of /** @type {const} */ (["x", "y"])) {
    for (const tick of frame[side].ticks) {
      const pixel = side === "x" ? frame.toX(tick) : frame.toY(tick);
      hairline(context, frame, side, pixel, "--grid");
      const text = tickText(model[side], frame[side], tick);
      const width = tickWidth(context, text);
      const x = side === "x" ? Math.min(pixel - width / 2, right + 1.3 * em - width) : left - 0.45 * em - width;
      const y = side === "x" ? bottom + 0.95 * em : pixel;
      context.fillText(text[0], x, y);
      const baseWidth = context.measureText(text[0]).width;
      setFont(context, 0.78 * em);
      context.fillText(text[1], x + baseWidth, y - 0.35 * em);
      setFont(context, em);
    }
  }
  hairline(context, frame, "y", bottom, "--line-strong");
  context.textAlign = "center";
  context.fillText(model.x.label, (left + right) / 2, bottom + 2.2 * em);
  context.save();
  context.rotate(-Math.PI / 2);
  const middle = Math.max((top + bottom) / 2, context.measureText(model.y.label).width / 2);
  context.fillText(model.y.label, -middle, 0.65 * em);
  context.restore();
}

/**
 * @param {Context} context
 * @param {import("./model.js").Rule} rule
 * @param {Frame} frame
 */
export function drawRule(context, { axis, at }, frame) {
  context.setLineDash([0.3 * frame.em, 0.25 * frame.em]);
  hairline(context, frame, axis, axis === "x" ? frame.toX(at) : frame.toY(at), "--muted");
  context.setLineDash([]);
}
