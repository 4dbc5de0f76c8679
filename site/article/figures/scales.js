import { SUCCESS_ERROR } from "../../api/catalogue.js";
import { el } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { columns, controls, seedButton, table } from "../parts.js";
import { theoryProblem } from "../problems.js";
import { SHORTER, scaledRace, scaledStyle } from "../scaled-step.js";
import { tex } from "../tex.js";
import { winnerOf } from "../winner.js";
import { compute } from "../workers.js";

/** @import { ByScale, GoalScales, Replies } from "../replies.js" */

const PROBLEMS = 20;
const SCALES = [0.3, 0.5, 0.7, SHORTER, 0.95, 0.99, 1, 1.1, 1.3];
const [AT_SHORTER, AT_EXACT] = [SCALES.indexOf(SHORTER), SCALES.indexOf(1)];
/** The paper's line of success, and a finer one. */
const GOALS = [SUCCESS_ERROR, 1e-6];

/** Iterations against the step's scale, with and without the weights. The problems are added one by one. */
export function mountScales() {
  const figure = new LiveFigure("figure-scales", run);
  const batch = seedButton(() => figure.restart(), `${PROBLEMS} new problems`);
  const count = el("span", { class: "count hint" });
  const plots = GOALS.map(() => new Plot());
  const medians = table(
    "Median iterations",
    "median iterations",
    ...GOALS.map((goal) => el("span", {}, "to ", tex`${goal}`)),
  );
  figure.mount(controls(batch.node, figure.transport, count), columns(...plots.map(({ node }) => node)), medians.node);

  async function run() {
    /** @type {Replies["scales"]} */
    let reply = { trials: [], goals: [] };
    const first = PROBLEMS * (batch.value() - 1) + 1;
    figure.link(...scaledRace({ ...theoryProblem(), seed: first }, SHORTER));
    figure.say("Solving the problems, one by one…");
    for (let seed = first; seed < first + PROBLEMS; seed++) {
      const spec = { ...theoryProblem(), seed };
      reply = await compute("scales", { spec, scales: SCALES, goals: GOALS, trials: reply.trials });
      const { trials, goals } = reply;
      for (const [i, goal] of goals.entries()) plots[i]?.update(modelOf(goal, GOALS[i] ?? 0, trials.length));
      count.textContent = `${trials.length} of ${PROBLEMS} solved`;
      const scores = goals.map(rivalsAt);
      medians.update(
        (scores[0] ?? []).map(([name], i) => [name, ...scores.map((rivals) => formatNumber(rivals[i]?.[1], 4))]),
      );
      await figure.pace(0);
    }
    const verdicts = await Promise.all(reply.goals.map((goal, i) => verdict(goal, GOALS[i] ?? 0)));
    figure.say(...verdicts.map((words) => el("span", { class: "sentence" }, ...words)));
  }
}

/**
 * @param {GoalScales} goal
 * @returns {[name: string, median: number][]}
 */
function rivalsAt({ plain, weighted }) {
  return [
    [methodStyle("rgd").label, plain.median[AT_EXACT] ?? 0],
    [methodStyle("weighted-rgd").label, weighted.median[AT_EXACT] ?? 0],
    [scaledStyle(SHORTER).label, plain.median[AT_SHORTER] ?? 0],
  ];
}

/**
 * @param {GoalScales} goal
 * @param {number} error
 * @param {number} problems
 * @returns {import("../../ui/plot/model.js").Model}
 */
function modelOf({ plain, weighted }, error, problems) {
  /** @type {(method: "rgd" | "weighted-rgd", counts: ByScale) => import("../../ui/plot/model.js").Series} */
  const curve = (method, { low, median, high, sooner, later }) => ({
    ...methodStyle(method),
    mark: "both",
    marker: method === "rgd" ? "square" : "circle",
    x: SCALES,
    y: median,
    low,
    high,
    notes: SCALES.map((scale, i) =>
      method === "weighted-rgd" && scale === 1
        ? "the paper’s method"
        : `ahead of the paper in ${sooner[i]}, behind in ${later[i]}`,
    ),
  });
  return {
    title: `Iterations to an error of ${formatNumber(error)}, over ${problems} problems`,
    x: { label: "step scale, c", min: 0.25, max: 1.35 },
    y: { label: `iterations to ${formatNumber(error)}`, min: 0 },
    series: [curve("weighted-rgd", weighted), curve("rgd", plain)],
    rules: [{ axis: "y", at: weighted.median[AT_EXACT] ?? 0, label: "the paper’s method" }],
  };
}

/**
 * @param {GoalScales} goal
 * @param {number} error
 */
async function verdict(goal, error) {
  const { sooner, later } = goal.plain;
  return [
    "To ",
    tex`${error}`,
    `, ${await winnerOf(rivalsAt(goal))}. The shorter step beat the weights in ${sooner[AT_SHORTER]} of ` +
      `${PROBLEMS} problems, and lost in ${later[AT_SHORTER]}. `,
  ];
}
