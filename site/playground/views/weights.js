// The weights of the gradient's d+1 blocks: now, and over the run.

import { byId, el, fill, whenChanged } from "../../ui/dom.js";
import { subscript } from "../../ui/format.js";
import { blockStyle, findsRank, weighsBlocks } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { stemOf } from "../data/names.js";
import { laneWith, thinned } from "../scene.js";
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

/**
 * @param {import("../state.js").Scene | null} scene
 * @param {import("../state.js").Lane | undefined} lane
 */
function captionOf(scene, lane) {
  if (lane?.rule) return `Those of “${lane.label}”, scaled to a mean of 1.`;
  if (scene && !lane) return "Only weighted RGD weights the gradient’s blocks. Tick it under Methods.";
  return "The paper’s idea: weight each block of the gradient. RGD uses 1 for all.";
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
    const lane = laneWith(scene, settings, weighsBlocks);
    const blocks = (scene?.plan.spec.shape.length ?? 4) + 1;
    // Other panels make better use of the room than an empty plot.
    const tunes = laneWith(scene, settings, findsRank);
    const givesWay = lane ? tunes && settings.lesson : tunes || scene?.analysis;
    byId("weights").hidden = Boolean(givesWay) && settings.panel !== "weights";
    caption.textContent = captionOf(scene, lane);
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
      title: `Block weights of ${lane?.rule ? lane.label : "weighted RGD"}`,
      filePrefix: scene ? stemOf(scene) : undefined,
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
