// The pieces that figures are made of.

import { button, el, fill } from "../ui/dom.js";
import { formatNumber } from "../ui/format.js";
import { createHeatmap } from "../ui/heatmap.js";
import { icon } from "../ui/icons.js";
import { tex } from "./tex.js";

/** @typedef {import("../ui/dom.js").Child} Child */

/**
 * A slider that carries its symbol in the equations. Its value is `to`'s of its position.
 * @param {string} name
 * @param {string} symbol In TeX.
 * @param {{ min: number, max: number, start: number, step?: number, to?: (position: number) => number }} range
 * @param {() => void} onChange
 */
export function slider(name, symbol, { min, max, start, step = 1, to = (position) => position }, onChange) {
  const input = el("input", { type: "range", min, max, step, value: start, "aria-label": name });
  const shown = el("span", { "aria-hidden": "true" });
  const value = () => to(input.valueAsNumber);
  function show() {
    fill(shown, tex`${symbol} = ${value()}`);
    input.setAttribute("aria-valuetext", formatNumber(value()));
  }
  input.addEventListener("input", () => {
    show();
    onChange();
  });
  show();
  return {
    node: el("label", { class: "slider" }, el("span", {}, name), shown, input),
    value,
    /** @param {number} position */
    set(position) {
      input.valueAsNumber = position;
      show();
    },
  };
}

/**
 * A slider for η, whose position is the exponent.
 * @param {number} start
 * @param {() => void} onChange
 */
export function etaSlider(start, onChange) {
  const to = (/** @type {number} */ exponent) => Number((10 ** exponent).toPrecision(1));
  return slider("floor of the weights", "\\eta", { min: -10, max: 1, step: 0.5, start, to }, onChange);
}

/**
 * A button that moves on to the next seed.
 * @param {() => void} onChange
 */
export function seedButton(onChange, label = "New problem") {
  let seed = 1;
  function next() {
    seed++;
    onChange();
  }
  return { node: button([icon("dice"), label], next), value: () => seed };
}

/** @param {Child[]} children */
export const controls = (...children) => el("div", { class: "figure-controls" }, ...children);

/**
 * Side by side where there is room.
 * @param {Child[]} children
 */
export const columns = (...children) => el("div", { class: "columns" }, ...children);

/**
 * A heat map over its caption.
 * @param {string} label For a screen reader.
 * @param {Child[]} caption
 */
export function tile(label, ...caption) {
  const map = createHeatmap(label);
  const note = el("span", { class: "hint" });
  return {
    node: el("div", { class: "tile" }, map.node, el("span", {}, ...caption), note),
    canvas: map.node,
    update: map.update,
    note: (/** @type {Child[]} */ ...words) => fill(note, ...words),
  };
}

/** @param {{ node: Node }[]} each */
export const tiles = (...each) => el("div", { class: "tiles" }, ...each.map(({ node }) => node));

/**
 * Values against their index, as a plot's series takes them.
 * @param {(number | null | undefined)[]} y
 */
export const indexed = (y, first = 0) => ({ x: y.map((_, i) => first + i), y });

export const ITERATION_AXIS = { label: "iteration, l", integer: true, min: 0 };

/**
 * @param {string} label Names the table for a screen reader.
 * @param {Child[]} heads
 */
export function table(label, ...heads) {
  const body = el("tbody");
  const head = el("thead", {}, el("tr", {}, ...heads.map((text) => el("th", { scope: "col" }, text))));
  return {
    node: el("table", { "aria-label": label }, head, body),
    /** @param {Child[][]} rows The first cell of each names it. */
    update(rows) {
      const row = (/** @type {Child[]} */ [name, ...cells]) =>
        el("tr", {}, el("th", { scope: "row" }, name), ...cells.map((cell) => el("td", {}, cell)));
      fill(body, ...rows.map(row));
    },
  };
}
