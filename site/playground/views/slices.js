// One slice of the tensor, and the controls that move it.

import { button, byId, el, fill, whenChanged } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { change, enter } from "../actions.js";
import { createPictures, inSight, plainPictures } from "../data/pictures.js";
import { isPicture, labelAt, modeNames, placeOf } from "../data/place.js";
import { withDefaults } from "../presets.js";
import { shownLane, tensorIn } from "../scene.js";
import { state as live } from "../state.js";
import { panelHead } from "./layout.js";

/** @import { Scene } from "../state.js" */

const FRAME_MILLISECONDS = 130;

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
  const labelled = tensorIn(scene.data)?.labels?.[mode]?.length || (mode === 2 && isPicture(scene));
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
    node: el(
      "div",
      { class: "index" },
      el("span", { class: "index-name" }, name),
      input,
      value,
      mode === 3 && isPicture(scene) && play,
    ),
    /** @param {number[]} index */
    render(index) {
      const at = index[mode] ?? 0;
      const text = labelled ? labelAt(scene, mode, at) : `${at + 1} of ${size}`;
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

/**
 * @param {{ dataPictures?: typeof plainPictures }} later Is filled in once the code for data has arrived.
 * @returns {import("../state.js").View}
 */
export function slicesView(later) {
  const pictures = createPictures();
  const method = el("select", { "aria-label": "Method on show", "data-part": "show" });
  const plane = el("select", { "aria-label": "Modes on show", "data-part": "plane" });
  method.addEventListener("change", () => enter("show", method.value));
  plane.addEventListener("change", () => enter("plane", plane.value));
  const indices = el("div", { class: "indices", "data-part": "at" });
  fill(byId("slices"), panelHead("One slice", plane, method), ...pictures.nodes, indices);

  /** @type {ReturnType<typeof indexSlider>[]} */
  let sliders = [];
  /** @type {unknown[]} */
  let painted = [];
  /** @type {Scene["data"] | undefined} */
  let labelled;
  let dataCount = 0;
  const [controlsChanged, methodsChanged] = [whenChanged(), whenChanged()];

  return ({ scene, settings: chosen }) => {
    const compose = tensorIn(scene?.data ?? null) ? later.dataPictures : plainPictures;
    byId("slices").classList.toggle("vacant", !scene || !compose);
    if (!scene || !compose) return;
    const settings = withDefaults(chosen);
    const place = placeOf(scene, settings);
    const { modes, index } = place;
    const { shape } = scene.plan.spec;
    const lane = shownLane(scene, settings);
    if (scene.data !== labelled) [labelled, dataCount] = [scene.data, dataCount + 1];
    controlsChanged([shape, modes, isPicture(scene), dataCount], () => {
      sliders = shape.flatMap((size, mode) => (size > 1 && !modes.includes(mode) ? [indexSlider(scene, mode)] : []));
      fill(indices, ...sliders.map(({ node }) => node));
      fill(plane, ...planeOptions(scene));
      plane.value = modes.length === 3 ? "" : `${Math.min(...modes) + 1},${Math.max(...modes) + 1}`;
    });
    methodsChanged([scene.lanes.map(({ id, label }) => [id, label]), lane?.id], () => {
      const options = scene.lanes.map((each) => el("option", { value: each.id, selected: each === lane }, each.label));
      fill(method, ...options);
      method.hidden = options.length < 2;
    });
    for (const slider of sliders) slider.render(index);
    const shown = [scene.slices, lane?.result, settings.hide];
    if (shown.some((part, i) => part !== painted[i])) {
      const cut = scene.slices.place ?? place;
      pictures.show(scene, cut, inSight(compose(scene, lane, cut), settings));
    }
    painted = shown;
  };
}
