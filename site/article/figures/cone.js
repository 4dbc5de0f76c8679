import { button, el, fill, segmented } from "../../ui/dom.js";
import { methodStyle } from "../../ui/methods.js";
import { swatch } from "../../ui/plot.js";
import { LiveFigure } from "../live.js";
import { columns, controls, slider } from "../parts.js";
import { tex } from "../tex.js";
import { compute } from "../workers.js";
import { LOOKS } from "./cone-drawing.js";
import { ConeView } from "./cone-view.js";

/** @import { Child } from "../../ui/dom.js" */
/** @typedef {"rgd" | "weighted-rgd"} ConeMethod */

/** @type {{ name: string, look: keyof typeof LOOKS, story: (step: import("../replies.js").ConeStep) => Child[] }[]} */
const STAGES = [
  {
    name: "Tangent plane",
    look: "plane",
    story: () => ["The plane touches the cone at the iterate ", tex`X`, ", and all along the line through it."],
  },
  {
    name: "Gradient",
    look: "gradient",
    story: (step) => ["Downhill, ", tex`-G`, ", leaves the plane. Its length is ", tex`${step.gradientNorm}`, "."],
  },
  {
    name: "Projection",
    look: "projection",
    story: (step) => ["Its shadow on the plane, ", tex`-\P G`, ", has length ", tex`${step.projectedNorm}`, "."],
  },
  {
    name: "Step",
    look: "step",
    story: ({ alpha, eigenvalues: [kept = 0, cut = 0] }) => [
      "The misfit is least at ",
      tex`\alpha = ${alpha}`,
      ". That is off the cone, at a matrix of rank 2 with eigenvalues ",
      tex`${kept}`,
      " and ",
      tex`{${cut}}`,
      ".",
    ],
  },
  {
    name: "Retraction",
    look: "retraction",
    story: ({ errors: [before = 0, after = 0] }) => [
      "Dropping the small one lands on the cone again. The error goes from ",
      tex`${before}`,
      " to ",
      tex`${after}`,
      ".",
    ],
  },
];

/** The solver's steps on the cone of symmetric 2 × 2 matrices of rank 1. */
export function mountCone() {
  const figure = new LiveFigure("figure-cone", run);
  const restart = () => figure.restart();
  const angle = slider("start, in degrees", "\\theta", { min: 20, max: 100, step: 5, start: 80 }, restart);
  const iteration = slider("iteration", "l", { min: 0, max: 3, start: 0 }, restart);
  /** @type {ConeMethod} */
  let method = "rgd";
  /** @type {ConeMethod[]} */
  const methods = ["rgd", "weighted-rgd"];
  const choice = segmented(
    "method",
    methods.map((each) => [each, methodStyle(each).label]),
    (chosen) => {
      method = chosen;
      restart();
    },
  );
  const view = new ConeView();
  const stages = STAGES.map(({ name, look, story }, index) => {
    const text = el("p");
    const pick = button([swatch(LOOKS[look]), name], () => showUpTo(index), { class: "quiet" });
    return { story, text, item: el("li", {}, pick, el("div", {}, text)) };
  });
  const list = el("ol", { class: "algorithm", "aria-label": "The parts of a step" }, ...stages.map(({ item }) => item));
  figure.mount(controls(angle.node, iteration.node, choice.node), columns(view.node, list));
  choice.set(method);
  showUpTo(stages.length - 1);

  /** @param {number} last */
  function showUpTo(last) {
    for (const [index, { item }] of stages.entries()) item.ariaCurrent = index === last ? "step" : null;
    view.showParts(STAGES.slice(0, last + 1).map(({ look }) => look));
  }

  async function run() {
    choice.set(method);
    const cone = await compute("cone", { angle: angle.value(), weighted: method === "weighted-rgd" });
    const steps = cone.steps.slice(0, iteration.value() + 1);
    const step = steps.at(-1);
    if (!step) return;
    view.showStep({ truth: cone.truth, step, trail: steps.map(({ point }) => point) });
    for (const { story, text } of stages) fill(text, ...story(step));
    const [a = 0, b = 0, , c = 0] = step.matrix.map((entry) => Number(entry.toFixed(3)));
    figure.say("The iterate ", tex`X`, " has ", tex`a = ${a}`, ", ", tex`b = ${b}`, " and ", tex`c = ${c}`, ".");
  }
}
