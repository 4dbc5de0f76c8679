// The weights of the gradient's d+1 blocks: now, and over the run.

import { byId, el, fill, whenChanged } from "../../ui/dom.js";
import { subscript } from "../../ui/format.js";
import { blockStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { thinned } from "../scene.js";
import { panelHead } from "./layout.js";

/** @param {number} block */
function meter(block) {
  const { label, colour } = blockStyle(block);
  const bar = el("i");
  const value = el("b");
  bar.style.color = `var(${colour})`;
  const name = el("span", { "data-short": block === 0 ? label : `V${subscript(block)}` }, el("span", {}, label));
  return { bar, value, node: el("li", {}, name, value, bar) };
}

/** @returns {import("../state.js").View} */
export function weightsView() {
  const plot = new Plot({ legend: false });
  const list = el("ul", { class: "meters", "aria-label": "The latest weights" });
  const caption = el("p", { class: "hint" });
  fill(byId("weights"), panelHead("Block weights", plot.tools), caption, list, plot.node);
  /** @type {ReturnType<typeof meter>[]} */
  let meters = [];
  const orderChanged = whenChanged();
  /** @type {{ lane?: import("../state.js").Lane, steps: number }} */
  let drawn = { steps: -1 };
  return ({ scene, settings }) => {
    const lane = scene?.lanes.find(({ method }) => method === "weighted-rgd");
    const blocks = (scene?.plan.spec.shape.length ?? 4) + 1;
    // The singular values make better use of the room than an empty plot.
    byId("weights").hidden = !lane && Boolean(scene?.analysis) && settings.panel !== "weights";
    caption.textContent =
      scene && !lane
        ? "Only weighted RGD weights the gradient’s blocks. Tick it under Methods."
        : "The paper’s idea: weight each block of the gradient. RGD uses 1 for all.";
    orderChanged(blocks, () => {
      meters = Array.from({ length: blocks }, (_, block) => meter(block));
      fill(list, ...meters.map(({ node }) => node));
    });
    if (lane && lane === drawn.lane && lane.trace.length === drawn.steps) return;
    drawn = { lane, steps: lane?.trace.length ?? 0 };
    const steps = thinned((lane?.trace ?? []).filter(({ weights }) => weights?.length));
    const largest = Math.max(2, ...steps.map(({ weights = [] }) => Math.max(...weights)));
    meters.forEach(({ bar, value }, block) => {
      const weight = steps.at(-1)?.weights?.[block];
      value.textContent = weight?.toFixed(2) ?? "–";
      bar.style.setProperty("--share", `${(100 * (weight ?? 0)) / largest}%`);
    });
    const x = steps.map(({ iteration }) => iteration);
    plot.update({
      title: "Block weights of weighted RGD",
      x: { label: "iteration", min: 0, max: Math.max(20, x.at(-1) ?? 0), integer: true },
      y: { label: "weight, ω", min: 0, max: Math.ceil(largest) },
      series: meters.map((_, block) => ({
        ...blockStyle(block),
        thin: true,
        x,
        y: steps.map(({ weights }) => weights?.[block]),
      })),
      rules: [{ axis: "y", at: 1 }],
    });
  };
}
