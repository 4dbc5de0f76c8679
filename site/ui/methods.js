import { METHODS } from "../api/catalogue.js";

/**
 * How a curve looks. `colour` names a token of css/base.css; `dash` is in line widths.
 * @typedef {{ label: string, colour: string, dash: number[] }} Style
 */

/**
 * Each method's dashes: on a modewise operator, and on a vectorized one, where it has a colour of its own too.
 * @type {Record<import("../modewise.js").Method, { modewise: number[], vectorized: number[] }>}
 */
const DASHES = {
  "weighted-rgd": { modewise: [], vectorized: [6, 1, 2.5, 1] },
  rgd: { modewise: [4, 2], vectorized: [2.25, 2.25] },
  tiht: { modewise: [1, 1.25], vectorized: [3, 1, 1, 1, 1, 1] },
  cg: { modewise: [5, 1.5, 1, 1.5], vectorized: [5, 1, 1, 1, 1, 1, 1, 1] },
  auto: { modewise: [8, 1.5], vectorized: [8, 1, 1, 1] },
  "self-tuning": { modewise: [12, 1], vectorized: [3, 1, 3, 3] },
};

const OWN_DASHES = [
  [7, 1],
  [2, 1],
  [4, 1, 2, 1],
  [1, 1, 3, 1],
];

/**
 * Whether a method finds its own rank. It then holds values out for itself, and one of its iterations is many steps.
 * @param {import("../modewise.js").Method} method
 */
export function findsRank(method) {
  return METHODS[method].keys.includes("maxRank");
}

/** @param {import("../modewise.js").Method} method */
export function weighsBlocks(method) {
  return METHODS[method].keys.includes("weights");
}

/**
 * A method's one look on every page. Spread it into a plot's series.
 * @param {import("../modewise.js").Method} method
 * @param {string} [operatorKind]
 * @returns {Style}
 */
export function methodStyle(method, operatorKind) {
  const { label } = METHODS[method];
  if (operatorKind !== "vectorized") return { label, colour: `--${method}`, dash: DASHES[method].modewise };
  const inSentence = label.replace(/^[A-Z][a-z]/, (letters) => letters.toLowerCase());
  return { label: `Vectorized ${inSentence}`, colour: `--vectorized-${method}`, dash: DASHES[method].vectorized };
}

/**
 * The look of a user's own rule.
 * @param {number} index From 0. There are four looks, which then repeat.
 * @param {string} label
 * @returns {Style}
 */
export function ownStyle(index, label) {
  const place = index % OWN_DASHES.length;
  return { label, colour: `--own-${place + 1}`, dash: OWN_DASHES[place] ?? [] };
}

/**
 * The look of one of the gradient's d+1 blocks: 0 is the core, k is factor k.
 * @param {number} block
 * @returns {Style}
 */
export function blockStyle(block) {
  if (block === 0) return { label: "core", colour: "--ink", dash: [] };
  return { label: `factor ${block}`, colour: `--series-${block}`, dash: [] };
}
