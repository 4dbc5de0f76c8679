import { markFirstPoint } from "../offline.js";
import { button, el, fill, svg, whenChanged } from "./dom.js";
import { formatPercent } from "./format.js";
import { createColourBar } from "./heatmap.js";
import { pointAfterKey, pointAt, pointsBeside } from "./plot/cursor.js";
import { drawCursor, drawPlot } from "./plot/draw.js";
import { savePicture, showTable } from "./plot/export.js";
import { MARKERS } from "./plot/markers.js";
import { describePoint, formatOn, pointsOf, summarize } from "./plot/model.js";
import { onLookChange } from "./theme.js";

/** @typedef {import("./plot/model.js").Model} Model */
/** @typedef {import("./plot/model.js").Series} Series */
/** @typedef {import("./plot/model.js").Point} Point */

/**
 * A short stretch of a curve, for a legend.
 * @param {Pick<Series, "colour" | "dash" | "faint" | "mark" | "marker">} style
 */
export function swatch({ colour, dash = [], faint, mark = "line", marker = "circle" }) {
  const dashes = dash.map((length) => 2 * length).join(" ");
  const node = svg(
    "svg",
    { class: "swatch", viewBox: "0 0 26 10", "aria-hidden": "true", opacity: faint && 0.4 },
    mark !== "points" && svg("path", { d: "M0 5H26", stroke: "currentColor", "stroke-dasharray": dashes || null }),
    mark !== "line" &&
      svg("path", { d: MARKERS[marker], transform: "translate(13 5) scale(3.6)", fill: "currentColor" }),
  );
  node.style.color = `var(${colour})`;
  return node;
}

/** A canvas plot with its legend, readout, table and PNG. Put `node` in the page and call `update` at will. */
export class Plot {
  /** @type {Model} */
  #model = { title: "", x: { label: "" }, y: { label: "" }, series: [] };
  /** @type {import("./plot/axes.js").Frame | undefined} */
  #frame;
  /** @type {Point | undefined} */
  #cursor;
  /** @type {ReturnType<typeof createColourBar> | undefined} */
  #colourBar;
  #request = 0;
  #canvas = el("canvas", { role: "img", tabindex: 0 });
  #legend = el("div", { class: "plot-legend" });
  #readout = el("div", { class: "plot-readout" });
  #legendChanged = whenChanged();
  #resizes = new ResizeObserver(() => this.#draw());
  #stopWatchingLook = onLookChange(() => this.#schedule());
  #options;

