import { el, svg } from "../dom.js";
import { outlineOf } from "./markers.js";

/** A drawing program will not have the site's font, so the text is measured and set in one that it has. */
const FAMILY = "Helvetica, Arial, 'Liberation Sans', sans-serif";
/** @type {Record<string, string>} */
const ANCHORS = { center: "middle", right: "end" };

/** @param {number[]} numbers */
const written = (...numbers) => numbers.map((number) => Number(number.toFixed(2))).join(" ");

/** As much of a canvas's context as the plotter uses, writing SVG elements into `root`. */
export class SvgContext {
  fillStyle = "#000";
  strokeStyle = "#000";
  globalAlpha = 1;
  lineWidth = 1;
  lineJoin = "miter";
  font = "400 10px sans-serif";
  textAlign = "left";
  /** @type {number[]} */
  dash = [];
  matrix = new DOMMatrix();
  /** @type {SVGElement} */
  group;
  /** @type {object[]} */
  #saved = [];
  #path = "";
  #clips = 0;
  #measurer = /** @type {CanvasRenderingContext2D} */ (el("canvas").getContext("2d"));

  /** @param {SVGElement} root */
  constructor(root) {
    this.group = root;
    root.setAttribute("font-family", FAMILY);
  }

  save() {
    this.#saved.push({ ...this });
  }

  restore() {
    Object.assign(this, this.#saved.pop());
  }

  getTransform() {
    return this.matrix;
  }

  /** @type {CanvasTransform["translate"]} */
  translate(x, y) {
    this.matrix = this.matrix.translate(x, y);
  }

  /** @type {CanvasTransform["scale"]} */
  scale(x, y) {
    this.matrix = this.matrix.scale(x, y);
  }

  /** @param {number} radians */
  rotate(radians) {
    this.matrix = this.matrix.rotate((radians * 180) / Math.PI);
  }

  /** @param {number[]} lengths */
  setLineDash(lengths) {
    this.dash = lengths;
  }

  beginPath() {
    this.#path = "";
  }

  /** @type {CanvasPath["moveTo"]} */
  moveTo(x, y) {
    this.#path += `M${written(x, y)}`;
  }

  /** @type {CanvasPath["lineTo"]} */
  lineTo(x, y) {
    this.#path += `${this.#path ? "L" : "M"}${written(x, y)}`;
  }

  /** @type {CanvasPath["rect"]} */
  rect(x, y, width, height) {
    this.#path += `M${written(x, y)}h${written(width)}v${written(height)}h${written(-width)}Z`;
  }

  clip() {
    const id = `clip-${++this.#clips}`;
    const clipped = svg("g", { "clip-path": `url(#${id})` });
    this.group.append(svg("clipPath", { id }, svg("path", { d: this.#path, ...this.#placement() })), clipped);
    this.group = clipped;
  }

  /** @param {Path2D} [marker] */
  fill(marker) {
    const d = marker ? outlineOf(marker) : this.#path;
    if (d) this.#add("path", { d, fill: this.fillStyle });
  }

  stroke() {
    if (this.#path) this.#add("path", { d: this.#path, ...this.#pen() });
  }

  /** @type {CanvasRect["fillRect"]} */
  fillRect(x, y, width, height) {
    const size = { width: written(width), height: written(height) };
    this.#add("rect", { x: written(x), y: written(y), ...size, fill: this.fillStyle });
  }

  /** @param {string} text */
  measureText(text) {
    const { weight, size } = this.#type();
    this.#measurer.font = `${weight} ${size}px ${FAMILY}`;
    return this.#measurer.measureText(text);
  }

  /** @type {CanvasText["fillText"]} */
  fillText(text, x, y) {
    this.#text(text, x, y, { fill: this.fillStyle });
  }

  /** @type {CanvasText["strokeText"]} */
  strokeText(text, x, y) {
    this.#text(text, x, y, { ...this.#pen(), "aria-hidden": "true" });
  }

  #type() {
    const [weight, size = ""] = this.font.split(" ");
    return { weight, size: Number.parseFloat(size) };
  }

  #pen() {
    return {
      fill: "none",
      stroke: this.strokeStyle,
      "stroke-width": written(this.lineWidth),
      "stroke-linejoin": this.lineJoin,
      "stroke-dasharray": written(...this.dash) || null,
    };
  }

  #placement() {
    const { a, b, c, d, e, f, isIdentity } = this.matrix;
    return { transform: !isIdentity && `matrix(${written(a, b, c, d, e, f)})` };
  }

  /**
   * The plotter sets all text about its middle, which not every reader of SVG can: so the baseline is worked out.
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {import("../dom.js").Attributes} paint
   */
  #text(text, x, y, paint) {
    if (!text) return;
    const { weight, size } = this.#type();
    const type = { "font-size": written(size), "font-weight": weight, "text-anchor": ANCHORS[this.textAlign] };
    this.#add("text", { x: written(x), y: written(y + 0.3 * size), ...type, ...paint }, text);
  }

  /**
   * @param {"path" | "rect" | "text"} tag
   * @param {import("../dom.js").Attributes} attributes
   * @param {string} [text]
   */
  #add(tag, attributes, text) {
    const opacity = this.globalAlpha < 1 && written(this.globalAlpha);
    this.group.append(svg(tag, { ...attributes, opacity, ...this.#placement() }, text));
  }
}
