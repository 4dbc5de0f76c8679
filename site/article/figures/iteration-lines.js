// The five lines of the paper's algorithm: for each, its formula, this run's numbers and a picture.

import { el } from "../../ui/dom.js";
import { largestMagnitude } from "../../ui/heatmap.js";
import { methodStyle } from "../../ui/methods.js";
import { Plot } from "../../ui/plot.js";
import { indexed, tile, tiles } from "../parts.js";
import { tex } from "../tex.js";

/**
 * @typedef {object} Line
 * @property {string} name
 * @property {Node[]} formulas
 * @property {string} story
 * @property {Node} scene
 * @property {(step: import("../replies.js").Iteration) => Node} show Draws the scene, and returns the numbers.
 */

const BLOCKS = ["core", "rows", "columns", "colours", "frames"];

/** Hundredths, so that a weight of 10⁻¹² reads as the 0 that it amounts to. */
const rounded = (/** @type {number} */ value) => Number(value.toFixed(2));

/** @returns {Line} */
function gradient() {
  const iterate = tile("The current iterate", "iterate, ", tex`\X_l`);
  const mistake = tile("The iterate less the truth", "mistake, ", tex`\X_l - \T`);
  const pulled = tile("The gradient", "gradient, ", tex`\G`);
  return {
    name: "Gradient",
    formulas: [tex`\G = \L^*(\L(\X_l) - y)`],
    story:
      "The solver cannot see its mistake, only the misfit in the measurements. Carried back by the adjoint, " +
      "that gives a noisy copy of the mistake.",
    scene: tiles(iterate, mistake, pulled),
    show(step) {
      iterate.update(step.before);
      mistake.update(step.mistake);
      pulled.update(step.gradient);
      return tex`\norm{\G} = ${step.gradientNorm}`;
    },
  };
}

/**
 * The d+1 blocks, on one colour scale before and after weighting.
 * @param {"blocks" | "weighted"} which
 */
function blockTiles(which) {
  const each = BLOCKS.map((name) => tile(`The ${which === "weighted" ? "weighted " : ""}block of the ${name}`, name));
  return {
    node: el("div", { class: "blocks" }, tiles(...each)),
    /**
     * @param {import("../replies.js").Iteration} step
     * @param {(block: number) => Node} note
     */
    update(step, note) {
      const limit = Math.max(...step.blocks.map((block) => largestMagnitude(block)));
      for (const [k, shown] of each.entries()) {
        shown.update(step[which][k] ?? null, limit);
        shown.note(note(k));
      }
    },
  };
}

/** @returns {Line} */
function blocks() {
  const shown = blockTiles("blocks");
  return {
    name: "Blocks",
    formulas: [tex`\P\G = \block0 + \block1 + \dots + \block d`],
    story:
      "Keep only what a change in the core, or in one factor, can do. Most of the noise goes. The colour block is " +
      "empty, since three colours at rank 3 leave that factor nowhere to turn.",
    scene: shown.node,
    show(step) {
      shown.update(step, (k) => tex`\norm{\block{${k}}} = ${step.from.norms[k] ?? 0}`);
      return tex`\norm{\block k} = ${step.from.norms}`;
    },
  };
}

/** @returns {Line} */
function weights() {
  const shown = blockTiles("weighted");
  return {
    name: "Weights",
    formulas: [tex`\omega_k = (d+1)\,s_k / \textstyle\sum_j s_j,`, tex`\Z = \sum_k \omega_k\block k`],
    story:
      "This is the paper’s new line. Each block is scaled by its own size over the average size, so the large " +
      "ones grow and the small ones shrink. Their sum is the direction.",
    scene: shown.node,
    show(step) {
      const omega = step.from.weights.map(rounded);
      shown.update(step, (k) => tex`\omega_${k} = ${omega[k] ?? 0}`);
      return tex`\omega_k = ${omega}`;
    },
  };
}

/** @returns {Line} */
function lineSearch() {
  const plot = new Plot();
  return {
    name: "Line search",
    formulas: [tex`\alpha = \langle\G, \Z\rangle / \norm{\L(\Z)}^2`],
    story: "Along a straight line the misfit is a parabola, so the best step has a formula. There is no rate to tune.",
    scene: plot.node,
    show({ steps, misfits, slope, curvature, from }) {
      plot.update({
        title: "The misfit along the direction",
        x: { label: "step, α", min: 0, max: steps.at(-1) },
        y: { label: "misfit, f", min: 0 },
        series: [{ ...methodStyle("weighted-rgd"), label: "f(X − αZ)", x: steps, y: misfits }],
        rules: [{ axis: "x", at: from.alpha, label: "the step taken" }],
      });
      return tex`\alpha = ${slope} \,/\, ${curvature} = ${from.alpha}`;
    },
  };
}

/** @returns {Line} */
function retraction() {
  const plot = new Plot();
  const before = tile("The iterate before the step", tex`\X_l`);
  const after = tile("The iterate after the step", tex`\X_{l+1}`);
  return {
    name: "Retraction",
    formulas: [tex`\X_{l+1} = \H_r(\X_l - \alpha\Z)`],
    story:
      "The step can double the rank. The HOSVD cuts it back in every mode, and needs only a core of size 2r to " +
      "do so. Here is the cut for the rows.",
    scene: el("div", { class: "retraction" }, plot.node, tiles(before, after)),
    show(step) {
      const [rank = 0] = step.rank;
      const [kept, cut] = [step.singularValues.slice(0, rank), step.singularValues.slice(rank)];
      plot.update({
        title: "The singular values after the step",
        x: { label: "component", integer: true, min: 0.5, max: 2 * rank + 0.5 },
        y: { label: "singular value", log: true },
        series: [
          { label: "kept", colour: "--accent", mark: "points", marker: "circle", ...indexed(kept, 1) },
          { label: "cut", colour: "--series-4", mark: "points", marker: "cross", ...indexed(cut, rank + 1) },
        ],
      });
      before.update(step.before);
      after.update(step.after);
      return tex`\text{error } ${step.from.error} \to ${step.to.error}`;
    },
  };
}

export function createLines() {
  return [gradient(), blocks(), weights(), lineSearch(), retraction()];
}
