// Each mode's leading factors, against its labels.

import { byId, el, fill, segmented } from "../../ui/dom.js";
import { formatPercent, messageOf } from "../../ui/format.js";
import { Latest } from "../../ui/latest.js";
import { Plot } from "../../ui/plot.js";
import { phaseOf, shownLane } from "../scene.js";
import { currentRace } from "../session.js";
import { readySolver } from "../solver.js";
import { panelHead } from "../views/layout.js";
import { stemOf } from "./names.js";
import { isPicture, labelAt, modeNames } from "./place.js";

/** @import { Result, Solver } from "../../modewise.js" */
/** @import { Axis, Model } from "../../ui/plot/model.js" */
/** @import { Lane, Scene } from "../state.js" */
/** @typedef {{ scene: Scene, result: Result, modes: Awaited<ReturnType<Solver["leadingFactors"]>> }} Found */

/** @type {Pick<Model["series"][number], "dash" | "marker">[]} */
const LOOKS = [
  { dash: [], marker: "circle" },
  { dash: [4, 2], marker: "square" },
  { dash: [1, 1.25], marker: "triangle" },
];
const MAX_MARKED = 30;
/** About the width of a letter on an axis. */
const LETTER_PIXELS = 8;

/**
 * Labels that are numbers in order, with one unit or none, make a true scale. Others stand side by side.
 * @param {string} name
 * @param {string[]} labels
 * @param {number} letters How many fit along the axis.
 * @returns {{ axis: Axis, x: number[], notes?: string[] }}
 */
function axisOf(name, labels, letters) {
  const parts = labels.map((label) => /^(-?[\d.]+(?:e[-+]?\d+)?) ?([^\d.,]*)$/i.exec(label.replaceAll("−", "-")));
  const values = parts.map((part) => Number(part?.[1]));
  const steps = new Set(values.slice(1).map((value, i) => Math.sign(value - (values[i] ?? 0))));
  const [unit, ...otherUnits] = new Set(parts.map((part) => part?.[2]));
  if (otherUnits.length === 0 && steps.size === 1 && (steps.has(1) || steps.has(-1))) {
    const sorted = [...values].sort((a, b) => a - b);
    const [min = 0, max = 1, median = 0] = [sorted[0], sorted.at(-1), sorted[sorted.length >> 1]];
    const log = min > 0 && median < max / 10;
    const format = (/** @type {number} */ value) => String(value).replace("-", "−");
    const label = unit ? `${name} (${unit})` : name;
    return { axis: { label, min, max, log, format, integer: values.every(Number.isInteger) }, x: values };
  }
  const x = labels.map((_, i) => i);
  const longest = labels.reduce((most, label) => Math.max(most, label.length), 1);
  const room = Math.min(longest, Math.max(8, Math.floor(letters / labels.length) - 2));
  const stride = Math.ceil((labels.length * (room + 2)) / letters);
  const format = (/** @type {number} */ at) => {
    const label = labels[at] ?? "";
    return label.length > room ? `${label.slice(0, room - 1)}…` : label;
  };
  const axis = { label: name, min: -0.5, max: labels.length - 0.5, ticks: x.filter((i) => i % stride === 0), format };
  return { axis, x, notes: longest > room ? labels : undefined };
}

/**
 * @param {Found} found
 * @param {number} mode
 * @param {number} width In pixels.
 * @returns {Model}
 */
function modelOf({ scene, result, modes }, mode, width) {
  const { vectors, shares } = modes[mode] ?? { vectors: { shape: [], data: [] }, shares: [] };
  const name = modeNames(scene)[mode] ?? "";
  const labels = Array.from({ length: vectors.shape[0] ?? 0 }, (_, i) => labelAt(scene, mode, i));
  const { axis, x, notes } = axisOf(name, labels, Math.max(20, width / LETTER_PIXELS - 8));
  const undetermined = new Set(result.unfillable?.slices?.[mode]);
  return {
    title: `Leading factors of ${name}`,
    filePrefix: stemOf(scene),
    x: axis,
    y: { label: "loading" },
    rules: [{ axis: "y", at: 0 }],
    series: shares.map((share, j) => ({
      ...LOOKS[j],
      label: `factor ${j + 1} (${share > 0.99 && share < 1 - 1e-9 ? "over 99%" : formatPercent(share)})`,
      colour: `--series-${j + 1}`,
      mark: labels.length <= MAX_MARKED ? "both" : "line",
      x,
      y: labels.map((_, i) => (undetermined.has(i) ? null : vectors.data[i * shares.length + j])),
      notes,
    })),
  };
}

/** @param {Result} result */
function captionOf({ status, iterations, verdict }) {
  if (status === "cancelled") return `At iteration ${iterations} of a run that has not finished.`;
  if (verdict.success || verdict.code === "unfillable") return "Each with its share of the fit’s sum of squares.";
  return "This fit was no success, so its factors may mean little.";
}

/** @returns {import("../state.js").View} */
export function factorsView() {
  const panel = byId("factors");
  const plot = new Plot();
  const [words, chooser] = [el("p", { class: "hint" }), el("div", { class: "mode-chooser" })];
  fill(panel, panelHead("Leading factors", chooser, plot.tools), words, plot.node);
  /** @type {unknown[]} What the factors on show, or on their way, belong to. */
  let asked = [];
  /** @type {Found | undefined} */
  let found;
  const requests = new Latest();
  let mode = 0;

  /** @param {string} text */
  function clear(text) {
    found = undefined;
    words.textContent = text;
    plot.update({ title: "Leading factors", x: { label: "" }, y: { label: "loading" }, series: [] });
  }

  /** @param {Scene} scene */
  function offerModes(scene) {
    const modes = segmented(
      "Mode of the factors",
      modeNames(scene).map((name, k) => [String(k), name]),
      (chosen) => {
        mode = Number(chosen);
        modes.set(chosen);
        if (found) plot.update(modelOf(found, mode, panel.clientWidth));
      },
    );
    modes.set(String(mode));
    fill(chooser, modes.node);
  }

  /**
   * @param {Scene} scene
   * @param {Lane} lane
   * @param {AbortSignal} signal
   */
  async function show(scene, lane, signal) {
    try {
      const result = lane.result ?? (await currentRace()?.resultOf(lane));
      if (!result) return;
      const modes = await (await readySolver()).leadingFactors(result, { count: LOOKS.length });
      if (signal.aborted) return;
      found = { scene, result, modes };
      words.textContent = captionOf(result);
      plot.update(modelOf(found, mode, panel.clientWidth));
    } catch (error) {
      if (!signal.aborted) words.textContent = messageOf(error);
    }
    if (!signal.aborted) panel.setAttribute("aria-busy", "false");
  }

  return (state) => {
    const { scene, settings } = state;
    // A picture's factors say little, and its race needs the room.
    panel.hidden = settings.panel !== "factors" && (!scene?.data || isPicture(scene) || settings.lesson !== undefined);
    const lane = scene && shownLane(scene, settings);
    if (panel.hidden || !scene || !lane) return;
    const moment = lane.result ?? (phaseOf(state) === "paused" && lane.current);
    const wanted = [scene.data, lane, moment];
    if (wanted.every((part, i) => part === asked[i])) return;
    if (scene.data !== asked[0] || scene.data === null) {
      mode = 0;
      offerModes(scene);
    }
    asked = wanted;
    panel.setAttribute("aria-busy", "true");
    clear("They are shown when the run ends, or is paused.");
    const signal = requests.begin();
    if (moment) show(scene, lane, signal);
  };
}
