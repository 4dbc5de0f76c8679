// What the race's plot shows.

import { formatNumber, formatSeconds } from "../../ui/format.js";
import { roundUp } from "../../ui/plot/scale.js";
import { pinStyles } from "../pins.js";
import { entriesOf, hasEnded, isEarlier, SUCCESS, thinned } from "../scene.js";
import { verdictOf, winnerOf } from "../verdict.js";

/** @import { TraceEntry } from "../../modewise.js" */
/** @import { State } from "../state.js" */
/** @import { Model, Rule, Series } from "../../ui/plot/model.js" */

/**
 * @param {Series[]} series
 * @param {boolean} byTime
 * @param {boolean} ended
 * @returns {Model["x"]}
 */
function horizontalAxis(series, byTime, ended) {
  if (byTime)
    return { label: "solver time", min: 0, format: (seconds) => (seconds === 0 ? "0" : formatSeconds(seconds)) };
  const reach = Math.max(20, ...series.map(({ x }) => x[x.length - 1] ?? 0));
  return { label: "iteration", min: 0, max: ended && reach > 20 ? undefined : roundUp(reach), integer: true };
}

/**
 * Whole powers of ten, with room below the lowest rule.
 * @param {Series[]} series
 * @param {Rule[]} rules
 */
function verticalRange(series, rules) {
  const values = [1, ...series.flatMap(({ y }) => Array.from(y, Number).filter((value) => value > 0))];
  const top = values.reduce((a, b) => Math.max(a, b));
  const bottom = values.reduce((a, b) => Math.min(a, b));
  const lowestRule = Math.min(...rules.map(({ at }) => at));
  return { max: 1.3 * top, min: bottom > lowestRule ? 0.4 * lowestRule : 10 ** Math.floor(Math.log10(0.99 * bottom)) };
}

/**
 * @param {State} state
 * @returns {Model}
 */
export function raceModel(state) {
  const { scene, settings, pins } = state;
  const byTime = settings.x === "time";
  const quantity = scene?.hasTruth === false ? "residual" : (settings.y ?? "error");
  /** @param {TraceEntry[]} entries */
  const curve = (entries) => ({
    x: entries.map((entry) => (byTime ? entry.seconds : entry.iteration)),
    y: entries.map((entry) => entry[quantity]),
  });
  const lanes = scene?.lanes ?? [];
  const faint = isEarlier(state);
  /** @type {Series[]} */
  const series = [
    ...lanes.map((lane) => ({ ...lane.style, ...curve(thinned(entriesOf(lane))), head: true, faint })),
    ...pinStyles(pins, scene).map((style, i) => ({ ...style, ...curve(pins[i]?.entries ?? []) })),
  ];
  const floor = scene?.analysis?.floor ?? 0;
  /** @type {Rule[]} */
  const rules = quantity === "error" ? [{ axis: "y", at: SUCCESS, label: "recovered: error below 0.01" }] : [];
  if (quantity === "error" && floor > 1e-12) {
    rules.push({ axis: "y", at: floor, label: `floor at this rank (HOSVD): ${formatNumber(floor)}`, below: true });
  }
  const verdicts = scene ? lanes.map((lane) => `${lane.label}: ${verdictOf(scene, lane).message}.`) : [];
  const outcome = scene && winnerOf(scene, byTime);
  return {
    title: `${faint ? "An earlier run: relative" : "Relative"} ${quantity} against ${byTime ? "solver time" : "iteration"}`,
    x: horizontalAxis(series, byTime, lanes.every(hasEnded)),
    y: { label: `relative ${quantity}`, log: true, ...verticalRange(series, rules) },
    series,
    rules,
    summary: outcome ? [...verdicts, outcome.headline + outcome.rest].join(" ") : undefined,
  };
}
