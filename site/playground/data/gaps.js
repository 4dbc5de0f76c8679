// The pictures of a slice of the user's data: what is known, and what a method makes of it.

import { el } from "../../ui/dom.js";
import { counted, formatNumber, formatPercent } from "../../ui/format.js";
import { tensorIn } from "../scene.js";
import { differenceOf, plainPictures } from "./pictures.js";
import { originalOf } from "./pixels.js";

/** @import { SliceAt, Tensor } from "../../modewise.js" */

/** @type {WeakMap<Tensor, boolean>} */
const offsets = new WeakMap();
const key = el("span", { class: "check hint" }, el("i", { class: "gap" }), "missing");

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

/** @param {Tensor} slice */
const gapsIn = ({ data }) => data.reduce((count, value) => count + Number(Number.isNaN(value)), 0);

/**
 * The relative error where pixels were hidden.
 * @param {Tensor} known
 * @param {Tensor} filled
 * @param {Tensor} truth
 */
function errorOnHidden(known, filled, truth) {
  let [wrong, whole] = [0, 0];
  for (const [i, value] of truth.data.entries()) {
    if (!Number.isNaN(known.data[i]) || Number.isNaN(value)) continue;
    wrong += (filled.data[i] - value) ** 2;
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

  const channels = known.shape[2] ?? 1;
  const remark = (/** @type {number} */ cell) => (Number.isNaN(known.data[channels * cell]) ? "missing" : "known");
  const missing = gapsIn(known);
  const original = originalOf(tensor);
  if (original) {
    const seen = formatPercent(1 - missing / known.data.length);
    const truth = sliceOf(original, place);
    const filled = iterate && {
      ...known,
      data: known.data.map((value, i) => (Number.isNaN(value) ? iterate.data[i] : value)),
    };
    const error = filled ? `error ${formatNumber(errorOnHidden(known, filled, truth), 2)} on the hidden pixels` : "";
    const three = [
      { title: "Seen", slice: known, detail: `${seen} of the pixels` },
      { title: "Recovered", slice: filled, detail: error },
      { title: "Original", slice: truth, tellsTruth: true },
    ];
    return { ...look, three, remark };
  }
  const three = [
    { title: "Data", slice: known, detail: counted(missing, "gap") },
    { title: "Iterate", slice: iterate, detail: String(lane?.current?.iteration ?? "") },
    differenceOf(iterate, known, "Misfit"),
  ];
  return { ...look, three, remark, key };
};
