import { methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { columns, controls, ITERATION_AXIS, indexed, seedButton, slider, table } from "../parts.js";
import { theoryProblem } from "../problems.js";
import { tex } from "../tex.js";
import { compute } from "../workers.js";

const MEASUREMENTS = [150, 200, 250, 300, 400, 500, 700, 1000, 1500, 2500];

/** The operator's distortion on the tangent space, and the rate that it predicts. */
export function mountRates() {
  const figure = new LiveFigure("figure-rates", run);
  const restart = () => figure.restart();
  const range = { min: 0, max: MEASUREMENTS.length - 1, start: MEASUREMENTS.indexOf(400) };
  const p = slider("measurements", "p", { ...range, to: (i) => MEASUREMENTS[i] ?? 0 }, restart);
  const seed = seedButton(restart);
  const spectrum = new Plot();
  const errors = new Plot();
  const rates = table(
    "The factor by which a step multiplies the error",
    "error factor a step",
    "predicted",
    "observed",
  );
  figure.mount(controls(p.node, seed.node), columns(spectrum.node, errors.node), rates.node);

  async function run() {
    const spec = { ...theoryProblem(p.value()), seed: seed.value(), maxIterations: 1000 };
    const { runs, spectrum: values, condition, distortion } = await compute("rates", spec);
    figure.link(spec, { methods: runs.map(({ method }) => method) });
    spectrum.update({
      title: "The tangent spectrum at the truth",
      x: { label: "direction in the tangent space", integer: true, min: 0, max: values.length + 1 },
      y: { label: "stretch, λ", min: 0, max: Math.max(3, ...values) },
      series: [{ label: "eigenvalues", colour: "--series-1", mark: "points", ...indexed(values, 1) }],
      rules: [{ axis: "y", at: 1, label: "no distortion" }],
    });
    const lines = runs.filter(({ line }) => line.length > 0);
    errors.update({
      title: "Observed errors, and the predicted rates",
      x: ITERATION_AXIS,
      y: { label: "relative error", log: true, min: spec.targetError, max: 2 },
      series: [
        ...lines.map(({ method, line }, i) => ({
          label: i === 0 ? "predicted" : `predicted for ${methodStyle(method).label}`,
          colour: "--ink",
          dash: [1, 2.5],
          unlisted: i > 0,
          ...indexed(line),
        })),
        ...runs.map(({ method, errors }) => ({ ...methodStyle(method), ...indexed(errors) })),
      ],
    });
    rates.update(
      runs.map(({ method, predicted, observed, falling }) => [
        methodStyle(method).label,
        predicted?.toFixed(3) ?? "no formula",
        observed?.toFixed(3) ?? (falling ? "still falling" : "stayed far off"),
      ]),
    );
    figure.say(
      "The stretch runs from ",
      tex`${values[0] ?? 0}`,
      " to ",
      tex`${values.at(-1) ?? 0}`,
      ", so ",
      ...(condition === null ? [] : [tex`\kappa = ${condition}`, " and "]),
      tex`\delta \ge ${distortion}`,
      ".",
    );
  }
}
