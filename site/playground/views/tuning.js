// Self-tuning at work: the rank as it grows, and in the end the error to expect and the modes that it smoothed.

import { byId, el, fill, whenChanged } from "../../ui/dom.js";
import { counted, formatNumber, formatShape } from "../../ui/format.js";
import { findsRank } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { stemOf } from "../data/names.js";
import { modeNames } from "../data/place.js";
import { entriesOf, laneWith, thinned } from "../scene.js";
import { panelHead } from "./layout.js";

/** @import { Estimate } from "../../modewise.js" */
/** @import { Lane, Scene } from "../state.js" */

const NAMES = new Intl.ListFormat("en-GB");
/** Modes often share a rank, and their lines would hide each other. */
const NUDGE_PIXELS = 2;

/**
 * @param {Scene} scene
 * @param {Estimate} estimate
 */
function expectation({ plan }, { error, rmse, baseline, heldOut, structured }) {
  const ofEntries = plan.spec.operator?.kind === "entries";
  const headline = ofEntries
    ? [el("b", {}, `Expect an error of about ${formatNumber(rmse, 2)}`), " in an entry (RMSE, in the data’s units)."]
    : [el("b", {}, `Expect a relative error of about ${formatNumber(error, 2)}.`)];
  const values = counted(heldOut, ofEntries ? "held-out value" : "held-out measurement");
  const errors = `${formatNumber(error, 2)}, and a plain guess’s is ${formatNumber(baseline, 2)}`;
  const basis = `That rests on ${values}. Its relative error there is ${errors}.`;
  const caution = structured && " The gaps come in blocks, so the real error may be higher.";
  return [el("p", { class: "estimate", "data-rmse": rmse }, ...headline), el("p", { class: "hint" }, basis, caution)];
}

/**
 * @param {Scene} scene
 * @param {Lane} lane
 */
function account(scene, { result, current }) {
  if (!result) {
    const so = current?.rank ? ` Rank so far: ${formatShape(current.rank)}.` : "";
    return [el("p", { class: "hint" }, `It holds some values out, and grows while it predicts them better.${so}`)];
  }
  const names = modeNames(scene);
  const smoothed = (result.smoothed ?? []).map((mode) => names[mode] ?? "");
  const smoothing = smoothed.length > 0 ? `Smoothed along ${NAMES.format(smoothed)}.` : "No mode was smoothed.";
  const none = el("p", { class: "hint" }, "Too few values were held out to estimate its error.");
  return [
    ...(result.estimate ? expectation(scene, result.estimate) : [none]),
    el("p", { class: "hint found" }, `Rank found: ${formatShape(result.core.shape)}. ${smoothing}`),
  ];
}

/** @returns {import("../state.js").View} */
export function tuningView() {
  const plot = new Plot();
  const words = el("div", { class: "findings" });
  const head = panelHead("Self-tuning", plot.tools);
  head.querySelector("h2")?.append(" ", el("span", { class: "badge" }, "beyond the paper"));
  fill(byId("tuning"), head, words, plot.node);
  /** @type {Lane | undefined} */
  let shown;
  let changed = whenChanged();
  return ({ scene, settings }) => {
    const lane = laneWith(scene, settings, findsRank);
    byId("tuning").hidden = !lane && settings.panel !== "tuning";
    if (lane !== shown) [shown, changed] = [lane, whenChanged()];
    plot.node.hidden = !lane;
    if (!scene || !lane) return fill(words, el("p", { class: "hint" }, "Self-tuning is not in this race."));
    changed([lane.current?.iteration, lane.result !== null], () => {
      fill(words, ...account(scene, lane));
      const entries = thinned(entriesOf(lane).filter(({ rank }) => rank));
      const x = entries.map(({ iteration }) => iteration);
      const highest = Math.max(3, ...entries.flatMap(({ rank = [] }) => Math.max(...rank)));
      plot.update({
        title: "The rank of each mode as self-tuning goes",
        filePrefix: stemOf(scene),
        x: { label: "iteration", min: 0, max: Math.max(5, x.at(-1) ?? 0), integer: true },
        y: { label: "rank", min: 0, max: Math.ceil(1.1 * highest), integer: true },
        series: modeNames(scene).map((label, mode) => ({
          label,
          colour: `--series-${mode + 1}`,
          nudge: NUDGE_PIXELS * mode,
          thin: true,
          x,
          y: entries.map(({ rank }) => rank?.[mode]),
        })),
      });
    });
  };
}
