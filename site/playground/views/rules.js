// The editor of the user's own rules.

import { EXAMPLES, PAPER_RULE } from "../../shared/settings/rules.js";
import { button, byId, el, fill, openDialog, whenChanged } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { ownStyle } from "../../ui/methods.js";
import { swatch } from "../../ui/plot.js";
import { addRule, canAdd, editRule, removeRule } from "../rule-actions.js";
import { formulaField } from "./formula-field.js";
import { editsRules, isConcealed, panelHead } from "./layout.js";

/** @import { Rule } from "../../shared/settings/rules.js" */

/** @type {Record<keyof Rule, string>} */
const PARTS = { name: "name", weights: "weight of block k", stepScale: "step ×" };

const VOCABULARY = [
  ["s", "In a weight: the size of the gradient’s block k, √(norm² + η²)."],
  ["mean", "In a weight: the mean of s over the blocks."],
  ["k", "In a weight: the block. 0 is the core, and 1 to d are the factors."],
  ["l", "The iteration, from 0."],
  ["d", "The number of modes."],
  ["+ - * / ^ ( )", "Arithmetic."],
  ["sqrt exp log abs min max", "Functions, as in max(s, mean)."],
  ["a < b ? x : y", "A choice. The comparisons are < <= > >= == !=."],
  ["random()", "Uniform from 0 to 1. The seed decides it, so a link repeats it."],
];

function showVocabulary() {
  const rows = VOCABULARY.map(([words, meaning]) =>
    el("tr", {}, el("th", { scope: "row" }, el("code", {}, words)), el("td", {}, meaning)),
  );
  const account =
    "Each step weights the d + 1 blocks of the gradient, finds the best step along that direction, and multiplies " +
    "it by your factor. Only the ratios of the weights matter, and none may be negative.";
  openDialog("Writing a rule", el("p", {}, account), el("table", {}, el("tbody", {}, ...rows)));
}

/**
 * @param {() => number} indexOf Its place, which changes when a rule above it is removed.
 * @param {() => void} onRemove
 */
function ruleRow(indexOf, onRemove) {
  const parts = /** @type {(keyof Rule)[]} */ (Object.keys(PARTS));
  const fields = parts.map((part) => ({
    part,
    ...formulaField(part, (text, isValid) => editRule(indexOf(), part, text, isValid)),
  }));
  const key = el("span", { class: "key" });
  const remove = button(icon("close"), onRemove, { class: "quiet small" });
  const inputs = fields.map(({ input }) => input);
  const [name, weights, stepScale] = inputs;
  const formulas = el(
    "div",
    { class: "formulas" },
    el("label", {}, el("span", { class: "hint" }, "weight"), weights),
    el("label", {}, el("span", { class: "hint" }, "step ×"), stepScale),
  );
  const placeChanged = whenChanged();
  return {
    node: el("div", { class: "rule" }, key, name, remove, formulas, ...fields.map(({ fault }) => fault)),
    weights,
    /** @type {(rule: Rule, draft?: Partial<Rule>) => void} */
    show(rule, draft) {
      for (const { part, show } of fields) show(rule[part], draft?.[part]);
      const index = indexOf();
      placeChanged(index, () => {
        fill(key, swatch(ownStyle(index, "")));
        remove.setAttribute("aria-label", `Remove rule ${index + 1}`);
        for (const { part, input } of fields) input.setAttribute("aria-label", `Rule ${index + 1}: ${PARTS[part]}`);
      });
    },
  };
}

/** @returns {import("../state.js").View} */
export function rulesView() {
  const section = byId("rules");
  /** @type {ReturnType<typeof ruleRow>[]} */
  const rows = [];
  const list = el("div", { class: "rule-list" });
  const chips = EXAMPLES.map((example) => ({
    example,
    node: button(example.name, () => addRule(example), { class: "small" }),
  }));
  const examples = el(
    "div",
    { class: "examples" },
    el("span", { class: "hint" }, "Try"),
    ...chips.map(({ node }) => node),
  );
  const add = button([icon("plus"), "Add"], () => addRule(), {
    class: "quiet small adds-rule",
    "aria-label": "Add a rule",
  });
  const help = button("Help", showVocabulary, { class: "quiet small" });
  const code = (/** @type {string} */ text) => el("code", {}, text);
  const caption = el(
    "p",
    { class: "hint" },
    "The paper weights each block by its size, ",
    code("s"),
    ". RGD uses ",
    code("1"),
    ".",
  );
  fill(section, panelHead("Your own rules", add, help), caption, list, examples);

  function appendRow() {
    const row = ruleRow(
      () => rows.indexOf(row),
      () => {
        const index = rows.indexOf(row);
        rows.splice(index, 1);
        row.node.remove();
        removeRule(index);
        (rows.length > 0 ? help : byId("add-rule")).focus();
      },
    );
    rows.push(row);
    list.append(row.node);
    return row;
  }

  return ({ settings, ruleDrafts }) => {
    const { own = [] } = settings;
    // Some browsers give a clicked button no focus, so it is the hover that tells a click from a link.
    const wasAsked = rows.length < own.length && document.querySelector(".adds-rule:is(:focus, :hover)");
    section.hidden = !editsRules(settings);
    for (const { node } of rows.splice(own.length)) node.remove();
    own.forEach((rule, i) => {
      (rows[i] ?? appendRow()).show(rule, ruleDrafts[i]);
    });
    if (wasAsked) {
      rows.at(-1)?.weights?.focus();
      rows.at(-1)?.weights?.select();
    }
    add.disabled = !canAdd(PAPER_RULE);
    examples.hidden = isConcealed("examples", settings);
    // A disabled button would drop the focus.
    for (const { example, node } of chips) node.setAttribute("aria-disabled", String(!canAdd(example)));
  };
}
