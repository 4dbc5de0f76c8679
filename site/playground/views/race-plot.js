// What the race's plot shows.

import { onlyTunesItself } from "../../shared/settings/spec.js";
import { formatNumber, formatSeconds } from "../../ui/format.js";
import { findsRank } from "../../ui/methods.js";
import { roundUp } from "../../ui/plot/scale.js";
import { stemOf } from "../data/names.js";
import { pinStyles } from "../pins.js";
import { entriesOf, hasEnded, hasTrueError, isEarlier, laneWith, sketchIn, tensorIn, thinned } from "../scene.js";
import { verdictOf, winnerOf } from "../verdict.js";

/** @import { TraceEntry } from "../../modewise.js" */
/** @import { Scene, State } from "../state.js" */
/** @import { Model, Rule, Series } from "../../ui/plot/model.js" */

/** Self-tuning has two curves, and each says which it is. */
const TAGS = { error: "true error", residual: "on the fitted values", heldOut: "on held-out values" };

/**
 * @param {Series[]} series
 * @param {boolean} byTime
 * @param {boolean} ended
 * @param {number} least The iterations to leave room for.
 * @returns {Model["x"]}
 */
function horizontalAxis(series, byTime, ended, least) {
  if (byTime)
    return { label: "solver time", min: 0, format: (seconds) => (seconds === 0 ? "0" : formatSeconds(seconds)) };
  const reach = Math.max(least, ...series.map(({ x }) => x[x.length - 1] ?? 0));
  return { label: "iteration", min: 0, max: ended && reach > least ? undefined : roundUp(reach), integer: true };
}

/**
 * Whole powers of ten, with room for the labels of the rules.
 * @param {Series[]} series
 * @param {Rule[]} rules
 */
function verticalRange(series, rules) {
  const values = [1, ...series.flatMap(({ y }) => Array.from(y, Number).filter((value) => value > 0))];
  const top = values.reduce((a, b) => Math.max(a, b));
  const bottom = values.reduce((a, b) => Math.min(a, b));
  const lowestRule = Math.min(...rules.map(({ at }) => at));
  const labelHeight = (top / Math.min(bottom, lowestRule)) ** 0.12;
  const max = Math.max(1.3 * top, ...rules.map(({ at, below }) => (below ? 0 : at * labelHeight)));
  const min = bottom > lowestRule ? 0.4 * lowestRule : 10 ** Math.floor(Math.log10(0.99 * bottom));
  return { max, min: Math.min(min, ...rules.map(({ at, below }) => (below ? at / labelHeight : min))) };
}

/**
 * The levels to hold an error against: the solver's goal, where it has one, and the best that the rank allows.
 * @param {Scene} scene
 * @returns {Rule[]}
 */
function errorLevels({ lanes, analysis, settings }) {
  const goal = lanes.find((lane) => lane.goal)?.goal;
  const floor = onlyTunesItself(settings) ? 0 : (analysis?.floor ?? 0);
  /** @type {Rule[]} */
  const rules = [];
  // Runs with a target end on its line, which leaves room only beneath it.
  const below = settings.targetError !== undefined;
  if (goal) rules.push({ axis: "y", at: goal, label: `recovered: error below ${formatNumber(goal)}`, below });
  if (floor > 1e-12) {
    rules.push({ axis: "y", at: floor, label: `floor at this rank (HOSVD): ${formatNumber(floor)}`, below: true });
  }
  return rules;
}

/**
 * @param {State} state
 * @returns {Model}
 */
export function raceModel(state) {
  const { scene, settings, pins, ruleDrafts } = state;
  const byTime = settings.x === "time";
  const blind = scene !== null && !hasTrueError(scene);
  const checked = Boolean(sketchIn(scene?.data));
  const quantity = blind ? "residual" : (settings.y ?? "error");
  /** Where there is no true error, an estimate takes its place: self-tuning's own, or a sketch's. */
  const mainOf = (/** @type {import("../../modewise.js").Method} */ method) =>
    blind && (checked || findsRank(method)) ? "heldOut" : quantity;
  /** The error in real gaps is unknown, and that on known entries which the run was not given can be lower. */
  const tagOf = (/** @type {keyof typeof TAGS} */ of) =>
    of === "error" && scene && tensorIn(scene.data)?.missing ? "on known entries never given" : TAGS[of];
  /** @type {(entries: TraceEntry[], of: keyof typeof TAGS) => Pick<Series, "x" | "y">} */
  const curve = (entries, of) => ({
    x: entries.map((entry) => (byTime ? entry.seconds : entry.iteration)),
    y: entries.map((entry) => entry[of]),
  });
  const lanes = scene?.lanes ?? [];
  const earlier = isEarlier(state);
  const mistyped = ruleDrafts.map((draft, i) => ("weights" in draft || "stepScale" in draft) && `own-${i + 1}`);
  const tuned = laneWith(scene, settings, findsRank);
  /** @type {Series[]} */
  const series = lanes.map((lane) => ({
    ...lane.style,
    ...curve(thinned(entriesOf(lane)), mainOf(lane.method)),
    head: true,
    faint: earlier || mistyped.includes(lane.id),
    tag: lane === tuned ? tagOf(mainOf(lane.method)) : undefined,
  }));
  const rules = scene && quantity === "error" ? errorLevels(scene) : [];
  const guess = tuned && entriesOf(tuned).findLast(({ baseline }) => baseline)?.baseline;
  if (tuned) {
    const second = blind ? "residual" : "heldOut";
    const look = { label: `${tuned.label}, ${TAGS[second]}`, colour: "--self-tuning-second", tag: TAGS[second] };
    series.push({ ...look, ...curve(thinned(entriesOf(tuned)), second), thin: true, faint: earlier });
  }
  if (guess) rules.push({ axis: "y", at: guess, label: `a plain guess (the mean): ${formatNumber(guess, 2)}` });
  const styles = pinStyles(pins, scene);
  series.push(...pins.map(({ entries, method }, i) => ({ ...styles[i], ...curve(entries, mainOf(method)) })));
  const verdicts = lanes.map((lane) => `${lane.label}: ${verdictOf(lane, state.live).message}.`);
  const outcome = scene && winnerOf(scene, byTime);
  const measure = checked || (blind && lanes.length === 1 && tuned) ? "error" : quantity;
  return {
    title: `${earlier ? "An earlier run: relative" : "Relative"} ${measure} against ${byTime ? "solver time" : "iteration"}`,
    filePrefix: scene ? stemOf(scene) : undefined,
    x: horizontalAxis(series, byTime, lanes.every(hasEnded), tuned && lanes.length === 1 ? 5 : 20),
    y: {
      label: checked ? "estimated relative error" : `relative ${measure}`,
      log: true,
      ...verticalRange(series, rules),
    },
    series,
    rules,
    summary: outcome ? [...verdicts, outcome.headline + outcome.rest].join(" ") : undefined,
  };
}
