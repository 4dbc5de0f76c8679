// Three pictures of one slice, with their axes, their scale and the value under the pointer.

import { el, fill } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { createColourBar, createHeatmap, largestMagnitude } from "../../ui/heatmap.js";
import { sketchIn } from "../scene.js";
import { isConcealed } from "../views/layout.js";
import { labelAt, modeNames } from "./place.js";

/** @import { SliceAt, Tensor } from "../../modewise.js" */
/** @import { Lane, Scene } from "../state.js" */

/**
 * @typedef {object} Picture
 * @property {string} title
 * @property {Tensor | null} slice
 * @property {string} [detail]
 * @property {boolean} [isDifference] Its scale is about zero, wherever that of the others is.
 * @property {boolean} [tellsTruth] A link that hides the truth hides it.
 */

/**
 * @typedef {object} Pictures
 * @property {(Picture | undefined)[]} three The middle one is the solver's.
 * @property {number} [centre] The middle of the scale; 0 by default.
 * @property {(cell: number) => string} [remark] A word on a cell, counted row by row.
 * @property {HTMLElement} [key] Explains how a gap is drawn.
 * @property {boolean} [large] The middle one is shown larger than the others.
 */

/** @type {Record<string, number[]>} */
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/**
 * Iterate less truth. Of a pixel's three colours, the one that is furthest off counts.
 * @param {Tensor | null} iterate
 * @param {Tensor | null} truth
 * @returns {Picture}
 */
export function differenceOf(iterate, truth, title = "Difference") {
  if (!iterate || !truth) return { title, slice: null };
  const [rows = 1, columns = 1, channels = 1] = truth.shape;
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < truth.data.length; i++) {
    const gap = (iterate.data[i] ?? 0) - (truth.data[i] ?? 0);
    const pixel = Math.floor(i / channels);
    if (!(Math.abs(gap) <= Math.abs(data[pixel] ?? 0))) data[pixel] = gap;
  }
  const slice = { shape: [rows, columns], data };
  return { title, slice, detail: `≤ ${formatNumber(largestMagnitude(slice), 2)}`, isDifference: true };
}

/** @type {(scene: Scene, lane: Lane | undefined, place: SliceAt) => Pictures} */
export const plainPictures = ({ hasTruth, data, settings, slices: { truth, iterate } }, lane) => {
  const compares = hasTruth || sketchIn(data)?.kept.length;
  const detail = hasTruth || truth ? undefined : "not kept";
  return {
    large: settings.data === "picture",
    three: [
      compares ? { title: "Truth", slice: truth, detail, tellsTruth: true } : undefined,
      { title: "Iterate", slice: iterate, detail: String(lane?.current?.iteration ?? "") },
      compares ? { ...differenceOf(iterate, truth), tellsTruth: true } : undefined,
    ],
  };
};

/**
 * @param {Pictures} pictures
 * @param {import("../../shared/settings/table.js").Settings} settings
 * @returns {Pictures} Less those that the link hides.
 */
export function inSight(pictures, settings) {
  if (!isConcealed("truth", settings)) return pictures;
  return { ...pictures, three: pictures.three.map((picture) => (picture?.tellsTruth ? undefined : picture)) };
}

function createFigure() {
  const map = createHeatmap("A slice");
  const [title, detail] = [el("b"), el("span", { class: "hint" })];
  const axes = [el("div", { class: "axis down" }), el("div", { class: "axis across" })];
  const sheet = el("div", { class: "sheet" }, map.node, el("i", { class: "cursor" }));
  const frame = el("div", { class: "frame" }, sheet);
  const node = el("figure", {}, frame, ...axes, el("figcaption", {}, title, " ", detail));
  return { node, map, title, detail, axes, sheet };
}

/**
 * The scale runs from centre − limit to centre + limit, and `digits` tell values on it apart.
 * @param {Pictures} pictures
 * @param {SliceAt} place
 */
export function scaleOf({ three, centre = 0 }, { modes }) {
  const reaches = three.map((picture) => (picture?.slice ? largestMagnitude(picture.slice, centre) : 0));
  const limit = modes.length === 3 ? 1 : reaches[0] || reaches[1] || 1;
  return { centre, limit, digits: Math.min(15, 2 + Math.ceil(Math.log10(Math.max(1, Math.abs(centre) / limit)))) };
}

/**
 * The first label of a mode, its name, and its last label.
 * @param {Scene} scene
 * @param {number} mode
 */
export function axisWords(scene, mode) {
  const last = (scene.plan.spec.shape[mode] ?? 1) - 1;
  return [labelAt(scene, mode, 0), modeNames(scene)[mode] ?? "", labelAt(scene, mode, last)];
}