  /**
   * @param {object} [options]
   * @param {(point: Point) => void} [options.onPick] Called on a click, or on Enter.
   * @param {string} [options.pickHint] Says in the readout what picking does.
   * @param {boolean} [options.legend] False where the page has a legend of its own; the PNG keeps one.
   */
  constructor(options = {}) {
    this.#options = options;
    /** The Table and PNG buttons, which a page may move. */
    this.tools = el(
      "div",
      { class: "plot-tools" },
      button("Table", () => showTable(this.#model), { class: "quiet small", title: "Show the values as a table" }),
      button("PNG", () => savePicture(this.#model), { class: "quiet small", title: "Save the plot as a picture" }),
    );
    this.node = el(
      "div",
      { class: "plot" },
      el("div", { class: "plot-head" }, options.legend !== false && this.#legend, this.tools),
      el("div", { class: "plot-area" }, this.#canvas, this.#readout),
    );
    this.#resizes.observe(this.#canvas);
    this.#listen();
  }

  /** @param {Model} model Drawn on the next frame. */
  update(model) {
    const cursor = this.#cursor;
    const series = cursor && model.series[this.#model.series.indexOf(cursor.series)];
    this.#cursor = series && pointsOf(series).find(({ index }) => index === cursor?.index);
    this.#model = model;
    const listed = model.series.filter(({ unlisted }) => !unlisted);
    this.#legendChanged(
      listed.map(({ label, colour, dash, faint, mark, marker }) => [label, colour, dash, faint, mark, marker]),
      () => fill(this.#legend, ...listed.map((each) => this.#key(each))),
    );
    this.#canvas.setAttribute("aria-label", `${model.title}. ${summarize(model)} The arrow keys read the values.`);
    this.#schedule();
  }

  /** Lets go of a plot that has left the page. */
  destroy() {
    cancelAnimationFrame(this.#request);
    this.#resizes.disconnect();
    this.#stopWatchingLook();
    this.#colourBar?.destroy();
  }

  /** @param {Series} series */
  #key(series) {
    if (!series.cells) return el("span", { class: "key" }, swatch(series), series.label);
    this.#colourBar ??= createColourBar("sequential");
    this.#colourBar.update(0, 1, formatPercent);
    return el("div", { class: "key" }, series.label, this.#colourBar.node);
  }

  #listen() {
    const canvas = this.#canvas;
    const { onPick } = this.#options;
    const under = (/** @type {MouseEvent} */ event) =>
      this.#frame && pointAt(this.#model, this.#frame, event.offsetX, event.offsetY);
    // A finger has no hover: its first tap reads a point, and a second tap picks it.
    let armed = true;
    canvas.classList.toggle("pickable", Boolean(onPick));
    canvas.addEventListener("pointerdown", (event) => {
      const point = under(event);
      const same = point?.series === this.#cursor?.series && point?.index === this.#cursor?.index;
      armed = event.pointerType !== "touch" || same;
      this.#moveTo(point);
    });
    canvas.addEventListener("pointermove", (event) => this.#moveTo(under(event)));
    canvas.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.#moveTo(undefined));
    canvas.addEventListener("blur", () => this.#moveTo(undefined));
    canvas.addEventListener("click", () => armed && this.#cursor && onPick?.(this.#cursor));
    canvas.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && this.#cursor) onPick?.(this.#cursor);
      if (event.key === "Escape") this.#moveTo(undefined);
      const point = event.altKey ? undefined : pointAfterKey(this.#model, this.#cursor, event.key);
      if (!point) return;
      event.preventDefault();
      this.#moveTo(point, "polite");
    });
  }

  /** @param {Point | undefined} point */
  #moveTo(point, live = "off") {
    this.#cursor = point;
    this.#readout.setAttribute("aria-live", live);
    this.#schedule();
  }

  #schedule() {
    this.#request ||= requestAnimationFrame(() => {
      this.#request = 0;
      this.#draw();
    });
  }

  #draw() {
    const canvas = this.#canvas;
    const { width, height } = canvas.getBoundingClientRect();
    const context = canvas.getContext("2d");
    if (!context || width === 0 || height === 0) return;
    const em = Number.parseFloat(getComputedStyle(canvas).fontSize);
    const [across, down] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    // Setting a size allocates the canvas anew, even if it is the same.
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width + 1, height + 1);
    this.#frame = drawPlot(context, this.#model, { width, height, em });
    if (this.#model.series.some(({ x }) => x.length > 0)) markFirstPoint();
    if (!this.#cursor) return fill(this.#readout);
    const points = pointsBeside(this.#model, this.#cursor);
    drawCursor(context, this.#frame, this.#cursor, points);
    this.#showReadout(this.#cursor, points);
    const at = this.#frame.toX(this.#cursor.x);
    const own = this.#readout.offsetWidth;
    this.#readout.style.left = `${Math.max(0, at + em + own < width ? at + em : at - em - own)}px`;
  }

  /**
   * @param {Point} cursor
   * @param {Point[]} points
   */
  #showReadout(cursor, points) {
    const model = this.#model;
    const { pickHint } = this.#options;
    const row = (/** @type {Point} */ point) => {
      const { series } = point;
      const value = el("b", {}, describePoint(model, point));
      return el("div", { class: "key" }, !series.cells && swatch(series), !series.cells && series.label, value);
    };
    fill(
      this.#readout,
      el("div", { class: "hint" }, `${model.x.label}: ${formatOn(model.x, cursor.x)}`),
      ...points.map(row),
      pickHint && el("div", { class: "hint" }, pickHint),
    );
  }
}
