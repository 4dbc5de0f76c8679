// Each mode's singular values, from which a rank is proposed.

import { byId, el, fill } from "../../ui/dom.js";
import { formatNumber, formatShape } from "../../ui/format.js";
import { findsRank } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { stemOf } from "../data/names.js";
import { modeNames } from "../data/place.js";
import { shownLane, tensorIn } from "../scene.js";
import { panelHead } from "./layout.js";

/** @import { Scene } from "../state.js" */

/**
 * @param {Scene} scene
 * @param {number[] | undefined} found The rank of a method that finds its own.
 */
function caption({ plan, analysis, chosen }, found) {
  const shape = `Shape ${formatShape(plan.spec.shape)}`;
  if (found) return `${shape}; the fit found rank ${found.join(", ")}.`;
  const floor = analysis?.floor == null ? "" : ` leaves an error of ${formatNumber(analysis.floor, 2)}`;
  const rank = chosen.data === "file" && !chosen.rank ? "proposed rank" : "rank";
  return `${shape}; ${rank} ${plan.spec.rank.join(", ")}${floor}.`;
}

/** @returns {import("../state.js").View} */
export function spectrumView() {
  const plot = new Plot();
  const words = el("p", { class: "hint" }, "Singular values are shown for a sample or a file.");
  fill(byId("spectrum"), panelHead("Singular values", plot.tools), words, plot.node);
  /** @type {Scene | null} */
  let shown = null;
  /** @type {number[] | undefined} */
  let shownRank;
  return ({ scene, settings }) => {
    byId("spectrum").hidden = !scene?.analysis && settings.panel !== "spectrum";
    if (!scene?.analysis) return;
    const lane = shownLane(scene, settings);
    const found = lane && findsRank(lane.method) ? lane.result?.core.shape : undefined;
    if (scene === shown && found === shownRank) return;
    [shown, shownRank] = [scene, found];
    const names = modeNames(scene);
    const rank = found ?? scene.plan.spec.rank;
    const estimated = tensorIn(scene.data)?.missing ? " A first rough fit stands in for the gaps." : "";
    words.textContent = caption(scene, found) + estimated;
    const count = Math.max(12, 2 * Math.max(...rank));
    plot.update({
      title: "Singular values of each mode",
      filePrefix: stemOf(scene),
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
