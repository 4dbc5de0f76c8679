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
};

/** @type {Record<string, Style>} */
const VECTORIZED = {
  "weighted-rgd": { label: "Vectorized weighted RGD", colour: "--vectorized-weighted-rgd", dash: [6, 1, 2.5, 1] },
  rgd: { label: "Vectorized RGD", colour: "--vectorized-rgd", dash: [2.25, 2.25] },
  tiht: { label: "Vectorized TIHT", colour: "--vectorized-tiht", dash: [3, 1, 1, 1, 1, 1] },
};

/**
 * A method's one look on every page. Spread it into a plot's series.
 * @param {import("../modewise.js").Method} method
 * @param {string} [operatorKind]
 * @returns {Style}
 */
export function methodStyle(method, operatorKind) {
  const { label, colour, dash } = (operatorKind === "vectorized" && VECTORIZED[method]) || METHODS[method];
  return { label, colour, dash };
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
