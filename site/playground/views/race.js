// The curves of the race, with a verdict for each.

import { button, byId, el, fill, segmented, whenChanged } from "../../ui/dom.js";
import { formatBytes, formatNumber, formatSeconds } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";
import { METHODS, methodStyle } from "../../ui/methods.js";
import { roundUp } from "../../ui/plot/scale.js";
import { Plot, swatch } from "../../ui/plot.js";
import { change, pin, unpin } from "../actions.js";
import { tagOf } from "../pins.js";
import { entriesOf, hasEnded, SUCCESS, thinned } from "../scene.js";
import { verdictOf } from "../verdict.js";
import { panelHead } from "./layout.js";

/** @import { TraceEntry } from "../../modewise.js" */
/** @import { Lane, Scene, State } from "../state.js" */
/** @import { Model, Rule } from "../../ui/plot/model.js" */

/**
 * @param {State} state
 * @returns {Model}
 */
function modelOf({ scene, settings, pins }) {
  const byTime = settings.x === "time";
  const quantity = scene?.hasTruth === false ? "residual" : (settings.y ?? "error");
  /** @param {TraceEntry[]} entries */
  const curve = (entries) => ({
    x: entries.map((entry) => (byTime ? entry.seconds : entry.iteration)),
    y: entries.map((entry) => entry[quantity]),
  });
  const lanes = scene?.lanes ?? [];
  const tags = pins.map((pinned) => tagOf(pinned, scene?.chosen ?? {}));
  const series = [
    ...lanes.map((lane) => ({
      ...methodStyle(lane.method, scene?.plan.spec.operator?.kind),
      ...curve(thinned(entriesOf(lane))),
      head: true,
    })),
    ...pins.map((pinned, i) => {
      const style = methodStyle(pinned.method, pinned.spec?.operator?.kind);
      const label = `${style.label} (${tags[i]})`;
      const tag = tags.lastIndexOf(tags[i] ?? "") === i ? tags[i] : undefined;
      return { ...style, ...curve(pinned.entries), label, tag, faint: true };
    }),
  ];
  const floor = scene?.analysis?.floor ?? 0;
  /** @type {Rule[]} */
  const rules = quantity === "error" ? [{ axis: "y", at: SUCCESS, label: "recovered: error below 0.01" }] : [];
  if (quantity === "error" && floor > 1e-12) {
    rules.push({ axis: "y", at: floor, label: `floor at this rank (HOSVD): ${formatNumber(floor)}`, below: true });
  }
  const reach = Math.max(byTime ? 1e-3 : 20, ...series.map(({ x }) => x.at(-1) ?? 0));
  const values = [1, ...series.flatMap(({ y }) => y.filter(Boolean).map(Number))];
  const top = values.reduce((a, b) => Math.max(a, b));
  const bottom = values.reduce((a, b) => Math.min(a, b));
  const verdicts = scene?.lanes.map((lane) => `${METHODS[lane.method].label}: ${verdictOf(scene, lane).text}.`);
  return {
    title: `Relative ${quantity} against ${byTime ? "solver time" : "iteration"}`,
    x: byTime
      ? { label: "solver time", min: 0, format: (seconds) => (seconds === 0 ? "0" : formatSeconds(seconds)) }
      : {
          label: "iteration",
          min: 0,
          max: lanes.every(hasEnded) && reach > 20 ? undefined : roundUp(reach),
          integer: true,
        },
    y: {
      label: `relative ${quantity}`,
      log: true,
      max: 1.3 * top,
      min: bottom > SUCCESS ? 0.4 * SUCCESS : 10 ** Math.floor(Math.log10(bottom)),
    },
    series,
    rules,
    summary: verdicts?.join(" "),
  };
}

/**
 * @param {Scene} scene
 * @param {Lane} lane
 */
