// A user's own rules: the formulas that replace the paper's one new line.

import { KEYS } from "../../api/catalogue.js";
import { escapeMarks, restoreMarks, words } from "./types.js";

/** @typedef {{ name: string, weights: string, stepScale: string }} Rule */

export const MAX_RULES = 4;
export const MAX_NAME_LENGTH = 30;

/** The paper's rule, from which a user's own begins. */
export const PAPER_RULE = {
  name: "My rule",
  weights: String(KEYS.weights?.default),
  stepScale: String(KEYS.stepScale?.default),
};

/** @type {Rule[]} */
export const EXAMPLES = [
  { name: "s²", weights: "s^2", stepScale: "1" },
  { name: "1/s", weights: "1/s", stepScale: "1" },
  { name: "Shorter step", weights: "1", stepScale: "0.9" },
  { name: "Random step", weights: "1", stepScale: "0.5 + random()" },
];

/**
 * Whether they are the same but for their names.
 * @param {Rule} a
 * @param {Rule} b
 */
export function sameFormulas(a, b) {
  return a.weights === b.weights && a.stepScale === b.stepScale;
}

const MARKS = /[%;|]/g;
export const NAME = words("a name", MAX_NAME_LENGTH);
// The solver judges the formulas. This only bounds a link.
export const FORMULA = words("a formula", 2000);

/**
 * The rule that a spec's keys stand for; undefined if they leave its method as it is.
 * @param {{ method?: string, weights?: string, stepScale?: string | number }} spec
 * @param {string} [name]
 * @returns {Rule | undefined}
 */
export function ruleIn(
  { method = "weighted-rgd", weights = PAPER_RULE.weights, stepScale = PAPER_RULE.stepScale },
  name,
) {
  if (method !== "weighted-rgd" && method !== "rgd") return undefined;
  const rule = { weights: method === "rgd" ? "1" : weights, stepScale: String(stepScale) };
  if (rule.stepScale === PAPER_RULE.stepScale && (method === "rgd" || weights === PAPER_RULE.weights)) return undefined;
  return { name: name && NAME.parse(name) ? name : "Own rule", ...rule };
}

/** @param {string} text */
function parseRule(text) {
  const [name = "", weights = "", stepScale = "", ...rest] = text.split(";").map(restoreMarks);
  const fits = NAME.parse(name) && FORMULA.parse(weights) && FORMULA.parse(stepScale) && rest.length === 0;
  return fits ? { name, weights, stepScale } : undefined;
}

/** @type {import("./types.js").Type} */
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

/**
 * Whether a rule is still as "Add your own" made it.
 * @param {Rule} rule
 */
export function isUntouched(rule) {
  return rule.name === PAPER_RULE.name && sameFormulas(rule, PAPER_RULE);
}
