// Each mode's singular values, from which the rank is proposed.

import { byId, el, fill } from "../../ui/dom.js";
import { formatNumber, formatShape } from "../../ui/format.js";
import { Plot } from "../../ui/plot.js";
import { modeNames } from "../data/place.js";
import { panelHead } from "./layout.js";

/** @import { Scene } from "../state.js" */

/** @param {Scene} scene */
function caption({ plan, analysis, chosen }) {
  const floor = analysis?.floor == null ? "" : ` leaves an error of ${formatNumber(analysis.floor, 2)}`;
  const rank = chosen.data === "file" && !chosen.rank ? "proposed rank" : "rank";
  return `Shape ${formatShape(plan.spec.shape)}; ${rank} ${plan.spec.rank.join(", ")}${floor}.`;
}

/** @returns {import("../state.js").View} */
export function spectrumView() {
  const plot = new Plot();
  const words = el("p", { class: "hint" }, "Singular values are shown for a sample or a file.");
  fill(byId("spectrum"), panelHead("Singular values", plot.tools), words, plot.node);
  /** @type {Scene | null} */
  let shown = null;
  return ({ scene, settings }) => {
    byId("spectrum").hidden = !scene?.analysis && settings.panel !== "spectrum";
    if (!scene?.analysis || scene === shown) return;
    shown = scene;
    const names = modeNames(scene);
    const { rank } = scene.plan.spec;
    words.textContent = caption(scene);
    const count = Math.max(12, 2 * Math.max(...rank));
    plot.update({
      title: "Singular values of each mode",
      x: { label: "index", integer: true, min: 1 },
      y: { label: "over the norm", log: true },
      series: scene.analysis.singularValues.map((values, mode) => {
        const y = values.slice(0, count);
        const notes = y.map((_, i) => (i < (rank[mode] ?? 0) ? "kept" : "dropped"));
        return { label: names[mode] ?? "", colour: `--series-${mode + 1}`, x: y.map((_, i) => i + 1), y, notes };
      }),
      rules: new Set(rank).size === 1 ? [{ axis: "x", at: Math.max(...rank), label: "rank" }] : [],
    });
  };
}
