// What the user can do to their own rules.

import { isUntouched, MAX_RULES, PAPER_RULE, sameFormulas } from "../shared/settings/rules.js";
import { onlyTunesItself } from "../shared/settings/spec.js";
import { change } from "./actions.js";
import { state, update } from "./state.js";

/** @import { Rule } from "../shared/settings/rules.js" */

/** Each rule that is added or removed is its own step of the history. */
let steps = 0;

/**
 * Where a new rule would go. An example takes the place of a rule that is untouched.
 * @param {Rule} rule
 */
function placeFor(rule) {
  const { own = [] } = state.settings;
  const spare = isUntouched(rule) ? -1 : own.findIndex(isUntouched);
  return spare < 0 ? own.length : spare;
}

/**
 * Whether there is room for a rule. An example races only once.
 * @param {Rule} rule
 */
export function canAdd(rule) {
  const repeats = !isUntouched(rule) && state.settings.own?.some((other) => sameFormulas(other, rule));
  return placeFor(rule) < MAX_RULES && !repeats;
}

/**
 * @param {number} index
 * @param {Partial<Rule>} draft
 */
function setDraft(index, draft) {
  update({
    ruleDrafts: Array.from({ length: MAX_RULES }, (_, i) => (i === index ? draft : (state.ruleDrafts[i] ?? {}))),
  });
}

/** @param {Rule} [rule] */
export function addRule(rule = PAPER_RULE) {
  if (!canAdd(rule)) return;
  const index = placeFor(rule);
  const own = [...(state.settings.own ?? [])];
  own[index] = rule;
  setDraft(index, {});
  // Beside self-tuning alone, a race would compare ranks and not rules.
  const { methods: chosen } = state.settings;
  /** @type {typeof chosen} */
  const methods = chosen && onlyTunesItself(state.settings) ? ["weighted-rgd", ...chosen] : chosen;
  change({ own, methods, show: `own-${index + 1}` }, `rules ${++steps}`);
}

/** @param {number} index */
export function removeRule(index) {
  const others = (/** @type {unknown} */ _, /** @type {number} */ i) => i !== index;
  const { own = [], show, methods } = state.settings;
  const left = own.filter(others);
  update({ ruleDrafts: state.ruleDrafts.filter(others) });
  change(
    {
      own: left.length > 0 ? left : undefined,
      methods: left.length > 0 || methods?.length ? methods : undefined,
      show: show?.startsWith("own-") ? undefined : show,
    },
    `rules ${++steps}`,
  );
}

/**
 * Takes what was typed into a part of a rule. Text with a mistake is kept, and does not run.
 * @param {number} index
 * @param {keyof Rule} part
 * @param {string} text
 * @param {boolean} isValid
 */
export function editRule(index, part, text, isValid) {
  const { [part]: _, ...draft } = state.ruleDrafts[index] ?? {};
  setDraft(index, isValid ? draft : { ...draft, [part]: text });
  if (!isValid) return;
  const own = state.settings.own?.map((rule, i) => (i === index ? { ...rule, [part]: text } : rule));
  change({ own, show: `own-${index + 1}` }, `rule ${steps} ${index} ${part}`);
}
