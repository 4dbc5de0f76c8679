import { counted, formatPercent } from "../../ui/format.js";
import { Plot } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { columns, controls, ITERATION_AXIS, slider, tile, tiles } from "../parts.js";
import { errorCurve, race } from "../race.js";
import { tex } from "../tex.js";
import { judgeRace } from "../winner.js";
import { compute } from "../workers.js";

const TARGET = 1e-3;
const FRAME = { modes: [0, 1, 2], index: [0, 0, 0, 7] };

/** The whole story in one line: a picture, its measurements, and the picture again. */
export function mountOpening() {
  const figure = new LiveFigure("figure-opening", run);
  const p = slider("measurements", "p", { min: 800, max: 6400, step: 200, start: 3200 }, () => figure.restart());
  const truth = tile("One frame of the hidden animation: a winking robot", "hidden, ", tex`\T`);
  const measured = tile("The measurements, which look like noise", "measured, ", tex`y`);
  const iterate = tile("The same frame of the current iterate", "recovered, ", tex`\X_l`);
  const plot = new Plot();
  figure.mount(columns(tiles(truth, measured, iterate), plot.node), controls(p.node, figure.transport));

  async function run() {
    /** @type {import("../../modewise.js").Spec} */
    const spec = {
      truth: { kind: "picture" },
      operator: { m: [400, 36], p: p.value() },
      targetError: TARGET,
      maxIterations: 300,
    };
    /** @type {import("../../modewise.js").Method[]} */
    const methods = ["weighted-rgd", "rgd"];
    figure.link(spec, { methods });
    figure.say();
    measured.update(await compute("measurements", spec));
    let share = 0;
    const runners = await race(figure, { spec, methods }, async (runners, problem) => {
      const { entries, measurements } = problem.plan;
      const shown = runners[0]?.run;
      if (!shown) return;
      share = measurements / entries;
      truth.update(await problem.slice(FRAME));
      iterate.update(await shown.slice(FRAME));
      truth.note(counted(entries, "number"));
      measured.note(counted(measurements, "number"));
      iterate.note(`iteration ${shown.current.iteration}`);
      plot.update({
        title: "Recovering the robot",
        x: { ...ITERATION_AXIS, max: Math.max(...runners.map(({ run }) => run.trace.length)) < 100 ? 100 : undefined },
        y: { label: "relative error", log: true, min: TARGET / 2, max: 2 },
        series: runners.map(errorCurve),
      });
    });
    figure.say(await judgeRace(runners), ` They saw ${formatPercent(share)} as many numbers as the tensor has.`);
  }
}
