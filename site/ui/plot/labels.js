// Text among the curves: the labels of rules and of curves' ends, placed so that none covers another.

import { token } from "../theme.js";
import { placeOf, pointsOf } from "./model.js";

/** @typedef {CanvasRenderingContext2D} Context */
/** @typedef {import("./axes.js").Frame} Frame */
/** @typedef {{ text: string, x: number, y: number, width: number }} Label `x` is its left end, `y` its middle. */
/** @typedef {Label & { end?: { x: number, y: number, colour: string } }} Wanted `end` is that of its curve. */

const LINE_HEIGHT = 1.15;

/**
 * Cuts a text short where it is wider than `room`.
 * @param {Context} context
 * @param {string} whole
 * @param {number} room
 */
export function fitText(context, whole, room) {
  const letters = [...whole.slice(0, 400)];
  let text = whole;
  while (letters.pop() && context.measureText(text).width > room) text = `${letters.join("")}…`;
  return { text, width: context.measureText(text).width };
}

/**
 * Moves each label up or down to the nearest free line. One that finds none is left out.
 * @template {Label} T
 * @param {T[]} wanted The earlier ones have the first choice.
 * @param {Pick<Frame, "top" | "bottom" | "em">} frame
 * @returns {T[]}
 */
export function spreadLabels(wanted, { top, bottom, em }) {
  const line = LINE_HEIGHT * em;
  /** @type {T[]} */
  const placed = [];
  for (const label of wanted) {
    const rivals = placed.filter(({ x, width }) => x < label.x + label.width + em / 2 && label.x < x + width + em / 2);
    const start = Math.max(top, Math.min(label.y, bottom - line / 2));
    const [y] = [start, ...rivals.flatMap((rival) => [rival.y - line, rival.y + line])]
      .filter((at) => at >= top && at <= bottom - line / 2)
      .filter((at) => rivals.every((rival) => Math.abs(rival.y - at) > 0.99 * line))
      .sort((a, b) => Math.abs(a - start) - Math.abs(b - start));
    if (y !== undefined) placed.push({ ...label, y });
  }
  return placed;
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {import("./model.js").Rule} rule
 * @returns {Wanted}
 */
function ruleLabel(context, frame, { axis, at, label = "", below }) {
  const { em, left, right, top } = frame;
  const { text, width } = fitText(context, label, right - left - em);
  const share = frame[axis].share(at);
  if (axis === "x") {
    const x = frame.toX(at) + (share > 0.6 ? -0.4 * em - width : 0.4 * em);
    return { text, width, x: Math.max(left, Math.min(x, right - width)), y: top + 0.7 * em };
  }
  const y = frame.toY(at) + (below || share > 0.9 ? 0.8 : -0.7) * em;
  return { text, width, x: below ? left + 0.4 * em : right - width, y };
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {import("./model.js").Series} series
 * @returns {Wanted[]}
 */
function endLabel(context, frame, series) {
  const last = series.tag && pointsOf(series).at(-1);
  if (!series.tag || !last) return [];
  const { em, left, right, top, bottom } = frame;
  const { text, width } = fitText(context, series.tag, right - left - em);
  const { x, y } = placeOf(frame, last);
  const end = { x: Math.min(x, right), y: Math.max(top, Math.min(y, bottom)), colour: series.colour };
  return [{ text, width, x: Math.min(x + 0.5 * em, right - width), y: end.y - 0.7 * em, end }];
}

/**
 * @param {Context} context
 * @param {Frame} frame
 * @param {import("./model.js").Rule[]} rules
 * @param {import("./model.js").Series[]} series
 */
export function drawLabels(context, frame, rules, series) {
  const { em } = frame;
  const wanted = [
    ...rules.filter(({ label }) => label).map((rule) => ruleLabel(context, frame, rule)),
    ...series.flatMap((each) => endLabel(context, frame, each)),
  ];
  const placed = spreadLabels(wanted, frame);
  context.lineWidth = 1;
  for (const { x, y, width, end } of placed) {
    if (!end || Math.abs(end.y - 0.7 * em - y) < 0.3 * em) continue;
    // A label that had to move is tied to its curve.
    context.strokeStyle = token(end.colour);
    context.beginPath();
    context.moveTo(end.x, end.y);
    context.lineTo(Math.max(x - 0.15 * em, Math.min(end.x, x + width)), y);
    context.stroke();
  }
  context.textAlign = "left";
  context.lineJoin = "round";
  context.lineWidth = 0.25 * em;
  context.strokeStyle = token("--surface");
  for (const { text, x, y } of placed) context.strokeText(text, x, y);
  for (const { text, x, y, end } of placed) {
    context.fillStyle = token(end?.colour ?? "--muted");
    context.fillText(text, x, y);
  }
}
