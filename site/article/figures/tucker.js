import { el } from "../../ui/dom.js";
import { counted, formatCount, formatPercent, formatShape } from "../../ui/format.js";
import { LiveFigure } from "../live.js";
import { columns, controls, slider, tile, tiles } from "../parts.js";
import { tex } from "../tex.js";
import { compute } from "../workers.js";

const MODES = ["rows", "columns", "colours", "frames"];
const FRAMES = [0, 3, 7, 11];
const PICTURE_RANK = [5, 6, 3, 3];
const FIRST_RANK = [3, 3, 2, 2];
/** An error below this is rounding. */
const EXACT = 1e-10;

/** Rank against picture and storage. */
export function mountTucker() {
  const figure = new LiveFigure("figure-tucker", run);
  const ranks = MODES.map((mode, k) => {
    const range = { min: 1, max: PICTURE_RANK[k] ?? 1, start: FIRST_RANK[k] ?? 1 };
    return slider(mode, `r_${k + 1}`, range, () => figure.restart());
  });
  const core = tile("The core, laid out as a matrix", tex`\B`);
  const factors = MODES.map((mode, k) => tile(`The factor for ${mode}`, tex`V_${k + 1}`));
  const original = FRAMES.map((frame) => tile(`Frame ${frame + 1} of the robot`));
  const truncated = FRAMES.map((frame) => tile(`Frame ${frame + 1} at the chosen rank`));
  const heading = (/** @type {string} */ text) => el("p", { class: "hint" }, text);
  const parts = el("div", { class: "tucker-parts" }, core.node, ...factors.map(({ node }) => node));
  figure.mount(
    controls(...ranks.map(({ node }) => node)),
    columns(
      el("div", { class: "strip" }, heading("What is stored"), parts),
      el(
        "div",
        { class: "strip" },
        heading("What that makes, in four of the twelve frames"),
        tiles(...truncated),
        heading("The original"),
        tiles(...original),
      ),
    ),
  );

  async function run() {
    const rank = ranks.map(({ value }) => value());
    const cut = await compute("truncation", { rank, frames: FRAMES });
    figure.link({ truth: { kind: "picture" }, rank });
    for (const [i, shown] of original.entries()) shown.update(cut.original[i] ?? null);
    for (const [i, shown] of truncated.entries()) shown.update(cut.truncated[i] ?? null);
    showMatrix(core, cut.core, rank);
    for (const [k, matrix] of cut.factors.entries()) showMatrix(factors[k], matrix, matrix.shape);
    figure.say(
      `${counted(cut.stored, "number")} stand for ${formatCount(cut.entries)}`,
      ` (${formatPercent(cut.stored / cut.entries)}), `,
      cut.error < EXACT ? "exactly." : `with an error of ${formatPercent(cut.error)}.`,
    );
  }
}

/**
 * @param {ReturnType<typeof tile> | undefined} shown
 * @param {import("../../modewise.js").Tensor} matrix
 * @param {number[]} shape
 */
function showMatrix(shown, matrix, shape) {
  shown?.update(matrix);
  shown?.note(formatShape(shape));
  shown?.canvas.style.setProperty("--rows", String(matrix.shape[0]));
  shown?.canvas.style.setProperty("--columns", String(matrix.shape[1]));
}