export function createPictures() {
  const figures = [createFigure(), createFigure(), createFigure()];
  const label = "Pictures of the slice. The arrow keys read its values.";
  const node = el("div", { class: "pictures", role: "group", tabindex: 0, "aria-label": label });
  node.append(...figures.map((figure) => figure.node));
  const [bar, barLabel, key] = [createColourBar(), el("span", { class: "hint" }), el("div", { class: "gap-key" })];
  const readout = el("p", { class: "slice-readout" });
  /** @type {{ scene: Scene, place: SliceAt, pictures: Pictures, sizes: number[], digits: number } | undefined} */
  let shown;
  /** @type {number[] | undefined} Its row and column. */
  let cursor;

  /** @param {number[] | undefined} wanted */
  function read(wanted, live = "off") {
    cursor = shown && wanted?.map((at, side) => Math.max(0, Math.min((shown?.sizes[side] ?? 1) - 1, Math.floor(at))));
    node.classList.toggle("reading-value", cursor !== undefined);
    readout.setAttribute("aria-live", live);
    if (!cursor || !shown) return fill(readout);
    const { scene, place, pictures, sizes, digits } = shown;
    const [row = 0, column = 0] = cursor;
    const cell = row * (sizes[1] ?? 1) + column;
    node.style.setProperty("--row", String(row));
    node.style.setProperty("--column", String(column));
    const where = cursor.map((at, side) => {
      const mode = place.modes[side] ?? 0;
      return `${modeNames(scene)[mode]}: ${labelAt(scene, mode, at)}`;
    });
    const values = pictures.three.flatMap((picture) => {
      if (!picture?.slice) return [];
      const channels = picture.slice.shape[2] ?? 1;
      const numbers = [...picture.slice.data.subarray(channels * cell, channels * (cell + 1))];
      const text = numbers.map((value) => formatNumber(value, picture.isDifference || channels > 1 ? 2 : digits + 2));
      return [el("span", {}, `${picture.title} `, el("b", {}, text.join(" ")), " ")];
    });
    const remark = pictures.remark?.(cell);
    fill(
      readout,
      el("span", { class: "hint slice-place" }, where.join(", "), remark && ` (${remark})`, " "),
      ...values,
    );
  }

  for (const { sheet } of figures) {
    const follow = (/** @type {PointerEvent} */ { clientX, clientY }) => {
      const { left, top, width, height } = sheet.getBoundingClientRect();
      const [rows = 1, columns = 1] = shown?.sizes ?? [];
      read([(rows * (clientY - top)) / height, (columns * (clientX - left)) / width]);
    };
    sheet.addEventListener("pointerdown", follow);
    sheet.addEventListener("pointermove", follow);
    // A finger leaves at once, and would take the value with it.
    sheet.addEventListener("pointerleave", (event) => event.pointerType === "touch" || read(undefined));
  }
  node.addEventListener("blur", () => read(undefined));
  // iOS moves no focus on a tap.
  addEventListener("pointerdown", ({ target }) => (target instanceof Node && node.contains(target)) || read(undefined));
  node.addEventListener("keydown", (event) => {
    const move = event.altKey ? undefined : MOVES[event.key];
    if (!move && !(cursor && event.key === "Escape")) return;
    event.preventDefault();
    event.stopPropagation();
    const stride = event.shiftKey ? 10 : 1;
    read(move && (cursor?.map((at, side) => at + stride * (move[side] ?? 0)) ?? [0, 0]), "polite");
  });

  return {
    nodes: [node, el("div", { class: "scale" }, readout, barLabel, bar.node, key)],
    /**
     * @param {Scene} scene
     * @param {SliceAt} place
     * @param {Pictures} pictures
     */
    show(scene, place, pictures) {
      const { three } = pictures;
      const inColour = place.modes.length === 3;
      const sizes = place.modes.slice(0, 2).map((mode) => scene.plan.spec.shape[mode] ?? 1);
      const { centre, limit, digits } = scaleOf(pictures, place);
      for (const [i, figure] of figures.entries()) {
        const picture = three[i];
        figure.node.hidden = !picture;
        if (!picture) continue;
        figure.sheet.classList.toggle("painted", picture.slice !== null);
        figure.title.textContent = picture.title;
        figure.detail.textContent = picture.detail ?? "";
        figure.map.node.setAttribute("aria-label", `A slice: ${picture.title}`);
        figure.map.update(picture.slice, limit, picture.isDifference ? 0 : centre);
        for (const [side, axis] of figure.axes.entries()) {
          const words = axisWords(scene, place.modes[side] ?? 0);
          fill(axis, ...words.map((word) => el("span", { title: word }, word)));
        }
      }
      node.classList.toggle("in-colour", inColour);
      node.classList.toggle("large", pictures.large === true && three.every(Boolean));
      node.style.setProperty("--rows", String(sizes[0]));
      node.style.setProperty("--columns", String(sizes[1]));
      barLabel.textContent = inColour ? "difference" : "value";
      barLabel.hidden = bar.node.hidden = inColour && !three.some((picture) => picture?.isDifference);
      bar.update(centre - limit, centre + limit, (value) => formatNumber(value, digits));
      if (key.firstChild !== pictures.key) fill(key, pictures.key);
      const moved = shown?.scene.data !== scene.data || shown.place.modes.join() !== place.modes.join();
      shown = { scene, place, pictures, sizes, digits };
      read(moved ? undefined : cursor);
    },
  };
}
