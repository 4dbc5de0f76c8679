import { el } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { largestMagnitude } from "../../ui/heatmap.js";
import { methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { columns, controls, ITERATION_AXIS, slider, table, tile, tiles } from "../parts.js";
import { errorCurve, race } from "../race.js";
import { useSample } from "../samples.js";
import { judgeRace } from "../winner.js";
import { getSolver } from "../workers.js";

/** @type {import("../../modewise.js").Method[]} */
const METHODS = ["weighted-rgd", "cg", "auto"];
/** As many as the paper allows its own trials. */
const ITERATIONS = 1000;
/** Emission against time, for one sample at one excitation. */
const SLICE = { modes: [1, 3], index: [14, 0, 5, 0] };

/** Where the paper's method stops, and what auto does about it. */
export function mountRealData() {
  const figure = new LiveFigure("figure-real-data", run);
  const rank = slider("rank in every mode", "r", { min: 1, max: 6, start: 4 }, () => figure.restart());
  const plot = new Plot();
  const truth = tile("A slice of the data", "the data");
  const slices = [truth];
  for (const method of ["weighted RGD", "auto"]) slices.push(tile(`The same slice, from ${method}`, method));
  const outcomes = table("Where each method stands", "method", "residual", "error");
  outcomes.update(METHODS.map((method) => [methodStyle(method).label, "–", "–"]));
  const getData = useSample("kinetic");
  figure.mount(
    controls(rank.node, figure.transport),
    columns(plot.node, el("div", { class: "stack" }, tiles(...slices), outcomes.node)),
  );

  async function run() {
    const spec = { rank: rank.value(), operator: { m: 200, p: 6000 }, maxIterations: ITERATIONS };
    figure.link(spec, { methods: METHODS, data: "kinetic" });
    figure.say();
    const [solver, data] = [await getSolver(), await getData()];
    const floor = (await solver.analyze(data, { rank: data.shape.map(() => spec.rank) })).floor ?? 0;
    const runners = await race(figure, { spec, methods: METHODS, data }, async (runners, problem) => {
      const sources = [problem, runners[0]?.run, runners.at(-1)?.run];
      const pictures = await Promise.all(sources.map((source) => source?.slice(SLICE)));
      for (const [i, shown] of slices.entries()) {
        shown.update(pictures[i] ?? null, pictures[0] ? largestMagnitude(pictures[0]) : undefined);
      }
      plot.update({
        title: `The kinetic data at rank ${spec.rank}`,
        x: { label: ITERATION_AXIS.label, log: true, min: 1, max: ITERATIONS },
        y: { label: "relative error", log: true, min: 0.01, max: 2 },
        // Iteration 0 has no place on a logarithmic axis.
        series: runners.map(errorCurve).map((curve) => ({ ...curve, x: Array.from(curve.x, (l) => l || null) })),
        rules: [{ axis: "y", at: floor, label: "HOSVD" }],
      });
      outcomes.update(
        runners.map(({ method, run: { current } }) => [
          methodStyle(method).label,
          formatNumber(current.residual),
          formatNumber(current.error),
        ]),
      );
    });
    figure.say(await judgeRace(runners));
  }
}
