// The plot of one series, with its zoom and its readout, by pointer and by keyboard.

import { button, el, fill } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { onLookChange } from "../ui/theme.js";
import { axisName, labelAt, positionOf, strideOf } from "./places.js";
import { drawCursor, drawSeries } from "./series-drawing.js";
import { formatFill, formatValue } from "./words.js";

/** @import { Series } from "./series-drawing.js" */

const FEWEST_POINTS = 8;
/** A shorter drag, in pixels, is a click. */
const LEAST_DRAG = 8;
/** @type {Record<string, number>} */
const MOVES = { ArrowLeft: -1, ArrowRight: 1, PageUp: -20, PageDown: 20, Home: -Infinity, End: Infinity };
/** @type {Record<string, number>} */
const ZOOMS = { "+": 0.5, "=": 0.5, "-": 2, 0: Infinity };

/**
 * @param {import("./state.js").Job} job
 * @param {number} along
 * @param {number[]} index Holds every other mode in place.
 * @param {string} name
 * @returns {Series}
 */
export function seriesOf({ data, values, filled }, along, index, name) {
  const { shape } = data;
  const time = data.time?.mode === along ? data.time : undefined;
  const order = Uint32Array.from({ length: shape[along] }, (_, i) => i);
  const at = time?.at ?? order;
  order.sort((a, b) => at[a] - at[b]);
  const [start, stride] = [positionOf(shape, index.with(along, 0)), strideOf(shape, along)];
  const known = Float64Array.from(order, (i) => data.data[start + i * stride]);
  const inGaps = (/** @type {import("../modewise.js").Tensor | undefined} */ tensor) =>
    known.map((value, i) => (tensor && Number.isNaN(value) ? tensor.data[start + order[i] * stride] : Number.NaN));
  const outliers = (filled?.report.outliers ?? []).filter(
    (each) => positionOf(shape, each.at.with(along, 0)) === start,
  );
  return {
    name,
    along: axisName(data, along),
    scale: time?.dated ? "dates" : time || !(data.table || data.labels?.[along]?.length) ? "numbers" : "labels",
    x: Float64Array.from(order, (i) => (time ? at[i] : i + 1)),
    labelAt: (i) => labelAt(data, along, order[i]),
    known,
    fills: inGaps(values),
    low: inGaps(filled?.low),
    high: inGaps(filled?.high),
    outliers: new Set(outliers.map((each) => order.indexOf(each.at[along]))),
  };
}

/** @type {(series: Series, i: number) => string} */
function describePoint({ known, fills, low, high, outliers }, i) {
  if (!Number.isNaN(known[i])) return `${formatValue(known[i])}, ${outliers.has(i) ? "an outlier" : "known"}`;
  return Number.isNaN(fills[i]) ? "empty" : `filled with ${formatFill(fills[i], low[i], high[i])}`;
}

/** @type {(kind: string, words: string) => HTMLElement} */
const key = (kind, words) => el("span", { class: "key" }, el("i", { class: `mark ${kind}` }), words);

export class SeriesPlot {
  /** @type {Series | undefined} */
  #series;
  /** @type {import("../ui/plot/axes.js").Frame | undefined} */
  #frame;
  #stretch = { from: 0, to: 0 };
  /** @type {number | undefined} */
  #cursor;
  /** @type {number | undefined} The point at which a drag began. */
  #anchor;
  #request = 0;
  #canvas = el("canvas", { role: "img", tabindex: 0 });
  #readout = el("p", { class: "readout hint" });
  #outlierKey = key("outlier", "outlier");
  #scroll = el("input", { type: "range", "aria-label": "Move along the series" });

