// The slice on show as a drawing for a paper, with its axes and its scale.

import { svg } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { createColourBar, createHeatmap } from "../../ui/heatmap.js";
import { token } from "../../ui/theme.js";
import { dataPictures } from "./gaps.js";
import { axisWords, inSight, scaleOf } from "./pictures.js";
import { labelAt, modeNames } from "./place.js";

/** @import { SliceAt } from "../../modewise.js" */
/** @import { Settings } from "../../shared/settings/table.js" */
/** @import { Lane, Scene } from "../state.js" */

const SIDE = 300;
/** The room for one line of text. */
const LINE = 22;
const AXIS_LETTERS = 14;

/**
 * @param {HTMLCanvasElement | null} canvas
 * @param {{ x?: number, y?: number, width: number, height: number }} box
 */
function imageOf(canvas, box) {
  return svg("image", {
    ...box,
    href: canvas?.toDataURL(),
    preserveAspectRatio: "none",
    "image-rendering": "pixelated",
  });
}

/**
 * Three words: at the start of a length, in its middle and at its end.
 * @param {string[]} words
 * @param {number} length
 * @param {string} transform
 */
function spread(words, length, transform) {
  const texts = ["start", "middle", "end"].map((anchor, i) => {
    const letters = [...(words[i] ?? "")];
    const word = letters.length > AXIS_LETTERS ? `${letters.slice(0, AXIS_LETTERS - 1).join("")}…` : letters.join("");
    return svg("text", { x: (i * length) / 2, "text-anchor": anchor }, word);
  });
  return svg("g", { transform }, ...texts);
}

/**
 * @param {ReturnType<typeof scaleOf>} scale
 * @param {string} name
 * @param {number} top
 */
function colourBar({ centre, limit, digits }, name, top) {
  const bar = createColourBar();
  bar.destroy();
  const words = [formatNumber(centre - limit, digits), name, formatNumber(centre + limit, digits)];
  const image = imageOf(bar.node.querySelector("canvas"), { x: 2 * LINE, y: top, width: SIDE, height: LINE / 2 });
  return svg("g", {}, image, spread(words, SIDE, `translate(${2 * LINE} ${top + 1.25 * LINE})`));
}

/**
 * @param {Scene} scene
 * @param {Lane} lane The one whose iterate the scene holds.
 * @param {SliceAt} place
 * @param {Settings} settings
 */
export function sliceSvg(scene, lane, place, settings) {
  const pictures = inSight(dataPictures(scene, lane, place), settings);
  const scale = scaleOf(pictures, place);
  const [down = 0, across = 1] = place.modes;
  const inColour = place.modes.length === 3;
  const { shape } = scene.plan.spec;
  const height = inColour ? Math.min(4 * SIDE, (SIDE * (shape[down] ?? 1)) / (shape[across] ?? 1)) : SIDE;
  const shown = pictures.three.filter((picture) => picture !== undefined);
  const figures = shown.map(({ title, detail = "", slice, isDifference }, i) => {
    const map = createHeatmap(title);
    map.update(slice, scale.limit, isDifference ? 0 : scale.centre);
    map.destroy();
    return svg(
      "g",
      { transform: `translate(${2 * LINE + i * (SIDE + 2 * LINE)} ${2.5 * LINE})` },
      svg("text", { y: -8 }, svg("tspan", { "font-weight": 600 }, title), ` ${detail}`),
      imageOf(map.node, { width: SIDE, height }),
      spread(axisWords(scene, down).reverse(), height, `translate(-7 ${height}) rotate(-90)`),
      spread(axisWords(scene, across), SIDE, `translate(0 ${height + 16})`),
    );
  });
  const held = modeNames(scene).flatMap((name, mode) =>
    place.modes.includes(mode) ? [] : `${name}: ${labelAt(scene, mode, place.index[mode] ?? 0)}`,
  );
  const title = [lane.label, ...held].join(", ");
  const [width, bottom] = [shown.length * (SIDE + 2 * LINE) + LINE, height + 4 * LINE];
  const size = { width, height: bottom + 2 * LINE };
  const root = svg(
    "svg",
    {
      ...size,
      viewBox: `0 0 ${width} ${size.height}`,
      "font-family": "sans-serif",
      "font-size": 13,
      fill: token("--ink"),
    },
    svg("title", {}, title),
    svg("rect", { ...size, fill: token("--surface") }),
    svg("text", { x: 2 * LINE, y: LINE, "font-size": 16 }, title),
    ...figures,
    (!inColour || shown.some(({ isDifference }) => isDifference)) &&
      colourBar(scale, inColour ? "difference" : "value", bottom),
    pictures.key && svg("text", { x: SIDE + 4 * LINE, y: bottom + LINE / 2 }, "Grey cells are missing."),
  );
  // XML cannot hold control characters, which a user's label may.
  return new XMLSerializer().serializeToString(root).replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ");
}
