/**
 * How a curve looks. `colour` names a token of css/base.css; `dash` is in line widths.
 * @typedef {{ label: string, colour: string, dash: number[] }} Style
 */

/** @type {Record<import("../modewise.js").Method, Style & { beyondPaper: boolean }>} */
export const METHODS = {
  "weighted-rgd": { label: "Weighted RGD", colour: "--weighted-rgd", dash: [], beyondPaper: false },
  rgd: { label: "RGD", colour: "--rgd", dash: [4, 2], beyondPaper: false },
  tiht: { label: "TIHT", colour: "--tiht", dash: [1, 1.25], beyondPaper: false },
  cg: { label: "CG", colour: "--cg", dash: [5, 1.5, 1, 1.5], beyondPaper: true },
  auto: { label: "Auto", colour: "--auto", dash: [8, 1.5], beyondPaper: true },
  "self-tuning": { label: "Self-tuning", colour: "--self-tuning", dash: [12, 1], beyondPaper: true },
};

/** The dashes of each method on a vectorized operator, where it has a colour of its own too. */
const VECTORIZED_DASHES = {
  "weighted-rgd": [6, 1, 2.5, 1],
  rgd: [2.25, 2.25],
  tiht: [3, 1, 1, 1, 1, 1],
  cg: [5, 1, 1, 1, 1, 1, 1, 1],
  auto: [8, 1, 1, 1],
  "self-tuning": [3, 1, 3, 3],
};

const OWN_DASHES = [
  [7, 1],
  [2, 1],
  [4, 1, 2, 1],
  [1, 1, 3, 1],
];

/**
 * A method's one look on every page. Spread it into a plot's series.
 * @param {import("../modewise.js").Method} method
 * @param {string} [operatorKind]
 * @returns {Style}
 */
export function methodStyle(method, operatorKind) {
  const { label, colour, dash } = METHODS[method];
  if (operatorKind !== "vectorized") return { label, colour, dash };
  const inSentence = label.replace(/^[A-Z][a-z]/, (letters) => letters.toLowerCase());
  return { label: `Vectorized ${inSentence}`, colour: `--vectorized-${method}`, dash: VECTORIZED_DASHES[method] };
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
