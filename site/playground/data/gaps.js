// The pictures of a slice of the user's data: what is known, what was filled in, and what cannot be.

import { el } from "../../ui/dom.js";
import { counted, formatCount, formatNumber, formatPercent } from "../../ui/format.js";
import { tensorIn } from "../scene.js";
import { differenceOf, plainPictures } from "./pictures.js";
import { originalOf } from "./pixels.js";
import { unfillableTest } from "./unfillable.js";

/** @import { SliceAt, Tensor } from "../../modewise.js" */

/** About the most pixels along a side of the canvas of marks. */
const MARKS_SIDE = 800;
/** With more cells than this along both sides, or twice as many along one, dots would be a haze. */
const MOST_DOTTED = 60;

/** @type {WeakMap<Tensor, boolean>} */
const offsets = new WeakMap();
const marks = el("canvas", { class: "marks", "aria-hidden": "true" });
const marking = el("input", { type: "checkbox", checked: true });
marking.addEventListener("change", () => marks.toggleAttribute("hidden", !marking.checked));
const emptyKey = el("span", { class: "hint" });
const markingLabel = el("label", { class: "check hint" }, marking, "dots on filled cells");
const key = el(
  "div",
  { class: "row" },
  markingLabel,
  el("span", { class: "check" }, el("i", { class: "gap" }), emptyKey),
);

/**
 * Calls `visit` with the index of each entry of a slice, in the slice's order. The index is reused.
 * @param {number[]} shape
 * @param {SliceAt} place
 * @param {(index: number[], entry: number) => void} visit
 */
function eachEntry(shape, { modes, index: start }, visit) {
  const index = [...start];
  let entry = 0;
  const walk = (/** @type {number} */ depth) => {
    const mode = modes[depth];
    if (mode === undefined) return visit(index, entry++);
    for (let at = 0; at < (shape[mode] ?? 0); at++) {
      index[mode] = at;
      walk(depth + 1);
    }
  };
  walk(0);
}

/**
 * @param {Tensor} tensor
 * @param {SliceAt} place
 * @returns {Tensor}
 */
function sliceOf({ shape, data }, place) {
  const sizes = place.modes.map((mode) => shape[mode] ?? 1);
  const values = new Float64Array(sizes.reduce((a, b) => a * b));
  eachEntry(shape, place, (index, entry) => {
    values[entry] = data[index.reduce((flat, at, mode) => flat * (shape[mode] ?? 1) + at)] ?? 0;
  });
  return { shape: sizes, data: values };
}

/** @param {Float64Array} values */
function rangeOf(values) {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return { middle: low <= high ? low / 2 + high / 2 : 0, span: high - low };
}

/**
 * Data that lie far from zero would all get one colour, so their scale is centred on the slice.
 * @param {Tensor} tensor
 * @param {(Tensor | null)[]} slices The first that has a value counts.
 */
function centreOf(tensor, ...slices) {
  if (!offsets.has(tensor)) {
    const { middle, span } = rangeOf(tensor.data);
    offsets.set(tensor, Math.abs(middle) > span);
  }
  return (offsets.get(tensor) && slices.map((slice) => slice && rangeOf(slice.data).middle).find(Boolean)) || 0;
}

/**
 * @param {number[]} shape The slice's.
 * @param {(cell: number) => boolean} isFilled
 */
function drawMarks([rows = 1, columns = 1], isFilled) {
  const [height, width] = [Math.round(MARKS_SIDE / rows), Math.round(MARKS_SIDE / columns)];
  [marks.width, marks.height] = [width * columns, height * rows];
  const context = marks.getContext("2d");
  if (!context) return;
  const radius = Math.min(12, 0.2 * Math.min(width, height));
  for (let y = 0; y < rows; y++) {
    context.beginPath();
    for (let x = 0; x < columns; x++) {
      if (!isFilled(y * columns + x)) continue;
      context.moveTo((x + 0.5) * width + radius, (y + 0.5) * height);
      context.arc((x + 0.5) * width, (y + 0.5) * height, radius, 0, 2 * Math.PI);
    }
    // Dark with a light rim, to show on either end of the scale.
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 0.7 * radius, fillStyle: "#1b2029" });
    context.stroke();
    context.fill();
  }
}

