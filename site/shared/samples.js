import { formatNumber } from "../ui/format.js";

/**
 * @typedef {object} Sample
 * @property {string} title
 * @property {string} credit
 * @property {string} licence
 * @property {string[]} modes
 * @property {((index: number) => string)[]} labels The label of an index, in each mode.
 */

const numbered = (/** @type {number} */ index) => String(index + 1);

/** @type {Record<"kinetic" | "il2", Sample>} */
export const SAMPLES = {
  kinetic: {
    title: "Fluorescence kinetics",
    credit:
      "R.P.H. Nikolajsen, K.S. Booksh, Å.M. Hansen, R. Bro, “Quantifying catecholamines using multi-way kinetic " +
      "modelling”, Analytica Chimica Acta 475 (2003) 137–150.",
    licence:
      "Courtesy of Rasmus Bro and collaborators, University of Copenhagen; released for public use, as is, " +
      "with a request to cite.",
    modes: ["sample", "emission", "excitation", "time"],
    labels: [numbered, (i) => `${472 + 7.5 * i} nm`, (i) => `${362 + 6 * i} nm`, (i) => formatNumber((i + 1) / 3)],
  },
  il2: {
    title: "Signalling response to IL-2 variants",
    credit:
      "B. Orcutt-Jahns, P.C. Emmel, E.M. Snyder, C. Posner, S.M. Carlson, A.S. Meyer, “Multivalency enhances the " +
      "specificity of Fc-cytokine fusions”, bioRxiv (2021).",
    licence: "MIT licence, Copyright 2021 The Regents of the University of California.",
    modes: ["ligand", "time", "dose", "cell type"],
    labels: [numbered, (i) => String(4 / 2 ** i), (i) => formatNumber(84 / 3 ** i), numbered],
  },
};

/**
 * @param {import("../modewise.js").Solver} solver
 * @param {keyof typeof SAMPLES} name
 * @returns {Promise<import("../modewise.js").FileTensor>}
 */
export async function loadSample(solver, name) {
  const response = await fetch(new URL(`../samples/${name}.npy`, import.meta.url)).catch(() => null);
  if (!response?.ok) throw new Error(`The sample ${name}.npy did not load. Check the connection and try again.`);
  const read = await solver.read(new Uint8Array(await response.arrayBuffer()), `${name}.npy`);
  const tensor = /** @type {import("../modewise.js").FileTensor} */ (read);
  const { modes, labels } = SAMPLES[name];
  const labelled = labels.map((label, mode) => Array.from({ length: tensor.shape[mode] ?? 0 }, (_, i) => label(i)));
  return { ...tensor, modes, labels: labelled };
}
