import { methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { controls, slider } from "../parts.js";
import { theoryProblem } from "../problems.js";
import { tex } from "../tex.js";
import { compute } from "../workers.js";

/** The theorem's γ, and how small δ must be for it to promise anything. */
export function mountPromise() {
  const figure = new LiveFigure("figure-promise", run);
  const range = { min: 0, max: 0.2, step: 0.01, start: 0.05 };
  const rho = slider("tolerated deviation", "\\rho_\\star", range, () => figure.restart());
  const plot = new Plot();
  figure.mount(controls(rho.node), plot.node);

  async function run() {
    const spec = theoryProblem();
    const promise = await compute("promise", { spec, rho: rho.value() });
    const { deltas: x, largestDelta, distortion } = promise;
    figure.link({ ...spec, eta: promise.eta ?? undefined }, { methods: ["weighted-rgd", "rgd"] });
    plot.update({
      title: "The rate that the theorem guarantees",
      x: { label: "isometry constant, δ", log: true, min: 1e-5, max: Math.max(2, 1.5 * distortion) },
      y: { label: "guaranteed factor, γ", log: true, min: 1e-3, max: 1e5 },
      series: [
        { ...methodStyle("weighted-rgd"), label: "weighted", x, y: promise.weighted },
        { ...methodStyle("rgd"), label: "unweighted", x, y: promise.unweighted },
        { label: "either, in the limit", colour: "--ink", dash: [1, 1.25], x, y: promise.asymptotic },
      ],
      rules: [
        { axis: "y", at: 1 },
        ...(largestDelta > 0 ? [{ axis: /** @type {const} */ ("x"), at: largestDelta, label: "needed" }] : []),
        { axis: "x", at: distortion, label: "ours, at best" },
      ],
    });
    const ours = ["Our operator has ", tex`\delta \ge ${distortion}`, "."];
    if (promise.rows === null) {
      figure.say("With weights this free, not even a perfect operator earns a promise. ", ...ours);
      return;
    }
    figure.say(
      "The theorem needs ",
      tex`\delta < ${largestDelta}`,
      ...(promise.eta === null ? [" and no weights"] : [" and ", tex`\eta \ge ${promise.eta}`]),
      ". ",
      ...ours,
      " To be sure of such a ",
      tex`\delta`,
      ", the paper asks for ",
      tex`m \ge C \cdot ${promise.rows}`,
      ` rows. We use ${spec.operator?.m}.`,
    );
  }
}