/**
 * The known values as they are, and the iterate's in the gaps that the data determine.
 * @param {Tensor} known
 * @param {Tensor} iterate
 * @param {number[]} shape The whole tensor's.
 * @param {SliceAt} place
 * @param {(index: number[]) => boolean} isUnfillable
 */
function filledIn(known, iterate, shape, place, isUnfillable) {
  const data = known.data.slice();
  eachEntry(shape, place, (index, entry) => {
    if (Number.isNaN(data[entry]) && !isUnfillable(index)) data[entry] = iterate.data[entry] ?? 0;
  });
  return { shape: known.shape, data };
}

/** @param {Tensor} slice */
const gapsIn = ({ data }) => data.reduce((count, value) => count + Number(Number.isNaN(value)), 0);

/**
 * The relative error where pixels were hidden. One that was left empty counts as black.
 * @param {Tensor} known
 * @param {Tensor} filled
 * @param {Tensor} truth
 */
function errorOnHidden(known, filled, truth) {
  let [wrong, whole] = [0, 0];
  for (const [i, value] of truth.data.entries()) {
    if (!Number.isNaN(known.data[i]) || Number.isNaN(value)) continue;
    wrong += ((filled.data[i] || 0) - value) ** 2;
    whole += value ** 2;
  }
  return Math.sqrt(wrong / whole);
}

/** @type {typeof plainPictures} */
export const dataPictures = (scene, lane, place) => {
  const tensor = tensorIn(scene.data);
  const { iterate } = scene.slices;
  if (!tensor) return plainPictures(scene, lane, place);
  const inColour = place.modes.length === 3;
  const known = sliceOf(tensor, place);
  const look = { large: inColour, centre: inColour ? 0 : centreOf(tensor, known, iterate) };
  if (tensor.missing === 0) return { ...plainPictures(scene, lane, place), ...look };

  const isUnfillable = lane && unfillableTest(lane);
  const filled = iterate && isUnfillable ? filledIn(known, iterate, tensor.shape, place, isUnfillable) : null;
  const channels = known.shape[2] ?? 1;
  /** @param {number} cell */
  const remark = (cell) => {
    if (!Number.isNaN(known.data[channels * cell])) return "known";
    if (!filled) return "missing";
    return Number.isNaN(filled.data[channels * cell]) ? "cannot be filled" : "filled";
  };
  const [missing, empty] = [gapsIn(known), gapsIn(filled ?? known)];
  const original = originalOf(tensor);
  if (original) {
    const seen = formatPercent(1 - missing / known.data.length);
    const truth = sliceOf(original, place);
    const error = filled ? `error ${formatNumber(errorOnHidden(known, filled, truth), 2)} on the hidden pixels` : "";
    const three = [
      { title: "Seen", slice: known, detail: `${seen} of the pixels` },
      { title: "Recovered", slice: filled, detail: error },
      { title: "Original", slice: truth, tellsTruth: true },
    ];
    return { ...look, three, remark };
  }
  const dotted = Math.min(...known.shape) <= MOST_DOTTED && Math.max(...known.shape) <= 2 * MOST_DOTTED;
  if (dotted) drawMarks(known.shape, (cell) => remark(cell) === "filled");
  markingLabel.hidden = !dotted;
  const fate = filled && empty > 0 ? `; ${formatCount(empty)} here cannot be filled` : "";
  emptyKey.textContent = (dotted ? "missing" : "missing in Data, and filled beside it") + fate;
  const three = [
    { title: "Data", slice: known, detail: counted(missing, "gap") },
    {
      title: "Filled",
      slice: filled,
      detail: lane?.result ? counted(missing - empty, "cell") : "so far",
      marks: dotted ? marks : undefined,
    },
    differenceOf(iterate, known, "Misfit"),
  ];
  return { ...look, three, remark, key };
};
