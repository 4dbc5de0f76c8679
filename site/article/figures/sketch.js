import { counted, formatBytes, formatNumber } from "../../ui/format.js";
import { largestMagnitude } from "../../ui/heatmap.js";
import { methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { prefersReducedMotion } from "../../ui/theme.js";
import { LiveFigure } from "../live.js";
import { columns, controls, ITERATION_AXIS, indexed, slider, tile, tiles } from "../parts.js";
import { entriesOf, race } from "../race.js";
import { compute } from "../workers.js";

const SHAPE = [40, 64, 64];
const RANK = [3, 5, 6];
const FRAME_MILLISECONDS = 90;
const LAST_FRAME = { modes: [1, 2], index: [SHAPE[0] - 1, 0, 0] };

/** Frames go by, the few numbers accumulate, and the film returns. */
export function mountSketch() {
  const figure = new LiveFigure("figure-sketch", run);
  const size = slider("size of the sketch, kB", "s", { min: 12, max: 60, step: 4, start: 40 }, () => figure.restart());
  const passing = tile("The frame of the film that is going by", "going by");
  const measured = tile("The measurements so far, which look like noise", "kept");
  const iterate = tile("The last frame, recovered from the sketch alone", "recovered");
  const plot = new Plot();
  figure.mount(columns(tiles(passing, measured, iterate), plot.node), controls(size.node, figure.transport));

  /** @param {import("../../ui/plot/model.js").Series[]} series */
  function draw(series) {
    plot.update({
      title: "Recovering the film from its sketch",
      x: { ...ITERATION_AXIS, max: series.some(({ x }) => x.length > 40) ? undefined : 40 },
      y: { label: "estimated error", log: true, min: 1e-6, max: 2 },
      series,
    });
  }

  async function run() {
    const request = { shape: SHAPE, size: 1000 * size.value() };
    figure.say();
    draw([]);
    iterate.update(null);
    iterate.note("not yet");
    // The whole sketch sets the scales, so that the numbers can be seen to grow.
    const whole = await compute("sketch", { ...request, frames: SHAPE[0] });
    const [bright, reach] = [whole.frame, whole.measurements].map((picture) => largestMagnitude(picture));
    measured.note(counted(whole.sketch.measurements, "number"));
    for (let frames = prefersReducedMotion() ? SHAPE[0] : 1; frames <= SHAPE[0]; frames++) {
      const { frame, measurements } = await compute("sketch", { ...request, frames });
      passing.update(frame, bright);
      passing.note(`frame ${frames} of ${SHAPE[0]}`);
      measured.update(measurements, reach);
      await figure.pace(FRAME_MILLISECONDS);
    }
    const spec = { rank: RANK, tolerance: 1e-6, maxIterations: 100 };
    const runners = await race(figure, { spec, methods: ["auto"], data: whole.sketch }, async ([{ method, run }]) => {
      iterate.update(await run.slice(LAST_FRAME), bright);
      iterate.note(`error ${formatNumber(run.current.heldOut ?? null, 2)}`);
      draw([{ ...methodStyle(method), ...indexed(entriesOf(run).map(({ heldOut }) => heldOut)), head: true }]);
    });
    const [{ method, run: ended }] = runners;
    const sizes = `${formatBytes(whole.sketch.tensorBytes)} → ${formatBytes(whole.sketch.size)}`;
    figure.say(`${sizes}. From the sketch alone, ${methodStyle(method).label} ${ended.verdict.message}.`);
  }
}
