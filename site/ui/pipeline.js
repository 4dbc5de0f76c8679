import { ENSEMBLES } from "../api/catalogue.js";
import { el, svg } from "./dom.js";
import { formatBytes, formatCount, formatShape } from "./format.js";

/** @typedef {import("../modewise.js").Plan} Plan */

const GLYPHS = {
  tensor: "M4 15 15 4h29v29L33 44H4zh29v29M33 15 44 4M13.7 15v29M23.3 15v29M4 24.7h29l11-11M4 34.3h29l11-11",
  grouped: "M6 6h36v36H6zM15 6v36M24 6v36M33 6v36M6 15h36M6 24h36M6 33h36",
  compressed: "M15 15h18v18H15zM24 15v18M15 24h18",
  long: "M21 2h6v44h-6zM21 8h6M21 14h6M21 21h6M21 27h6M21 34h6M21 40h6",
  short: "M21 12h6v24h-6zM21 18h6M21 24h6M21 30h6",
};

/**
 * @param {keyof typeof GLYPHS} glyph
 * @param {string} size
 * @param {string} name
 */
function stage(glyph, size, name) {
  const picture = svg("svg", { viewBox: "0 0 48 48", "aria-hidden": "true" }, svg("path", { d: GLYPHS[glyph] }));
  // A shape may break after a ×, but never within a number.
  const sizes = size.split("×").flatMap((each, i) => (i === 0 ? [each] : ["×", el("wbr"), each]));
  return el("div", { class: "pipeline-stage" }, picture, el("b", {}, ...sizes), el("span", { class: "hint" }, name));
}

/**
 * @param {string} action
 * @param {string} [detail]
 */
function arrow(action, detail) {
  return el("div", { class: "pipeline-arrow" }, el("span", {}, action), el("i"), el("span", {}, detail));
}

/** @param {Plan} plan */
function flow({ spec, groups, entries, measurements }) {
  const { kind, ensemble = "" } = spec.operator ?? {};
  const matrix = ENSEMBLES[ensemble]?.label ?? "given";
  const tensor = stage("tensor", formatShape(spec.shape), "tensor");
  const measured = stage("short", formatCount(measurements), "measured");
  if (kind === "entries") return [tensor, arrow("keep some entries", "the rest stay unseen"), measured];
  if (groups.length === 0) {
    return [tensor, arrow("flatten"), stage("long", formatCount(entries), "vector"), arrow("mix", matrix), measured];
  }
  const first = [
    tensor,
    arrow("group", "modes"),
    stage("grouped", formatShape(groups.map(({ cols }) => cols)), "reshaped"),
    arrow("shrink", "each"),
    stage("compressed", formatShape(groups.map(({ rows }) => rows)), kind === "one-stage" ? "measured" : "stage one"),
  ];
  return kind === "one-stage" ? first : [...first, arrow("mix", matrix), measured];
}

/**
 * Amounts as bars on one linear scale.
 * @param {(value: number) => string} format
 * @param {[label: string, value: number][]} amounts
 */
function compare(format, amounts) {
  const largest = Math.max(...amounts.map(([, value]) => value));
  const rows = amounts.map(([label, value]) => {
    const bar = el("i");
    bar.style.width = `${(100 * value) / largest}%`;
    return el("div", { class: "pipeline-amount" }, el("span", {}, label), el("b", {}, format(value)), bar);
  });
  return el("div", {}, ...rows);
}

/**
 * The way from the tensor to its measurements, with a plan's sizes and memory.
 * @param {Plan} plan
 */
export function pipelineDiagram(plan) {
  const counts = compare(formatCount, [
    ["measurements, p", plan.measurements],
    ["degrees of freedom", plan.degreesOfFreedom],
  ]);
  const memory = compare(formatBytes, [
    ["operator’s memory", plan.operatorBytes],
    ["as a dense matrix", plan.denseBytes],
  ]);
  return el(
    "div",
    { class: "pipeline" },
    el("div", { class: "pipeline-flow" }, ...flow(plan)),
    el("div", { class: "pipeline-scales" }, counts, memory),
  );
}
