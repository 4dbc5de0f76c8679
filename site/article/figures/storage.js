import { el, fill } from "../../ui/dom.js";
import { formatBytes, formatCount } from "../../ui/format.js";
import { pipelineDiagram } from "../../ui/pipeline.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { columns, controls, slider } from "../parts.js";
import { compute } from "../workers.js";

const SIZE = { min: 20, max: 100, step: 5, start: 40 };
const SIZES = Array.from({ length: (SIZE.max - SIZE.min) / SIZE.step + 1 }, (_, i) => SIZE.min + i * SIZE.step);

/** The pipeline, and its memory against a dense matrix's. */
export function mountStorage() {
  const figure = new LiveFigure("figure-storage", run);
  const restart = () => figure.restart();
  const n = slider("size of a mode", "n", SIZE, restart);
  const m = slider("stage-one rows", "m", { min: 100, max: 400, step: 10, start: 250 }, restart);
  const p = slider("measurements", "p", { min: 2000, max: 10000, step: 500, start: 6000 }, restart);
  const pipeline = el("div", { class: "pipeline-holder" });
  const plot = new Plot();
  figure.mount(controls(n.node, m.node, p.node), columns(pipeline, plot.node));

  async function run() {
    const size = n.value();
    const spec = { shape: [size, size, size, size], rank: 6, operator: { m: m.value(), p: p.value() } };
    const { plan, dense, gaussian, sors } = await compute("storage", { spec, sizes: SIZES });
    figure.link({ ...spec, targetError: 1e-4 });
    fill(pipeline, pipelineDiagram(plan));
    plot.update({
      title: "The memory that an operator takes",
      x: { label: "size of a mode, n", integer: true, min: SIZE.min, max: SIZE.max },
      y: { label: "memory", log: true, min: 1e4, max: 1e13, ticks: [1e4, 1e6, 1e8, 1e10, 1e12], format: formatBytes },
      series: [
        { label: "dense matrix", colour: "--series-4", dash: [4, 2], x: SIZES, y: dense },
        { label: "modewise Gaussian", colour: "--series-3", dash: [1, 1.25], x: SIZES, y: gaussian },
        { label: "modewise SORS", colour: "--accent", x: SIZES, y: sors },
      ],
      rules: [{ axis: "x", at: size }],
    });
    figure.say(
      `A dense matrix would take ${formatBytes(plan.denseBytes)}, and a modewise Gaussian operator `,
      `${formatBytes(gaussian[SIZES.indexOf(size)] ?? 0)}. SORS wins, at ${formatBytes(plan.operatorBytes)}: `,
      `${formatCount(Number((plan.denseBytes / plan.operatorBytes).toPrecision(2)))} times less than the dense matrix.`,
    );
  }
}
