// A plot in other forms: a table of its values, and a PNG or SVG with its title and legend. Loaded on demand.

import { rampColour } from "../colours.js";
import { el, openDialog, svg } from "../dom.js";
import { download } from "../download.js";
import { formatCount } from "../format.js";
import { token } from "../theme.js";
import { setFont } from "./axes.js";
import { drawPlot, setPen } from "./draw.js";
import { fitText } from "./labels.js";
import { drawMarker } from "./markers.js";
import { describePoint, formatOn, pointsOf, seriesInFront, summarize } from "./model.js";
import { SvgContext } from "./svg-context.js";

/** @typedef {import("./model.js").Model} Model */

const MAX_ROWS = 1500;
const PICTURE = { width: 800, height: 460, em: 15, margin: 20, ratio: 2 };

/** @param {Model} model */
export function showTable(model) {
  const points = model.series.flatMap(pointsOf);
  const stride = Math.ceil(points.length / MAX_ROWS);
  const rows = points
    .filter((point, i) => point.index % stride === 0 || points[i + 1]?.series !== point.series)
    .map((point) => [point.series.label, formatOn(model.x, point.x), describePoint(model, point)])
    .map((cells) => el("tr", {}, ...cells.map((text) => el("td", {}, text))));
  const heads = ["series", model.x.label, model.y.label].map((text) => el("th", { scope: "col" }, text));
  const table = el("table", {}, el("thead", {}, el("tr", {}, ...heads)), el("tbody", {}, ...rows));
  openDialog(
    model.title,
    el("p", {}, summarize(model)),
    stride > 1 && el("p", { class: "hint" }, `One point in ${stride} is listed, of ${formatCount(points.length)}.`),
    el("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "Values" }, table),
  );
}

/**
 * Places the legend's entries in rows under the title.
 * @param {CanvasRenderingContext2D} context
 * @param {Model} model
 */
function placeLegend(context, model) {
  const { width, em } = PICTURE;
  setFont(context, em);
  let [x, y] = [0, 2.6 * em];
  return model.series
    .filter((series) => !series.unlisted)
    .map((series) => {
      const label = series.cells ? `${series.label} (0 to 1)` : series.label;
      const { text, width: length } = fitText(context, label, width - 3 * em);
      const room = 4 * em + length;
      if (x > 0 && x + room > width) [x, y] = [0, y + 1.5 * em];
      x += room;
      return { series, text, x: x - room, y, dimmed: !seriesInFront(model).includes(series) };
    });
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {ReturnType<typeof placeLegend>[number]} entry
 */
function drawKey(context, { series, text, x, y, dimmed }) {
  const length = 2.2 * PICTURE.em;
  context.fillText(text, x + length + 6, y);
  context.save();
  setPen(context, series, dimmed);
  context.beginPath();
  if (series.cells) {
    for (let i = 0; i < length; i++) {
      context.fillStyle = `rgb(${rampColour("sequential", i / length).join(" ")})`;
      context.fillRect(x + i, y - 5, 1, 10);
    }
  } else if (series.mark !== "points") {
    context.moveTo(x, y);
    context.lineTo(x + length, y);
    context.stroke();
  }
  if ((series.mark ?? "line") !== "line") drawMarker(context, series.marker, x + length / 2, y, 4);
  context.restore();
}

/**
 * Draws the plot under its title and legend.
 * @param {CanvasRenderingContext2D} context
 * @param {Model} model
 * @param {(width: number, height: number) => void} resize Is told the picture's size before anything is drawn.
 */
function drawPicture(context, model, resize) {
  const { width, height, em, margin } = PICTURE;
  const legend = placeLegend(context, model);
  const top = Math.round((legend.at(-1)?.y ?? em) + 1.2 * em);
  const [across, down] = [width + 2 * margin, top + height + 2 * margin];
  resize(across, down);
  context.fillStyle = token("--surface");
  context.fillRect(0, 0, across, down);
  context.translate(margin, margin);
  context.fillStyle = token("--ink");
  context.textBaseline = "middle";
  setFont(context, 1.25 * em, 600);
  setFont(context, 1.25 * em * Math.min(1, width / context.measureText(model.title).width), 600);
  context.fillText(model.title, 0, 0.7 * em);
  setFont(context, em);
  for (const entry of legend) drawKey(context, entry);
  context.translate(0, top);
  drawPlot(context, model, PICTURE);
}

/** @param {Pick<Model, "title" | "filePrefix">} model */
function fileName({ title, filePrefix }) {
  const words = title.toLowerCase().match(/[a-z0-9]+/g) ?? ["plot"];
  return (filePrefix ? [filePrefix, ...words] : words).join("-");
}

/** @param {Model} model */
export function savePng(model) {
  const { ratio } = PICTURE;
  const canvas = el("canvas");
  const context = canvas.getContext("2d");
  if (!context) return;
  drawPicture(context, model, (width, height) => {
    [canvas.width, canvas.height] = [ratio * width, ratio * height];
    context.scale(ratio, ratio);
  });
  canvas.toBlob((blob) => blob && download(`${fileName(model)}.png`, blob));
}

/** @param {Model} model */
export function saveSvg(model) {
  const root = svg("svg", { role: "img" }, svg("title", {}, model.title), svg("desc", {}, summarize(model)));
  const context = /** @type {CanvasRenderingContext2D} */ (/** @type {unknown} */ (new SvgContext(root)));
  drawPicture(context, model, (width, height) => {
    root.setAttribute("width", String(width));
    root.setAttribute("height", String(height));
    root.setAttribute("viewBox", `0 0 ${width} ${height}`);
  });
  downloadSvg(root, model);
}

/**
 * @param {SVGSVGElement} root
 * @param {Pick<Model, "title" | "filePrefix">} naming
 */
export function downloadSvg(root, naming) {
  // XML cannot hold control characters, which a user's label may.
  const text = new XMLSerializer().serializeToString(root).replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ");
  download(`${fileName(naming)}.svg`, new Blob([text], { type: "image/svg+xml" }));
}
