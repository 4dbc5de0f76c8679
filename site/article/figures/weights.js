import { blockStyle, methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { columns, controls, etaSlider, ITERATION_AXIS, indexed, seedButton } from "../parts.js";
import { WEIGHTS_PROBLEM } from "../problems.js";
import { judgeRace } from "../winner.js";
import { getSolver } from "../workers.js";

/** @import { Result } from "../../modewise.js" */

/** η fades the method into plain RGD. */
export function mountWeights() {
  const figure = new LiveFigure("figure-weights", run);
  const restart = () => figure.restart();
  const eta = etaSlider(-10, restart);
  const seed = seedButton(restart);
  const errors = new Plot();
  const weights = new Plot();
  figure.mount(controls(eta.node, seed.node), columns(errors.node, weights.node));

  async function run() {
    const solver = await getSolver();
    const spec = { ...WEIGHTS_PROBLEM, seed: seed.value(), eta: eta.value() };
    const weighted = await solver.solve(spec);
    const plain = await solver.solve({ ...spec, method: "rgd" });
    figure.link(spec, { methods: ["weighted-rgd", "rgd"] });
    // The axis follows the plain run, which η leaves alone, so that it holds still while the slider moves.
    const x = { ...ITERATION_AXIS, max: Math.max(1.1 * plain.iterations, weighted.iterations) };
    const curve = (/** @type {Result} */ { spec, trace }) => ({
      ...methodStyle(spec.method ?? "rgd"),
      ...indexed(trace.map(({ error }) => error)),
    });
    errors.update({
      title: "Error with and without the weights",
      x,
      y: { label: "relative error", log: true, min: spec.targetError, max: 2 },
      series: [curve(plain), curve(weighted)],
    });
    weights.update({
      title: "The five weights",
      x,
      y: { label: "weight, ω", min: 0, max: Math.max(2.5, ...weighted.trace.flatMap((step) => step.weights ?? [])) },
      series: [0, 1, 2, 3, 4].map((k) => ({
        ...blockStyle(k),
        ...indexed(weighted.trace.map((step) => step.weights?.[k])),
      })),
    });
    figure.say(
      await judgeRace([
        { method: "weighted-rgd", run: weighted },
        { method: "rgd", run: plain },
      ]),
    );
  }
}
