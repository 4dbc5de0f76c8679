import { markFirstPoint } from "../offline.js";
import { button, el, fill } from "./dom.js";
import { formatPercent } from "./format.js";
import { createColourBar } from "./heatmap.js";
import { pointAfterKey, pointAt, pointsBeside } from "./plot/cursor.js";
import { drawCursor, drawPlot } from "./plot/draw.js";
import { Legend } from "./plot/legend.js";
import { pointsOf, seriesInFront, summarize } from "./plot/model.js";
import { showReadout } from "./plot/readout.js";
import { onLookChange } from "./theme.js";

export { Legend, swatch } from "./plot/legend.js";

/** @typedef {import("./plot/model.js").Model} Model */
/** @typedef {import("./plot/model.js").Point} Point */

/** A canvas plot with its legend, readout, table and pictures. Put `node` in the page and call `update` at will. */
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
  #readout = el("div", { class: "plot-readout" });
  #touched = false;
  #legend;
  #stopWatchingLegend;
  #resizes = new ResizeObserver(() => this.#draw());
  #stopWatchingLook = onLookChange(() => this.#schedule());
  #options;

  /**
   * @param {object} [options]
   * @param {(point: Point) => void} [options.onPick] Called on a click, or on Enter.
   * @param {string} [options.pickAction] What picking does, such as "open a trial", for the readout.
   * @param {boolean | Legend} [options.legend] A legend that the page fills and places, and may share among plots,
   *   or false for none. Pictures keep theirs.
   */
  constructor({ legend = true, ...options } = {}) {
    this.#options = { ...options, ownLegend: legend === true };
    this.#legend = legend instanceof Legend ? legend : new Legend();
    this.#stopWatchingLegend = this.#legend.onChange(() => this.update(this.#model));
    /** @type {(label: string, title: string, action: "showTable" | "savePng" | "saveSvg") => HTMLElement} */
    const tool = (label, title, action) =>
      button(label, async () => (await import("./plot/export.js"))[action](this.#model), {
        class: "quiet small",
        title,
        "data-action": action,
      });
    /** The Table, PNG and SVG buttons, which a page may move. */
    this.tools = el(
      "div",
      { class: "plot-tools" },
      tool("Table", "Show the values as a table", "showTable"),
      tool("PNG", "Save the plot as a picture", "savePng"),
      tool("SVG", "Save the plot as a drawing that scales", "saveSvg"),
    );
    this.node = el(
      "div",
      { class: "plot" },
      el("div", { class: "plot-head" }, legend === true && this.#legend.node, this.tools),
      el("div", { class: "plot-area" }, this.#canvas, this.#readout),
    );
    this.#resizes.observe(this.#canvas);
    this.#listen();
  }

  /** @param {Model} model Drawn on the next frame. */
  update(model) {
    if (this.#options.ownLegend) this.#fillLegend(model);
    const cursor = this.#cursor;
    const series = cursor && model.series[this.#model.series.indexOf(cursor.series)];
    this.#model = { ...model, singled: this.#legend.singled };
    const kept = series && seriesInFront(this.#model).includes(series);
    this.#cursor = kept ? pointsOf(series).find(({ index }) => index === cursor.index) : undefined;
    this.#canvas.setAttribute("aria-label", `${model.title}. ${summarize(model)} The arrow keys read the values.`);
    this.#schedule();
  }

  /** Lets go of a plot that has left the page. */
  destroy() {
    cancelAnimationFrame(this.#request);
    this.#resizes.disconnect();
    this.#stopWatchingLook();
    this.#stopWatchingLegend();
    this.#colourBar?.destroy();
  }

  /** @param {Model} model */
  #fillLegend({ series }) {
    const map = series.find(({ cells }) => cells);
    if (!map) return this.#legend.update(series.filter(({ unlisted }) => !unlisted));
    if (this.#colourBar) return;
    this.#colourBar = createColourBar("sequential");
    this.#colourBar.update(0, 1, formatPercent);
    fill(this.#legend.node, el("div", { class: "key" }, map.label, this.#colourBar.node));
  }

  #listen() {
    const canvas = this.#canvas;
    const { onPick } = this.#options;
    const under = (/** @type {PointerEvent} */ event) => {
      // offsetX is rounded in some browsers, and tied markers stand only a few pixels apart.
      const { left, top } = canvas.getBoundingClientRect();
      this.#touched = event.pointerType === "touch";
      return this.#frame && pointAt(this.#model, this.#frame, event.clientX - left, event.clientY - top);
    };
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
      if (event.key === "Escape" && (this.#cursor || this.#legend.release())) {
        event.stopPropagation();
        this.#moveTo(undefined);
      }
      const point = event.altKey ? undefined : pointAfterKey(this.#model, this.#cursor, event.key);
      if (!point) return;
      event.preventDefault();
      this.#touched = false;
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
    const { pickAction } = this.#options;
    const hint = pickAction && `${this.#touched ? "Tap again" : "Click or press Enter"} to ${pickAction}`;
    showReadout(this.#readout, { model: this.#model, frame: this.#frame, cursor: this.#cursor, points, hint });
  }
}
