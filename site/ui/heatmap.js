import { rampColour } from "./colours.js";
import { el } from "./dom.js";
import { formatNumber } from "./format.js";
import { onLookChange } from "./theme.js";

/** @typedef {import("../modewise.js").Tensor} Tensor */

const LEVELS = 255;
/** A longer side is sampled down, since no screen would show it whole. */
const MAX_SIDE = 400;
const MISSING = [128, 128, 128, 110];

/**
 * The largest magnitude, which makes a `limit` that shows every value.
 * @param {Tensor} tensor
 */
export function largestMagnitude({ data }, centre = 0) {
  let largest = 0;
  for (const value of data) if (Math.abs(value - centre) > largest) largest = Math.abs(value - centre);
  return largest;
}

/**
 * The entries along one side that are painted: all of them, or evenly spaced ones.
 * @param {number} size
 */
function paintedAlong(size) {
  const length = Math.min(size, MAX_SIDE);
  return Array.from({ length }, (_, i) => Math.floor((i * size) / length));
}

/**
 * Paints one canvas pixel for each entry; CSS enlarges them without blurring.
 * @param {HTMLCanvasElement} canvas
 * @param {Tensor} slice
 * @param {number} limit
 * @param {number} centre
 */
function paint(canvas, { shape, data }, limit, centre) {
  const [rows = 1, columns = 1, channels = 1] = shape;
  const [down, across] = [paintedAlong(rows), paintedAlong(columns)];
  const image = new ImageData(across.length, down.length);
  const { data: pixels, width, height } = image;
  const ramp = Array.from({ length: LEVELS }, (_, i) => [...rampColour("signed", i / (LEVELS - 1)), 255]);
  for (let i = 0; i < height * width; i++) {
    const entry = channels * ((down[Math.floor(i / width)] ?? 0) * columns + (across[i % width] ?? 0));
    const value = data[entry] ?? 0;
    if (channels === 3 && !Number.isNaN(value)) {
      for (let c = 0; c < 3; c++) pixels[4 * i + c] = 255 * (data[entry + c] ?? 0);
      pixels[4 * i + 3] = 255;
    } else {
      const share = Math.max(-1, Math.min(1, (value - centre) / (limit || 1)));
      pixels.set(ramp[Math.round(((share + 1) / 2) * (LEVELS - 1))] ?? MISSING, 4 * i);
    }
  }
  canvas.width = width;
  canvas.height = height;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

/**
 * A 2-D slice on the signed scale from −limit to limit, or a rows × columns × 3 slice in colour.
 * Missing entries are grey.
 * @param {string} label What it shows, for a screen reader.
 */
export function createHeatmap(label) {
  const node = el("canvas", { class: "heatmap", role: "img", "aria-label": label, width: 1, height: 1 });
  let repaint = () => {};
  const destroy = onLookChange(() => repaint());
  return {
    node,
    destroy,
    /**
     * @param {Tensor | null} slice
     * @param {number} [limit] By default the slice's largest magnitude.
     * @param {number} [centre] The value in the middle of the scale.
     */
    update(slice, limit, centre = 0) {
      repaint = slice
        ? () => paint(node, slice, limit ?? largestMagnitude(slice), centre)
        : () => node.getContext("2d")?.clearRect(0, 0, node.width, node.height);
      repaint();
    },
  };
}

/** @param {import("./colours.js").Ramp} [ramp] */
export function createColourBar(ramp = "signed") {
  const canvas = el("canvas", { width: LEVELS, height: 1, "aria-hidden": "true" });
  const low = el("span");
  const high = el("span");
  const repaint = () => {
    const image = new ImageData(LEVELS, 1);
    for (let i = 0; i < LEVELS; i++) image.data.set([...rampColour(ramp, i / (LEVELS - 1)), 255], 4 * i);
    canvas.getContext("2d")?.putImageData(image, 0, 0);
  };
  repaint();
  return {
    node: el("div", { class: "colour-bar" }, low, canvas, high),
    destroy: onLookChange(repaint),
    /**
     * @param {number} from
     * @param {number} to
     * @param {(value: number) => string} [format]
     */
    update(from, to, format = (value) => formatNumber(value, 2)) {
      low.textContent = format(from);
      high.textContent = format(to);
    },
  };
}
