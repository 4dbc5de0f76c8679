import { el } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { methodStyle } from "../../ui/methods.js";
import { Legend, Plot } from "../../ui/plot.js";
import { prefersReducedMotion } from "../../ui/theme.js";
import { LiveFigure } from "../live.js";
import { columns, controls, indexed, seedButton, slider } from "../parts.js";
import { WEIGHTS_PROBLEM } from "../problems.js";
import { SHORTER, scaledRace, scaledStyle } from "../scaled-step.js";
import { winnerOf } from "../winner.js";
import { compute } from "../workers.js";

/** @import { Replies } from "../replies.js" */

const MILLISECONDS_A_STEP = 220;
const STEP_AXIS = { label: "steps from the common point", integer: true, min: 0 };

/**
 * The looks of the paths, in the order that Go gives them.
 * @param {number} scale
 */
function looksFor(scale) {
  return [
    methodStyle("rgd"),
    methodStyle("weighted-rgd"),
    scaledStyle(scale),
    { label: "Best weighting of each step", colour: "--series-8", dash: [1, 1.25] },
  ];
}

/** The error's path along the valley, under four rules. */
export function mountZigzag() {
  const figure = new LiveFigure("figure-zigzag", run);
  let atOnce = false;
  function redraw() {
    atOnce = true;
    figure.restart();
  }
  const scale = slider("step scale", "c", { min: 0.5, max: 1.3, step: 0.01, start: SHORTER }, redraw);
  const seed = seedButton(redraw);
  const legend = new Legend();
  const [plane, lengths, errors] = [new Plot({ legend }), new Plot({ legend }), new Plot({ legend })];
  plane.tools.before(legend.node);
  // Where the plots stand one above the other, each gets the names again.
  for (const { tools } of [lengths, errors]) tools.before(el("div", { class: "plot-legend repeated" }));
  figure.mount(
    controls(scale.node, seed.node, figure.transport),
    plane.node,
    el("div", { class: "beneath" }, columns(lengths.node, errors.node)),
  );

  /**
   * @param {Replies["zigzag"]} zigzag
   * @param {ReturnType<typeof looksFor>} looks
   * @param {number} steps How many to show. The axes are those of the whole paths.
   */
  function show({ paths, contours }, looks, steps) {
    const rules = paths.map((path, i) => ({ path, look: looks[i] }));
    const slow = paths.flatMap((path) => path.slow);
    const margin = 0.03 * (Math.max(0, ...slow) - Math.min(0, ...slow));
    const reach = 1.15 * Math.max(0, ...paths.flatMap((path) => path.fast.map(Math.abs)));
    const x = { ...STEP_AXIS, max: paths[0]?.alphas.length };
    plane.update({
      title: "The error in the plane of the slowest and the fastest direction",
      x: {
        label: "error along the slowest direction",
        min: Math.min(0, ...slow) - margin,
        max: Math.max(0, ...slow) + margin,
      },
      y: { label: "along the fastest", min: -reach, max: reach },
      contours: contours.map((curve) => ({ x: curve.slow, y: curve.fast })),
      series: [
        ...rules.map(({ path, look }) => ({
          ...look,
          thin: true,
          head: true,
          x: path.slow.slice(0, steps + 1),
          y: path.fast.slice(0, steps + 1),
          notes: path.slow.map((_, l) => `step ${l}`),
        })),
        { label: "the truth", colour: "--ink", mark: "points", marker: "cross", x: [0], y: [0], tag: "truth" },
      ],
    });
    lengths.update({
      title: "The length of each step",
      x,
      y: { label: "step, α", min: 0, max: 1.1 * Math.max(1, ...paths.flatMap((path) => path.alphas)) },
      series: rules.map(({ path, look }) => ({ ...look, thin: true, ...indexed(path.alphas.slice(0, steps), 1) })),
    });
    errors.update({
      title: "The whole error",
      x,
      y: {
        label: "share of the error left",
        log: true,
        min: Math.min(0.01, ...paths.flatMap((p) => p.errors)),
        max: 1.5,
      },
      series: rules.map(({ path, look }) => ({ ...look, ...indexed(path.errors.slice(0, steps + 1)) })),
    });
  }

  async function run() {
    const moving = !atOnce && !prefersReducedMotion();
    atOnce = false;
    const spec = { ...WEIGHTS_PROBLEM, seed: seed.value() };
    const looks = looksFor(scale.value());
    const zigzag = await compute("zigzag", { spec, stepScale: scale.value() });
    const steps = zigzag.paths[0]?.alphas.length ?? 0;
    figure.link(...scaledRace(spec, scale.value()));
    legend.update(looks);
    for (const { node } of [lengths, errors]) {
      node.querySelector(".repeated")?.replaceChildren(...looks.map((look) => legend.key(look)));
    }
    for (let shown = 0; moving && shown < steps; shown++) {
      if (shown === 0) figure.say();
      show(zigzag, looks, shown);
      await figure.pace(MILLISECONDS_A_STEP);
    }
    show(zigzag, looks, steps);
    figure.say(
      steps === 0 ? "RGD does not come near the truth of this problem. Try another." : await verdict(zigzag, looks),
    );
  }
}

/**
 * @param {Replies["zigzag"]} zigzag
 * @param {{ label: string }[]} looks
 */
async function verdict({ paths }, looks) {
  const gains = paths.map(({ errors }) => Number((1 / (errors.at(-1) ?? 1)).toPrecision(2)));
  const [plain, weighted, scaled, best] = gains.map((gain) => formatNumber(gain));
  return (
    `${await winnerOf(looks.map(({ label }, i) => [label, 1 / (gains[i] ?? 1)]))}. ` +
    `In ${paths[0]?.alphas.length} steps RGD divides the error by ${plain}, the paper’s weights by ${weighted}, ` +
    `the scaled step by ${scaled}, and the best weights by ${best}.`
  );
}
