import { button, el, fill } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { prefersReducedMotion } from "../../ui/theme.js";
import { LiveFigure } from "../live.js";
import { columns, controls, slider } from "../parts.js";
import { compute } from "../workers.js";
import { createLines } from "./iteration-lines.js";

/**
 * A smaller robot, measured generously, so that it shows within a few steps.
 * @type {import("../../modewise.js").Spec}
 */
const SPEC = { truth: { kind: "picture" }, shape: [32, 32, 3, 8], operator: { m: [500, 24], p: 5000 } };
const FRAME = 2;
const LAST_ITERATION = 20;
const MILLISECONDS_A_LINE = 4000;

/** One iteration, taken apart. The lines light up in turn, or as the reader picks them. */
export function mountIteration() {
  const figure = new LiveFigure("figure-iteration", run);
  const hold = () => figure.restart({ paused: true });
  const iteration = slider("iteration", "l", { min: 0, max: LAST_ITERATION, start: 0 }, hold);
  let lit = 0;
  let shownIteration = -1;

  const lines = createLines().map((line, index) => {
    const numbers = el("div", { class: "line-numbers" });
    function pick() {
      lit = index;
      hold();
    }
    const item = el("li", {}, button(line.name, pick, { class: "quiet" }), el("div", {}, ...line.formulas), numbers);
    const scene = el("div", { class: "scene" }, el("p", {}, line.story), line.scene);
    return { ...line, numbers, item, scene };
  });
  const next = button([icon("step"), "Next line"], () => {
    advance();
    hold();
  });
  figure.link(SPEC);
  figure.mount(
    controls(iteration.node, figure.transport, next),
    columns(
      el("ol", { class: "algorithm", "aria-label": "The algorithm’s lines" }, ...lines.map(({ item }) => item)),
      el("div", { class: "scenes" }, ...lines.map(({ scene }) => scene)),
    ),
  );
  light();
  if (prefersReducedMotion()) hold();

  function advance() {
    lit = (lit + 1) % lines.length;
    if (lit === 0) iteration.set((iteration.value() + 1) % (LAST_ITERATION + 1));
  }

  function light() {
    for (const [index, { item, scene, numbers }] of lines.entries()) {
      item.ariaCurrent = index === lit ? "step" : null;
      scene.classList.toggle("unlit", index !== lit);
      numbers.classList.toggle("unlit", index > lit);
    }
  }

  async function run() {
    for (;;) {
      if (shownIteration !== iteration.value()) {
        const step = await compute("iteration", { spec: SPEC, iteration: iteration.value(), frame: FRAME });
        for (const line of lines) fill(line.numbers, line.show(step));
        shownIteration = step.from.iteration;
      }
      light();
      await figure.pace(MILLISECONDS_A_LINE);
      advance();
    }
  }
}
