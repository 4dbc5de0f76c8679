// Formulas are written in TeX, and turned into MathML, which the browser sets.

import { el } from "../ui/dom.js";
import { formatNumber } from "../ui/format.js";
import temml from "../vendor/temml/temml.js";
import { measureRoots, setSpacing } from "./spacing.js";

/** The paper writes tensors and operators in script. */
const MACROS = {
  ...Object.fromEntries([..."BGHLPTXZ"].map((letter) => [`\\${letter}`, `\\mathcal{${letter}}`])),
  "\\norm": "\\lVert#1\\rVert",
  "\\block": "\\Pi^{(#1)}\\G",
};

/**
 * @param {HTMLElement} node
 * @param {string} source
 */
function typeset(node, source) {
  temml.render(source, node, { macros: { ...MACROS }, throwOnError: true });
  setSpacing(node);
  return node;
}

/**
 * A template tag that makes a formula. Numbers put into it are rounded, and lists of them joined with commas.
 * @param {TemplateStringsArray} strings
 * @param {(number | number[] | string)[]} values
 */
export function tex(strings, ...values) {
  const written = values.map((value) => (typeof value === "string" ? value : [value].flat().map(numeral).join(",\\ ")));
  return typeset(el("span", { class: "tex" }), String.raw(strings, ...written));
}

/** @param {number} value */
function numeral(value) {
  const [digits = "", exponent] = formatNumber(value).replaceAll("−", "-").replaceAll(",", "{,}").split("e");
  if (exponent === undefined) return digits;
  return digits === "1" ? `10^{${exponent}}` : `{${digits}\\times10^{${exponent}}}`;
}

/** Sets the page's own formulas. The parts of an equation stand side by side, or on a phone one above the other. */
export function typesetPage() {
  for (const node of document.querySelectorAll("span.tex")) {
    const style = node.parentElement?.matches(".equation") ? "\\displaystyle " : "";
    typeset(/** @type {HTMLElement} */ (node), style + node.textContent);
  }
  // If the font does not load, the roots are fitted to the one that stands in.
  document.fonts.load('1em "STIX Two Math Subset"').then(measureRoots, measureRoots);
}
