import { el, fill } from "../../ui/dom.js";
import { formatCount, formatNumber, formatShape } from "../../ui/format.js";
import { methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { columns, controls, indexed, seedButton, slider } from "../parts.js";
import { entriesOf, race } from "../race.js";
import { useSample } from "../samples.js";
import { winnerOf } from "../winner.js";
import { getSolver } from "../workers.js";

/** @import { Result, TraceEntry } from "../../modewise.js" */
/** @import { Model } from "../../ui/plot/model.js" */

const RANKS = [1, 2, 3, 4, 5, 6];
const ITERATIONS = 300;
const ERROR_AXIS = { label: "relative error", min: 0, max: 1.2 };
const [PAPER, TUNING] = [methodStyle("weighted-rgd"), methodStyle("self-tuning")];

/** Filling gaps in real data: every fixed rank, against the fit that tunes itself. */
export function mountSelfTuning() {
  const figure = new LiveFigure("figure-self-tuning", run);
  const restart = () => figure.restart();
  const p = slider("entries shown", "p", { min: 480, max: 2880, step: 240, start: 960 }, restart);
  const seed = seedButton(restart, "New gaps");
  const [byRank, byStep] = [new Plot(), new Plot()];
  const found = el("p", { class: "found hint" });
  const getData = useSample("il2");
  figure.mount(controls(p.node, seed.node, figure.transport), columns(byRank.node, byStep.node), found);

  async function run() {
    /** @type {import("../../modewise.js").Spec} */
    const problem = { seed: seed.value(), operator: { kind: "entries", p: p.value() } };
    figure.link(problem, { methods: ["self-tuning"], data: "il2" });
    figure.say();
    fill(found);
    byStep.update(searchModel([]));
    const [solver, data] = [await getSolver(), await getData()];
    /** @type {Result[]} */
    const fixed = [];
    for (const rank of RANKS) {
      fixed.push(await solver.solve({ ...problem, rank, maxIterations: ITERATIONS }, { data }));
      byRank.update(rankModel(fixed));
      await figure.pace(0);
    }
    const spec = { ...problem, method: /** @type {const} */ ("self-tuning") };
    await race(figure, { spec, methods: [spec.method], data }, async ([{ run }]) => {
      byStep.update(searchModel(entriesOf(run)));
      byRank.update(rankModel(fixed, run.current.error));
      fill(found, `Rank so far: ${formatShape(run.current.rank ?? [])}.`);
      if (!run.status) return;
      const tuned = await run.result();
      const modes = (tuned.smoothed ?? []).map((mode) => data.modes?.[mode]).join(", ");
      fill(found, `Rank found: ${formatShape(tuned.core.shape)}. Smoothed along: ${modes || "no mode"}.`);
      figure.say(await verdict(fixed, tuned));
    });
  }
}

/**
 * @param {Result[]} fixed
 * @param {number | null} [tuned] The error of self-tuning.
 * @returns {Model}
 */
function rankModel(fixed, tuned) {
  const curve = (/** @type {"error" | "residual"} */ key) => ({ x: RANKS, y: fixed.map((result) => result[key]) });
  return {
    title: "The paper’s method at each rank",
    x: { label: "rank given to the paper’s method, r", integer: true, min: 0.7, max: RANKS.length + 0.3 },
    y: { ...ERROR_AXIS, max: Math.max(ERROR_AXIS.max, ...fixed.map(({ error }) => 1.05 * (error ?? 0))) },
    series: [
      { ...PAPER, label: "on the gaps", mark: "both", ...curve("error") },
      { label: "on the entries shown", colour: "--muted", dash: [1, 1.25], mark: "both", ...curve("residual") },
    ],
    rules: tuned == null ? [] : [{ axis: "y", at: tuned, label: "self-tuning, on the gaps", below: true }],
  };
}

/**
 * @param {TraceEntry[]} entries
 * @returns {Model}
 */
function searchModel(entries) {
  const curve = (/** @type {"error" | "heldOut"} */ key) => indexed(entries.map((entry) => entry[key]));
  const notes = entries.map(({ rank = [] }) => `rank ${formatShape(rank)}`);
  const baseline = entries.at(-1)?.baseline;
  return {
    title: "Self-tuning at work",
    x: { label: "step of self-tuning", integer: true, min: 0, max: Math.max(5, entries.length - 1) },
    y: ERROR_AXIS,
    series: [
      { ...TUNING, label: "on the gaps", mark: "both", notes, ...curve("error") },
      { label: "held out: its estimate", colour: "--muted", dash: [1, 1.25], mark: "both", ...curve("heldOut") },
    ],
    rules: baseline === undefined ? [] : [{ axis: "y", at: baseline, label: "guessing the mean" }],
  };
}

/**
 * @param {Result[]} fixed
 * @param {Result} tuned
 */
async function verdict(fixed, { error, estimate }) {
  const errors = fixed.map((result) => result.error ?? Number.POSITIVE_INFINITY);
  const least = Math.min(...errors);
  const winner = await winnerOf([
    [TUNING.label, error],
    [PAPER.label, least],
  ]);
  return (
    `${winner}. On the gaps self-tuning’s error is ${formatNumber(error, 2)}, which it estimated as ` +
    `${formatNumber(estimate?.error, 2)} from ${formatCount(estimate?.heldOut ?? 0)} held-out values. ` +
    `The best rank for the paper’s method, ${RANKS[errors.indexOf(least)]}, leaves ${formatNumber(least, 2)}.`
  );
}
