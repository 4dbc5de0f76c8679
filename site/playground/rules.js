// A user's own rules: the formulas that replace the paper's one new line.

import { escapeMarks, restoreMarks, words } from "./values.js";

/** @typedef {{ name: string, weights: string, stepScale: string }} Rule */

export const MAX_RULES = 4;
export const MAX_NAME_LENGTH = 30;

/** @satisfies {Record<string, Rule>} */
export const EXAMPLES = {
  squared: { name: "s²", weights: "s^2", stepScale: "1" },
  inverse: { name: "1/s", weights: "1/s", stepScale: "1" },
  shorter: { name: "Shorter step", weights: "1", stepScale: "0.9" },
  random: { name: "Random step", weights: "1", stepScale: "0.5 + random()" },
};

const MARKS = /[%;|]/g;
const NAME = words("a name", MAX_NAME_LENGTH);
// The solver judges the formulas. This only bounds a link.
const FORMULA = words("a formula", 2000);

/**
 * The rule that a spec's keys stand for; undefined if they leave its method as it is.
 * @param {{ method?: string, weights?: string, stepScale?: string | number }} spec
 * @param {string} [name]
 * @returns {Rule | undefined}
 */
export function ruleIn({ method = "weighted-rgd", weights = "s", stepScale = 1 }, name) {
  if (method !== "weighted-rgd" && method !== "rgd") return undefined;
  const rule = { weights: method === "rgd" ? "1" : weights, stepScale: String(stepScale) };
  if (rule.stepScale === "1" && (method === "rgd" || weights === "s")) return undefined;
  return { name: name && NAME.parse(name) ? name : "Own rule", ...rule };
}

/** @param {string} text */
function parseRule(text) {
  const [name = "", weights = "", stepScale = "", ...rest] = text.split(";").map(restoreMarks);
  const fits = NAME.parse(name) && FORMULA.parse(weights) && FORMULA.parse(stepScale) && rest.length === 0;
  return fits ? { name, weights, stepScale } : undefined;
}

/** @type {import("./values.js").Type} */
export const RULES = {
  expected: `up to ${MAX_RULES} rules, each a name, weights and a step factor, such as Squared;s^2;1|Shorter;1;0.9`,
  format: (/** @type {Rule[]} */ rules) =>
    rules
      .map(({ name, weights, stepScale }) =>
        [name, weights, stepScale].map((text) => escapeMarks(text, MARKS)).join(";"),
      )
      .join("|"),
  parse(text) {
    const rules = text.split("|").map(parseRule);
    return rules.length <= MAX_RULES && !rules.includes(undefined) ? rules : undefined;
  },
};