function verdictRow(scene, lane) {
  const style = methodStyle(lane.method, scene.plan.spec.operator?.kind);
  const [outcome, measured] = [el("span"), el("span", { class: "share-measured" })];
  const words = el("span", { class: "verdict-words" }, outcome, measured);
  const pinButton = button(icon("pin"), () => pin(scene, lane), {
    class: "quiet small",
    "aria-label": `Pin the curve of ${style.label}`,
    title: "Pin this curve, to compare with the next",
  });
  const name = el("b", { class: "key" }, swatch(style), style.label, METHODS[lane.method].beyondPaper && "*");
  const node = el("li", { "data-method": lane.method }, name, words, pinButton);
  const render = () => {
    const { text, share = "", good } = verdictOf(scene, lane);
    if (outcome.textContent !== text) [outcome.textContent, measured.textContent] = [text, share];
    words.classList.toggle("good", good);
    pinButton.disabled = !lane.current?.iteration;
    node.dataset.iteration = String(lane.current?.iteration ?? "");
    node.dataset.error = String(lane.current?.error ?? "");
  };
  return { node, render };
}

/** @param {State} state */
function pinChips({ pins, scene }) {
  return pins.map((pinned) => {
    const style = methodStyle(pinned.method, pinned.spec?.operator?.kind);
    const tag = tagOf(pinned, scene?.chosen ?? {});
    const label = `Unpin ${style.label}, ${tag}`;
    return button([swatch({ ...style, faint: true }), tag, icon("close")], () => unpin(pinned), {
      class: "quiet small",
      "aria-busy": String(!pinned.spec),
      "aria-label": label,
      title: label,
    });
  });
}

/** @returns {import("../state.js").View} */
export function raceView() {
  const plot = new Plot({ legend: false });
  const across = segmented(
    "Horizontal axis",
    [
      ["iteration", "iteration"],
      ["time", "time"],
    ],
    (x) => change({ x }),
  );
  const up = segmented(
    "Vertical axis",
    [
      ["error", "error"],
      ["residual", "residual"],
    ],
    (y) => change({ y }),
  );
  across.node.dataset.part = "x";
  up.node.dataset.part = "y";
  const verdicts = el("ul", { class: "verdicts" });
  const footnote = el("span", { class: "hint" }, "* beyond the paper");
  const chips = el("span", { class: "pins" });
  const busy = el("p", { class: "busy" });
  const announcement = el("p", { class: "visually-hidden", role: "status" });
  const head = panelHead("The race", up.node, across.node, plot.tools);
  fill(byId("race"), head, plot.node, verdicts, el("div", { class: "race-foot" }, chips, footnote), busy, announcement);

  /** @type {Scene | null} */
  let listed = null;
  /** @type {ReturnType<typeof verdictRow>[]} */
  let rows = [];
  const [pinsChanged, endChanged] = [whenChanged(), whenChanged()];
  return (state) => {
    const { scene, settings, checking, drawing, pins } = state;
    if (scene !== listed) {
      listed = scene;
      rows = scene?.lanes.map((lane) => verdictRow(scene, lane)) ?? [];
      fill(verdicts, ...rows.map(({ node }) => node));
    }
    for (const { render } of rows) render();
    const model = modelOf(state);
    plot.update(model);
    across.set(settings.x ?? "iteration");
    up.set(settings.y ?? "error");
    up.node.hidden = scene?.hasTruth === false;
    footnote.hidden = !scene?.lanes.some(({ method }) => METHODS[method].beyondPaper);
    pinsChanged([pins.map(({ method, chosen, spec }) => [method, chosen, spec]), scene?.chosen], () =>
      fill(chips, ...pinChips(state)),
    );
    const ended = scene?.lanes.every(hasEnded) ? model.summary : "";
    endChanged(ended, () => fill(announcement, ended));
    busy.hidden = !checking && !drawing;
    busy.textContent = drawing
      ? `Drawing an operator of ${formatBytes(drawing.operatorBytes)}, and measuring…`
      : `${checking}…`;
  };
}
