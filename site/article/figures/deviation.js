import { methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { controls, etaSlider, ITERATION_AXIS, indexed } from "../parts.js";
import { theoryProblem } from "../problems.js";
import { tex } from "../tex.js";
import { compute } from "../workers.js";

/** Near 10⁻¹⁶ the measured ρ is rounding, so the plot and the count stop short of that. */
const FLOOR = 1e-12;

/** The weight deviation under its bound. */
export function mountDeviation() {
  const figure = new LiveFigure("figure-deviation", run);
  const eta = etaSlider(-3, () => figure.restart());
  const plot = new Plot();
  figure.mount(controls(eta.node), plot.node);

  async function run() {
    const spec = { ...theoryProblem(), eta: eta.value() };
    const trace = await compute("deviation", spec);
    const steps = trace.bound.findLastIndex((value) => value >= FLOOR) + 1;
    const [measured, bound] = [trace.measured.slice(0, steps), trace.bound.slice(0, steps)];
    figure.link(spec);
    plot.update({
      title: "The weight deviation and its bound",
      x: { ...ITERATION_AXIS, max: Math.max(140, steps) },
      y: { label: "weight deviation, ρ", log: true, min: FLOOR, max: 10 },
      series: [
        { ...methodStyle("weighted-rgd"), label: "measured", ...indexed(measured) },
        { label: "the paper’s bound", colour: "--muted", ...indexed(bound) },
      ],
    });
    const held = measured.filter((rho, l) => rho <= (bound[l] ?? 0)).length;
    const largest = tex`\rho = ${Math.max(...measured)}`;
    figure.say(`The bound holds at ${held} of the ${steps} steps shown. The largest deviation is `, largest, ".");
  }
}
