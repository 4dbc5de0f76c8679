// Turns a panel of a summary into what the plotter draws. Every number comes from Go as it is.
import { formatCount, formatNumber, formatPercent, formatShape, superscript } from "../ui/format.js";
import { methodStyle } from "../ui/methods.js";

/** @typedef {import("./types.js").Summary} Summary */
/** @typedef {import("./types.js").Panel} Panel */
/** @typedef {import("./types.js").Series} Series */
/** @typedef {import("./types.js").Point} Point */
/** @typedef {import("./types.js").Run} Run */
/** @typedef {{ series: Series, point: Point, run?: Run }} Source What a drawn point stands for. */
/** @typedef {import("../ui/plot/model.js").Series & { sources: (Source | undefined)[] }} Drawn */
/** @typedef {Omit<import("../ui/plot/model.js").Model, "title">} Drawing */

const MARKERS = /** @type {const} */ (["triangle", "square", "circle", "diamond"]);
/** The interval of a mean of fewer runs fills the plot, and says nothing. */
const ENOUGH_FOR_A_BAR = 5;
const ENSEMBLES = { sors: "SORS", gaussian: "Gaussian", rademacher: "Rademacher" };

/**
 * "SORS · 40⁴ · rank 6 · m 250"
 * @param {Panel} panel
 */
export function panelName({ ensemble, shape, rank, m, p }) {
  const even = (/** @type {number[]} */ sizes) => sizes.every((size) => size === sizes[0]);
  return [
    ENSEMBLES[ensemble],
    even(shape) ? `${shape[0]}${superscript(shape.length)}` : formatShape(shape),
    `rank ${even(rank) ? rank[0] : `(${rank.join(",")})`}`,
    m.length === 1 && `m ${m[0]}`,
    p.length === 1 && `p ${p[0]}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @param {Series} series */
export function styleOf({ method, kind }) {
  const style = methodStyle(method, kind);
  if (kind === "entries") return { ...style, label: `${style.label} on entries` };
  if (kind === "vectorized" && !style.label.startsWith("Vec")) return { ...style, label: `Vectorized ${style.label}` };
  return style;
}

/**
 * Colour and dash belong to the method, so the shape of the points tells m.
 * @param {Panel} panel
 * @param {number | undefined} m
 */
export function markerOf(panel, m) {
  if (m === undefined) return "cross";
  return panel.m.length === 1 ? "circle" : MARKERS[panel.m.indexOf(m) % MARKERS.length];
}

/**
 * @param {Panel} panel
 * @param {Series} series
 */
function labelOf(panel, series) {
  return styleOf(series).label + (series.m && panel.m.length > 1 ? `, m ${series.m}` : "");
}

/** @param {Point} point */
function score({ recovered, runs }) {
  return `${recovered} of ${runs.length}`;
}

/**
 * @param {Panel} panel
 * @param {"rate" | "iterations" | "error"} measure
 * @returns {Pick<Drawing, "x" | "series">}
 */
function againstP(panel, measure) {
  const [first = 0, last = first] = [panel.p[0], panel.p.at(-1)];
  const margin = 0.04 * (last - first || first);
  const series = panel.series.map((each, place, { length }) => {
    const { points } = each;
    const intervals = points.map((point) =>
      measure === "rate" || point.runs.length >= ENOUGH_FOR_A_BAR ? point[measure] : null,
    );
    return /** @type {Drawn} */ ({
      ...styleOf(each),
      label: labelOf(panel, each),
      mark: "both",
      marker: markerOf(panel, each.m),
      interval: "bars",
      nudge: (place - (length - 1) / 2) * Math.min(3, 16 / length),
      x: points.map(({ p }) => p),
      y: points.map((point) => point[measure]?.value),
      low: intervals.map((interval) => interval?.low),
      high: intervals.map((interval) => interval?.high),
      notes: points.map(score),
      sources: points.map((point) => ({ series: each, point })),
    });
  });
  return { x: { label: "measurements, p", min: first - margin, max: last + margin, format: formatCount }, series };
}

/**
 * @param {Summary} summary
 * @returns {import("../ui/plot/model.js").Rule[]}
 */
function targetRule({ targetError }) {
  return [{ axis: "y", at: targetError, label: `target, ${formatNumber(targetError)}` }];
}

/** @type {(panel: Panel, summary: Summary) => Drawing} */
function finalError(panel, summary) {
  // The interval from a few runs can span dozens of decades, and must not set the scale.
  const values = panel.series.flatMap(({ points }) => points.flatMap(({ error }) => error?.value ?? []));
  const [min, max] = [Math.min(summary.targetError, ...values) / 2, 1.5 * Math.max(1, ...values)];
  return { ...againstP(panel, "error"), y: { label: "final error", log: true, min, max }, rules: targetRule(summary) };
}

/** @type {(panel: Panel, summary: Summary) => Drawing} */
function errorAgainstTime(panel, summary) {
  const series = panel.series.flatMap((each) =>
    each.points.flatMap((point) =>
      // The last trial is the bold one: the first also pays for warming up the engine.
      point.runs.toReversed().map((run, place) => {
        const curve = (run.curve ?? []).filter(([seconds]) => seconds > 0);
        const extras = [panel.p.length > 1 && `p ${point.p}`, place > 0 && `seed ${run.seed}`];
        return /** @type {Drawn} */ ({
          ...styleOf(each),
          label: [labelOf(panel, each), ...extras].filter(Boolean).join(", "),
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
  const y = { label: "relative error", log: true, min: summary.targetError / 2, max: 3 };
  return { x: { label: "solver time, seconds", log: true }, y, series, rules: targetRule(summary) };
}

/**
 * The panel holds one method here.
 * @param {Panel} panel
 * @returns {Drawing}
 */
function phaseMap(panel) {
  const grid = panel.m.flatMap((m) => panel.p.map((p) => ({ m, p })));
  const sources = grid.map(({ m, p }) => {
    const series = panel.series.find((each) => each.m === m);
    const point = series?.points.find((each) => each.p === p);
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
  return { x: { label: "measurements, p", format: formatCount }, y: { label: "first-stage rows, m" }, series: [map] };
}

/** @type {Record<import("./types.js").Figure["view"], { name: string, draw: (panel: Panel, summary: Summary) => Drawing }>} */
export const VIEWS = {
  rate: {
    name: "Recovery rate",
    draw: (panel) => ({ ...againstP(panel, "rate"), y: { label: "recovered", min: 0, max: 1, format: formatPercent } }),
  },
  iterations: {
    name: "Mean iterations",
    draw: (panel, { maxIterations }) => ({
      ...againstP(panel, "iterations"),
      y: { label: "mean iterations", min: 0, max: maxIterations },
    }),
  },
  error: { name: "Final error", draw: finalError },
  time: { name: "Error against time", draw: errorAgainstTime },
  phase: { name: "Recovery rate over p and m", draw: phaseMap },
};

/**
 * The figures that suit results which belong to none of the paper's.
 * @param {Summary} summary
 * @returns {import("./types.js").Figure[]}
 */
export function figuresFor(summary) {
  if (summary.curveSeconds > 0) return [{ view: "time" }];
  if (summary.panels.some(({ m }) => m.length > MARKERS.length)) return [{ view: "phase" }, { view: "iterations" }];
  return [{ view: "rate" }, { view: "iterations" }, { view: "error" }];
}
