// A picture, or a slice of a grid, before and after.

import { rampColour } from "../ui/colours.js";
import { el } from "../ui/dom.js";
import { formatNumber } from "../ui/format.js";
import { createColourBar } from "../ui/heatmap.js";
import { onLookChange } from "../ui/theme.js";
import { axisName, positionOf, rangeOf, strideOf } from "./places.js";

/** @import { Job } from "./state.js" */

const LEVELS = 256;
/** A longer side is sampled down. */
const MAX_SIDE = 1024;

/**
 * @param {Job} job
 * @param {number[]} plane The modes that run down and across.
 * @param {number[]} index Holds the other modes in place.
 * @returns {{ width: number, height: number, positions: Uint32Array }} Where each pixel's value is in the data.
 */
function pixelsOf({ data: { shape } }, [down, across], index) {
  const [height, width] = [down, across].map((mode) => Math.min(MAX_SIDE, shape[mode]));
  const start = positionOf(shape, index.with(down, 0).with(across, 0));
  const [rowStride, columnStride] = [down, across].map((mode) => strideOf(shape, mode));
  const positions = new Uint32Array(width * height).map((_, i) => {
    const [row, column] = [(Math.floor(i / width) * shape[down]) / height, ((i % width) * shape[across]) / width];
    return start + Math.floor(row) * rowStride + Math.floor(column) * columnStride;
  });
  return { width, height, positions };
}

export function createPictures() {
  const canvases = ["Before", "After"].map((title) => el("canvas", { role: "img", "aria-label": title }));
  const figures = canvases.map((canvas) =>
    el("figure", {}, canvas, el("figcaption", {}, canvas.getAttribute("aria-label"))),
  );
  const [bar, legend] = [createColourBar("sequential"), el("span", { class: "hint" })];
  const node = el(
    "div",
    { class: "stack" },
    el("div", { class: "before-after" }, ...figures),
    el("div", { class: "row" }, legend, bar.node),
  );
  let repaint = () => {};
  onLookChange(() => repaint());

  /** @type {(job: Job, plane: number[], index: number[]) => void} */
  function show(job, plane, index) {
    const { data, values = data } = job;
    const { width, height, positions } = pixelsOf(job, plane, index);
    const [low, high] = rangeOf(Float64Array.from(positions, (position) => values.data[position]));
    const ramp = Array.from({ length: LEVELS }, (_, level) => rampColour("sequential", level / (LEVELS - 1)));
    const colourStride = data.picture && data.shape[2] === 3 ? strideOf(data.shape, 2) : 0;
    for (const [i, { data: numbers }] of [data, values].entries()) {
      const image = new ImageData(width, height);
      for (const [pixel, position] of positions.entries()) {
        if (Number.isNaN(numbers[position])) continue;
        const shade = ramp[Math.round(((LEVELS - 1) * (numbers[position] - low)) / (high - low || 1))];
        for (let c = 0; c < 3; c++)
          image.data[4 * pixel + c] = data.picture ? 255 * numbers[position + c * colourStride] : shade[c];
        image.data[4 * pixel + 3] = 255;
      }
      Object.assign(canvases[i], { width, height }).getContext("2d")?.putImageData(image, 0, 0);
    }
    node.style.setProperty(
      "--ratio",
      String(data.picture ? width / height : Math.max(0.75, Math.min(2, width / height))),
    );
    const [down, across] = plane.map((mode) => axisName(data, mode));
    legend.textContent = `${data.picture ? "" : `Down: ${down}. Across: ${across}. `}Stripes show where a value is missing.`;
    bar.node.hidden = data.picture;
    bar.update(low, high, (value) => formatNumber(value, 4));
    repaint = () => show(job, plane, index);
  }
  return { node, show };
}
