// The lanes of a race: the chosen methods, then the user's own rules.

import { METHODS } from "../api/catalogue.js";
import { specOf } from "../shared/settings/spec.js";
import { methodStyle, ownStyle } from "../ui/methods.js";

/** @import { Settings } from "../shared/settings/table.js" */
/** @import { Lane } from "./state.js" */

/**
 * @param {string} name
 * @param {string[]} taken
 */
function unusedName(name, taken) {
  let label = name;
  for (let count = 2; taken.includes(label); count++) label = `${name} (${count})`;
  return label;
}

/**
 * @param {Settings} settings With their defaults.
 * @returns {Lane[]} None has started.
 */
export function lanesOf(settings) {
  const { methods = [], own = [], operator } = settings;
  const shared = specOf(settings, "solver");
  const taken = Object.keys(METHODS).map(
    (method) => methodStyle(/** @type {Lane["method"]} */ (method), operator).label,
  );
  /** @type {Pick<Lane, "id" | "method" | "style" | "spec" | "rule">[]} */
  const entrants = methods.map((method) => ({
    id: method,
    method,
    style: methodStyle(method, operator),
    spec: { ...shared, method },
  }));
  own.forEach((rule, i) => {
    const { name, ...formulas } = rule;
    const method = "weighted-rgd";
    const style = ownStyle(i, unusedName(name, taken));
    taken.push(style.label);
    entrants.push({ id: `own-${i + 1}`, method, style, spec: { ...shared, method, ...formulas }, rule });
  });
  return entrants.map((entrant) => ({
    ...entrant,
    label: entrant.style.label,
    trace: [],
    current: null,
    verdict: null,
    goal: null,
    result: null,
    refusal: null,
  }));
}
