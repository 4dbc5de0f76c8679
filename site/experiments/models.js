// Turns a panel of a summary into what the plotter draws. Every number comes from Go as it is.
import { ENSEMBLES } from "../api/catalogue.js";
import { formatCount, formatNumber, formatPercent, formatShape, superscript } from "../ui/format.js";
import { lineOf, MARKERS } from "./curves.js";
import { isWhole, labelOf, P } from "./keys.js";

/** @import { Axis, Rule } from "../ui/plot/model.js" */
/** @import { Curve } from "./curves.js" */
/** @import { Figure, Panel, Point, Run, Series, Summary } from "../shared/sweeps/types.js" */
/** @typedef {{ series: Series, point: Point, run?: Run }} Source What a drawn point stands for. */
/** @typedef {import("../ui/plot/model.js").Series & { sources: (Source | undefined)[] }} Drawn */
/** @typedef {Omit<import("../ui/plot/model.js").Model, "title">} Drawing */

/** @typedef {(panel: Panel, curves: Curve[], summary: Summary) => Drawing} Draw */

/** The interval of a mean of fewer runs fills the plot, and says nothing. */
const ENOUGH_FOR_A_BAR = 5;
/** An axis whose values span this factor is logarithmic. */
const WIDE_SPAN = 25;
/** Drawings depend on it. */
export const narrowScreen = matchMedia("(width < 40rem)");

/**
 * "SORS · 40⁴ · rank 6 · m 250"
 * @param {Panel} panel
 * @param {Summary} summary
 */
