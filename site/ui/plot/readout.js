// The box that gives the values under the cursor.

import { el, fill } from "../dom.js";
import { swatch } from "./legend.js";
import { describePoint, formatOn, placeOf } from "./model.js";

/** @typedef {import("./model.js").Point} Point */

/** The most of a plot's area that the values of all its curves may hide. Beyond it, only the cursor's is given. */
const MAX_COVER = 0.4;

/**
 * @param {HTMLElement} node
 * @param {object} reading
 * @param {import("./model.js").Model} reading.model
 * @param {import("./axes.js").Frame} reading.frame
 * @param {Point} reading.cursor
 * @param {Point[]} reading.points Those of all curves, the cursor's among them.
 * @param {string} [reading.hint] How to pick the point.
 */
export function showReadout(node, { model, frame, cursor, points, hint }) {
  const { em, right, bottom } = frame;
  const row = (/** @type {Point} */ point) => {
    const { series } = point;
    const name = !series.cells && el("span", {}, series.label);
    const chosen = hint && points.length > 1 && point === cursor;
    const value = el("b", {}, describePoint(model, point));
    return el("div", { class: chosen ? "key chosen" : "key" }, name && swatch(series), name, value);
  };
  const head = el("div", { class: "hint" }, `${model.x.label}: ${formatOn(model.x, cursor.x)}`);
  const list = (/** @type {Point[]} */ listed) => {
    fill(node, head, ...listed.map(row), hint && el("div", { class: "hint" }, hint));
    return [node.offsetWidth, node.offsetHeight];
  };
  let [width = 0, height = 0] = list(points);
  const { x, y } = placeOf(frame, cursor);
  const fitsBeside = () => x + width < right || x - em - width >= 0;
  const hidesCursor = !fitsBeside() && height > bottom / 2;
  if (hidesCursor || height > bottom || width * height > MAX_COVER * right * bottom) {
    [width = 0, height = 0] = list([cursor]);
  }
  node.style.left = `${x + width < right ? x + em : Math.max(0, x - em - width)}px`;
  node.style.top = `${fitsBeside() || y > height + em ? 0 : y + em}px`;
}