  constructor() {
    /** @type {(text: string, label: string, factor: number) => HTMLElement} */
    const zoomer = (text, label, factor) =>
      button(text, () => this.#zoom(factor), { class: "small", "aria-label": label });
    const keys = [key("known", "known"), key("filled", "filled"), key("band", "90% interval"), this.#outlierKey];
    const zoomers = [
      zoomer("−", "Zoom out", 2),
      zoomer("+", "Zoom in", 0.5),
      zoomer("All", "All of the series", Infinity),
    ];
    this.node = el(
      "div",
      { class: "plot" },
      el(
        "div",
        { class: "plot-head" },
        el("div", { class: "plot-legend" }, ...keys),
        el("div", { class: "zoom" }, ...zoomers),
      ),
      el("div", { class: "plot-area" }, this.#canvas),
      this.#scroll,
      this.#readout,
    );
    new ResizeObserver(() => this.#draw()).observe(this.#canvas);
    onLookChange(() => this.#schedule());
    this.#listen();
  }

  /** @param {Series} series The zoom stays if it runs along the same axis as the last. */
  show(series) {
    const last = this.#series;
    this.#series = series;
    if (last?.along !== series.along || last.x.length !== series.x.length) {
      this.#cursor = undefined;
      this.#setStretch(0, Infinity);
    }
    const fills = series.fills.filter((value) => !Number.isNaN(value)).length;
    const what = `${series.name} along ${series.along}: ${counted(series.x.length, "point")}, of which ${fills} filled.`;
    this.#canvas.setAttribute("aria-label", `${what} The arrow keys read the values, and plus and minus zoom.`);
    this.#outlierKey.hidden = series.outliers.size === 0;
    this.#moveTo(this.#cursor);
  }

  /**
   * @param {number} first
   * @param {number} wanted The number of points.
   */
  #setStretch(first, wanted) {
    const all = this.#series?.x.length ?? 0;
    const length = Math.min(all, Math.max(FEWEST_POINTS, Math.round(wanted)));
    const from = Math.max(0, Math.min(all - length, Math.round(first)));
    this.#stretch = { from, to: from + length };
    Object.assign(this.#scroll, { max: all - length, value: from, disabled: length === all });
    this.#schedule();
  }

  /** @param {number} factor On the number of points. The cursor, or else the middle, stays where it is. */
  #zoom(factor) {
    const { from, to } = this.#stretch;
    const pivot = this.#cursor ?? (from + to) / 2;
    const length = Math.max(FEWEST_POINTS, Math.min(factor * (to - from), this.#series?.x.length ?? 0));
    this.#setStretch(pivot - ((pivot - from) * length) / (to - from), length);
  }

  /** @param {MouseEvent} event */
  #pointUnder({ clientX }) {
    const [frame, x] = [this.#frame, this.#series?.x];
    if (!frame || !x) return 0;
    const pixel = clientX - this.#canvas.getBoundingClientRect().left;
    let [first, last] = [this.#stretch.from, this.#stretch.to - 1];
    while (first < last) {
      const middle = (first + last) >> 1;
      if (frame.toX((x[middle] + x[middle + 1]) / 2) < pixel) first = middle + 1;
      else last = middle;
    }
    return first;
  }

  #listen() {
    const canvas = this.#canvas;
    let downAt = 0;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      [downAt, this.#anchor] = [event.clientX, this.#pointUnder(event)];
      this.#moveTo(this.#anchor);
    });
    canvas.addEventListener("pointermove", (event) => this.#moveTo(this.#pointUnder(event)));
    canvas.addEventListener("pointerup", (event) => {
      const [anchor, end] = [this.#anchor, this.#pointUnder(event)];
      if (anchor === undefined || Math.abs(event.clientX - downAt) < LEAST_DRAG) return;
      this.#setStretch(Math.min(anchor, end), Math.abs(end - anchor) + 1);
    });
    canvas.addEventListener("lostpointercapture", () => {
      this.#anchor = undefined;
      this.#schedule();
    });
    canvas.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.#moveTo(undefined));
    canvas.addEventListener("dblclick", () => this.#zoom(Infinity));
    canvas.addEventListener("keydown", (event) => this.#press(event));
    this.#scroll.addEventListener("input", () => {
      this.#moveTo(undefined);
      this.#setStretch(this.#scroll.valueAsNumber, this.#stretch.to - this.#stretch.from);
    });
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const [move, zoom] = [MOVES[event.key], ZOOMS[event.key]];
    if (event.altKey || event.ctrlKey || event.metaKey || !(move || zoom)) return;
    event.preventDefault();
    if (zoom) return this.#zoom(zoom);
    const { from, to } = this.#stretch;
    const point = Math.max(0, Math.min((this.#series?.x.length ?? 1) - 1, (this.#cursor ?? from - 1) + move));
    this.#setStretch(Math.max(Math.min(from, point), point + 1 - (to - from)), to - from);
    this.#moveTo(point, "polite");
  }

  /** @param {number | undefined} point */
  #moveTo(point, live = "off") {
    const series = this.#series;
    this.#cursor = point;
    this.#readout.setAttribute("aria-live", live);
    if (!series || point === undefined)
      fill(this.#readout, "Point at a value to read it. Drag across the plot to zoom in.");
    else fill(this.#readout, `${series.labelAt(point)}: `, el("b", {}, describePoint(series, point)));
    this.#schedule();
  }

  #schedule() {
    this.#request ||= requestAnimationFrame(() => {
      this.#request = 0;
      this.#draw();
    });
  }

  #draw() {
    const [canvas, series, anchor, cursor] = [this.#canvas, this.#series, this.#anchor, this.#cursor];
    const { width, height } = canvas.getBoundingClientRect();
    const context = canvas.getContext("2d");
    if (!context || !series || width === 0) return;
    [canvas.width, canvas.height] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    context.scale(devicePixelRatio, devicePixelRatio);
    const em = Number.parseFloat(getComputedStyle(canvas).fontSize);
    const frame = drawSeries(context, series, this.#stretch, { width, height, em });
    this.#frame = frame;
    if (cursor === undefined || cursor < this.#stretch.from || cursor >= this.#stretch.to) return;
    drawCursor(context, frame, series, cursor);
    if (anchor === undefined) return;
    const [from, to] = [anchor, cursor].map((point) => frame.toX(series.x[point]));
    context.fillStyle = "rgb(128 128 128 / 18%)";
    context.fillRect(from, frame.top, to - from, frame.bottom - frame.top);
  }
}
