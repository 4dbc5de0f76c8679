// Truth, iterate and difference side by side.

import { button, byId, el, fill, whenChanged } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { createColourBar, createHeatmap, largestMagnitude } from "../../ui/heatmap.js";
import { icon } from "../../ui/icons.js";
import { change, enter } from "../actions.js";
import { isPicture, modeNames, placeOf } from "../data/place.js";
import { withDefaults } from "../presets.js";
import { shownLane, tensorIn } from "../scene.js";
import { state as live } from "../state.js";
import { panelHead } from "./layout.js";

/** @import { Tensor } from "../../modewise.js" */
/** @import { Scene } from "../state.js" */

const FRAME_MILLISECONDS = 130;

/**
 * Iterate less truth. Of a pixel's three colours, the one that is furthest off counts.
 * @param {Tensor} iterate
 * @param {Tensor} truth
 * @returns {Tensor}
 */
function differenceOf(iterate, truth) {
  const [rows = 1, columns = 1, channels = 1] = truth.shape;
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < truth.data.length; i++) {
    const gap = (iterate.data[i] ?? 0) - (truth.data[i] ?? 0);
    const pixel = Math.floor(i / channels);
    if (!(Math.abs(gap) <= Math.abs(data[pixel] ?? 0))) data[pixel] = gap;
  }
  return { shape: [rows, columns], data };
}

/** @param {string} title */
function picture(title) {
  const map = createHeatmap(`A slice of the ${title.toLowerCase()}`);
  const detail = el("span", { class: "hint" });
  const caption = el("figcaption", {}, el("b", {}, title), " ", detail);
  return { map, detail, node: el("figure", {}, el("div", { class: "frame" }, map.node), caption) };
}

/**
 * @param {Scene} scene
 * @param {number} mode
 * @param {(index: number) => number} move From the index now, counted from 1, to the next.
 */
function moveAlong(scene, mode, move) {
  const { index } = placeOf(scene, withDefaults(live.settings));
  change({ at: index.map((place, k) => (k === mode ? move(place + 1) : place + 1)) });
}

/**
 * @param {Scene} scene
 * @param {number} mode
 */
function indexSlider(scene, mode) {
  const size = scene.plan.spec.shape[mode] ?? 1;
  const name = modeNames(scene)[mode];
  const labels =
    tensorIn(scene.data)?.labels?.[mode] ?? (mode === 2 && isPicture(scene) ? ["red", "green", "blue"] : []);
  const input = el("input", { type: "range", min: 1, max: size, "aria-label": name });
  input.addEventListener("input", () => moveAlong(scene, mode, () => input.valueAsNumber));
  const value = el("span", { class: "index-label" });
  let timer = 0;
  const toggle = () => {
    const advance = () => (input.isConnected ? moveAlong(scene, mode, (frame) => (frame % size) + 1) : toggle());
    clearInterval(timer);
    timer = timer ? 0 : setInterval(advance, FRAME_MILLISECONDS);
    play.setAttribute("aria-pressed", String(timer !== 0));
  };
  const play = button(icon("play"), toggle, {
    class: "quiet small",
    "aria-label": "Play the frames",
    "aria-pressed": "false",
  });
  return {
    node: el("div", { class: "index" }, el("span", {}, name), input, value, mode === 3 && isPicture(scene) && play),
    /** @param {number[]} index */
    render(index) {
      const at = index[mode] ?? 0;
      const text = labels[at] ?? `${at + 1} of ${size}`;
      input.valueAsNumber = at + 1;
      input.setAttribute("aria-valuetext", text);
      value.textContent = value.title = text;
    },
  };
}

/** @param {Scene} scene */
function planeOptions(scene) {
  const names = modeNames(scene);
  const pairs = names.flatMap((down, i) =>
    names.flatMap((across, j) => (i < j ? [el("option", { value: `${i + 1},${j + 1}` }, `${down} × ${across}`)] : [])),
  );
  return [isPicture(scene) && el("option", { value: "" }, "in colour"), ...pairs];
}

/** @returns {import("../state.js").View} */
export function slicesView() {
  const [truth, iterate, gap] = [picture("Truth"), picture("Iterate"), picture("Difference")];
  const bar = createColourBar();
  const barLabel = el("span", { class: "hint" });
  const method = el("select", { "aria-label": "Method on show", "data-part": "show" });
  const plane = el("select", { "aria-label": "Modes on show", "data-part": "plane" });
  method.addEventListener("change", () => enter("show", method.value));
  plane.addEventListener("change", () => enter("plane", plane.value));
  const indices = el("div", { class: "indices", "data-part": "at" });
  const pictures = el("div", { class: "pictures" }, truth.node, iterate.node, gap.node);
  const scale = el("div", { class: "scale" }, barLabel, bar.node);
  fill(byId("slices"), panelHead("One slice", plane, method), pictures, scale, indices);

  /** @type {ReturnType<typeof indexSlider>[]} */
  let sliders = [];
  /** @type {Scene["slices"] | undefined} */
  let painted;
  /** @type {Scene["data"] | undefined} */
  let labelled;
  let dataCount = 0;
  const [controlsChanged, methodsChanged] = [whenChanged(), whenChanged()];

  /** @param {Scene["slices"]} slices */
  function paint(slices) {
    const difference = slices.truth && slices.iterate && differenceOf(slices.iterate, slices.truth);
    const reference = slices.truth ?? slices.iterate;
    const inColour = reference?.shape.length === 3;
    const limit = inColour || !reference ? 1 : largestMagnitude(reference) || 1;
    truth.map.update(slices.truth, limit);
    iterate.map.update(slices.iterate, limit);
    gap.map.update(difference, limit);
    gap.detail.textContent = difference ? `≤ ${formatNumber(largestMagnitude(difference), 2)}` : "";
    pictures.classList.toggle("in-colour", inColour);
    barLabel.textContent = inColour ? "difference" : "value";
    bar.update(-limit, limit);
  }

  return ({ scene, settings: chosen }) => {
    byId("slices").classList.toggle("vacant", !scene);
    if (!scene) return;
    const settings = withDefaults(chosen);
    const { modes, index } = placeOf(scene, settings);
    const { shape } = scene.plan.spec;
    const lane = shownLane(scene, settings);
    if (scene.data !== labelled) [labelled, dataCount] = [scene.data, dataCount + 1];
    controlsChanged([shape, modes, isPicture(scene), dataCount], () => {
      sliders = shape.flatMap((size, mode) => (size > 1 && !modes.includes(mode) ? [indexSlider(scene, mode)] : []));
      fill(indices, ...sliders.map(({ node }) => node));
      fill(plane, ...planeOptions(scene));
      const value =
        modes.length === 3
          ? ""
          : modes
              .map((mode) => mode + 1)
              .sort()
              .join();
      plane.value = value;
    });
    methodsChanged([scene.lanes.map(({ id, label }) => [id, label]), lane?.id], () => {
      const options = scene.lanes.map((each) => el("option", { value: each.id, selected: each === lane }, each.label));
      fill(method, ...options);
    });
    for (const slider of sliders) slider.render(index);
    truth.node.hidden = gap.node.hidden = !scene.hasTruth;
    iterate.detail.textContent = String(lane?.current?.iteration ?? "");
    if (scene.slices !== painted) paint(scene.slices);
    painted = scene.slices;
  };
}