export function panelName({ ensemble, shape, order, rank, m, p, x, series }, { data, axis }) {
  const even = (/** @type {number[]} */ sizes) => sizes.every((size) => size === sizes[0]);
  const fixedP = axis ? p : x;
  // Entries are read as they are, through no matrix.
  const hasMatrices = series.length === 0 || series.some(({ kind }) => kind !== "entries");
  return [
    data,
    hasMatrices && ENSEMBLES[ensemble]?.label,
    shape && (even(shape) ? `${shape[0]}${superscript(shape.length)}` : formatShape(shape)),
    order && `${order} modes`,
    rank && `rank ${even(rank) ? rank[0] : `(${rank.join(",")})`}`,
    m.length === 1 && `m ${m[0]}`,
    fixedP.length === 1 && `p ${fixedP[0]}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @param {Point} point */
function score({ recovered, runs }) {
  return `${recovered} of ${runs.length}`;
}

/**
 * The axis of a panel, and where a value stands on it. On a logarithmic one, 0 stands a decade below the rest.
 * @param {Panel} panel
 * @param {string} key
 * @returns {{ x: Axis, place: (value: number) => number }}
 */
function axisOf({ x: values }, key) {
  const label = labelOf(key);
  const [first = 0, last = first] = [values[0], values.at(-1)];
  const least = values.find((value) => value > 0) ?? last;
  if (key === P || last < WIDE_SPAN * least || values.length < 3) {
    const margin = 0.05 * (last - first || first || 1);
    const whole = isWhole(key) && { integer: true, format: formatCount };
    return { x: { label, min: first - margin, max: last + margin, ...whole }, place: (value) => value };
  }
  const zero = least / 10;
  const place = (/** @type {number} */ value) => value || zero;
  const margin = (last / place(first)) ** 0.05;
  const stride = Math.ceil(values.length / 7);
  const ticks = values.filter((_, i) => i % stride === 0).map(place);
  const format = (/** @type {number} */ value) => formatNumber(value === zero ? 0 : value);
  return { x: { label, log: true, min: place(first) / margin, max: last * margin, ticks, format }, place };
}

/**
 * @param {Panel} panel
 * @param {Curve[]} curves
 * @param {Summary} summary
 * @param {"rate" | "iterations" | "error"} measure
 * @returns {Pick<Drawing, "x" | "series">}
 */
function alongAxis(panel, curves, summary, measure) {
  const { x, place } = axisOf(panel, summary.axis || P);
  // Tied markers stand apart by over their radius, so that each one's centre shows, where the screen has room.
  const gap = Math.min(4.5, (narrowScreen.matches ? 20 : 34) / curves.length);
  const series = curves.map(({ series: each, label, colour, dash, marker }, i) => {
    const { points } = each;
    const intervals = points.map((point) =>
      measure === "rate" || point.runs.length >= ENOUGH_FOR_A_BAR ? point[measure] : null,
    );
    return /** @type {Drawn} */ ({
      ...{ label, colour, dash, marker },
      mark: "both",
      interval: "bars",
      nudge: (i - (curves.length - 1) / 2) * gap,
      x: points.map((point) => place(point.x)),
      y: points.map((point) => point[measure]?.value),
      low: intervals.map((interval) => interval?.low),
      high: intervals.map((interval) => interval?.high),
      notes: points.map((point) => score(point) + (point.m && !each.m && !summary.axis ? `, at m ${point.m}` : "")),
      sources: points.map((point) => ({ series: each, point })),
    });
  });
  return { x, series };
}

const pointsIn = (/** @type {Panel} */ panel) => panel.series.flatMap(({ points }) => points);

/**
 * A line at the target error, where every point has the sweep's.
 * @param {Panel} panel
 * @param {Summary} summary
 * @returns {Rule[]}
 */
function targetRule(panel, { targetError }) {
  if (!targetError || pointsIn(panel).some((point) => point.targetError !== targetError)) return [];
  return [{ axis: "y", at: targetError, label: `target, ${formatNumber(targetError)}` }];
}

/** @type {Draw} */
function meanIterations(panel, curves, summary) {
  // Where no run comes near the cap, it would only flatten the curves.
  const highest = pointsIn(panel).reduce((most, { iterations }) => Math.max(most, iterations.value), 0);
  const cap = pointsIn(panel).reduce((most, point) => Math.max(most, point.maxIterations), 0);
  const max = Math.min(cap, 1.3 * highest) || summary.maxIterations;
  return { ...alongAxis(panel, curves, summary, "iterations"), y: { label: "mean iterations", min: 0, max } };
}

/** @type {Draw} */
function finalError(panel, curves, summary) {
  // The interval from a few runs can span dozens of decades, and must not set the scale.
  const values = pointsIn(panel).flatMap(({ error }) => error?.value ?? []);
  const [min, max] = [Math.min(summary.targetError || 0.5, ...values) / 2, 1.5 * Math.max(1, ...values)];
  const y = { label: "final error", log: true, min, max };
  return { ...alongAxis(panel, curves, summary, "error"), y, rules: targetRule(panel, summary) };
}

/** @type {Draw} */
function errorAgainstTime(panel, curves, summary) {
  const series = curves.flatMap(({ series: each, label, colour, dash }) =>
    each.points.flatMap((point) =>
      // The last trial is the bold one: the first also pays for warming up the engine.
      point.runs.toReversed().map((run, place) => {
        const curve = (run.curve ?? []).filter(([seconds]) => seconds > 0);
        const where = panel.x.length > 1 && `${summary.axis || "p"} ${point.x}`;
        return /** @type {Drawn} */ ({
          ...{ key: label, colour, dash },
          label: [label, where, place > 0 && `seed ${run.seed}`].filter(Boolean).join(", "),
          tag: (place === 0 && where) || undefined,
          faint: place > 0,
          unlisted: place > 0,
          head: place === 0,
          x: curve.map(([seconds]) => seconds),
          y: curve.map(([, error]) => error),
          sources: curve.map(() => ({ series: each, point, run })),
        });
      }),
    ),
  );
  const rules = targetRule(panel, summary);
  const y = { label: "relative error", log: true, min: rules[0] && rules[0].at / 2, max: 3 };
  return { x: { label: "solver time, seconds", log: true }, y, series, rules };
}

/**
 * The panel holds one method here.
 * @param {Panel} panel
 * @returns {Drawing}
 */
function phaseMap(panel) {
  const grid = panel.m.flatMap((m) => panel.x.map((p) => ({ m, p })));
  const sources = grid.map(({ m, p }) => {
    const series = panel.series.find((each) => each.m === m);
    const point = series?.points.find((each) => each.x === p);
    return series && point && { series, point };
  });
  const words = (/** @type {Point} */ point) =>
    `${score(point)} recovered (${formatPercent(point.rate.low)} to ${formatPercent(point.rate.high)})`;
  /** @type {Drawn} */
  const map = {
    label: "recovered",
    colour: "--ink",
    x: grid.map(({ p }) => p),
    y: grid.map(({ m }) => m),
    cells: sources.map((source) => source?.point.rate.value ?? Number.NaN),
    notes: sources.map((source) => (source ? words(source.point) : "not run")),
    sources,
  };
  return { x: { label: labelOf(P), format: formatCount }, y: { label: labelOf("operator.m") }, series: [map] };
}

/**
 * A map shows one method, so a panel becomes one for each.
 * @param {Panel} panel
 * @returns {Panel[]}
 */
export function oneForEachMethod(panel) {
  const modewise = panel.series.filter(({ m }) => m !== undefined);
  const lines = [...new Set(modewise.map(lineOf))];
  if (lines.length === 0) return [{ ...panel, series: [] }];
  return lines.map((line) => ({ ...panel, series: modewise.filter((series) => lineOf(series) === line) }));
}

/** @type {Record<Figure["view"], { name: string, draw: Draw }>} */
export const VIEWS = {
  rate: {
    name: "Recovery rate",
    draw: (panel, curves, summary) => ({
      ...alongAxis(panel, curves, summary, "rate"),
      y: { label: "recovered", min: 0, max: 1, format: formatPercent },
    }),
  },
  iterations: { name: "Mean iterations", draw: meanIterations },
  error: { name: "Final error", draw: finalError },
  time: { name: "Error against time", draw: errorAgainstTime },
  phase: { name: "Recovery rate over p and m", draw: phaseMap },
};

/**
 * The figures for some results: a section's own, unless an edit has made the sweep one that they cannot show.
 * @param {Summary} summary
 * @param {import("./sections.js").Section} section
 * @returns {Figure[]}
 */
export function figuresFor({ curveSeconds, axis, panels }, { figures, axis: ownAxis = "" }) {
  const view = figures[0]?.view;
  const mappable = !axis && panels.every(({ m }) => m.length > 0);
  if (view && axis === ownAxis && (view === "time") === curveSeconds > 0 && (view !== "phase" || mappable))
    return figures;
  if (curveSeconds > 0) return [{ view: "time" }];
  if (mappable && panels.some(({ m }) => m.length > MARKERS.length)) return [{ view: "phase" }, { view: "iterations" }];
  return [{ view: "rate" }, { view: "iterations" }, { view: "error" }];
}
