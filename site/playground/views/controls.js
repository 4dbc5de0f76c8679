// The column of settings.

import { METHODS } from "../../api/catalogue.js";
import { PAPER_RULE } from "../../shared/settings/rules.js";
import { button, byId, el, fill, whenChanged } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { change, setMemoryBudget } from "../actions.js";
import { BUDGETS, formatBudget } from "../budget.js";
import { withDefaults } from "../presets.js";
import { addRule, canAdd } from "../rule-actions.js";
import { notesOf } from "../scene.js";
import { state as live } from "../state.js";
import { field } from "./fields.js";
import { sourceControl } from "./source.js";

/** @import { Control } from "./fields.js" */
/** @import { Method } from "../../modewise.js" */

/** @returns {Control} */
function methodsControl() {
  const boxes = Object.keys(METHODS).map((value) => el("input", { type: "checkbox", value, onchange: choose }));
  /** @param {Event & { target: HTMLInputElement }} event */
  function choose({ target }) {
    const methods = boxes.filter(({ checked }) => checked).map(({ value }) => /** @type {Method} */ (value));
    lastOne.hidden = methods.length > 0 || live.settings.own !== undefined;
    if (lastOne.hidden) change({ methods });
    else target.checked = true;
  }
  /** @param {boolean} beyond */
  const labels = (beyond) =>
    boxes.flatMap((box) => {
      const { label, beyondPaper } = METHODS[/** @type {Method} */ (box.value)];
      return beyondPaper === beyond ? [el("label", { class: "check" }, box, beyond ? `${label}*` : label)] : [];
    });
  const lastOne = el("p", { class: "field-error", role: "alert", hidden: true }, "A race needs at least one method.");
  const add = button([icon("plus"), "Add your own"], () => addRule(), {
    id: "add-rule",
    class: "small adds-rule",
    "data-part": "own",
  });
  const changed = whenChanged();
  return {
    node: el(
      "fieldset",
      { class: "group", "data-part": "methods" },
      el("legend", {}, "Methods"),
      el("div", { class: "checks" }, ...labels(false)),
      el("div", { class: "checks" }, ...labels(true)),
      el("div", { class: "methods-foot" }, el("p", { class: "hint" }, "* beyond the paper"), add),
      lastOne,
    ),
    render({ settings }) {
      const { methods = [] } = withDefaults(settings);
      add.disabled = !canAdd(PAPER_RULE);
      changed(methods, () => {
        lastOne.hidden = true;
        for (const box of boxes) box.checked = methods.some((method) => method === box.value);
      });
    },
  };
}

/** @returns {Control} */
function budgetControl() {
  const select = el("select", { id: "memory-budget" });
  select.addEventListener("change", () => setMemoryBudget(Number(select.value)));
  const changed = whenChanged();
  return {
    node: el("div", { class: "field" }, el("label", { for: "memory-budget" }, "memory budget"), select),
    render({ memoryBudget }) {
      changed(memoryBudget, () => {
        const amounts = [...new Set([...BUDGETS, memoryBudget])].filter(Boolean).sort((a, b) => a - b);
        fill(
          select,
          ...amounts.map((value) => el("option", { value, selected: value === memoryBudget }, formatBudget(value))),
        );
      });
    },
  };
}

/** @returns {import("../state.js").View} */
export function controlsView() {
  /** @type {Control[]} */
  const controls = [];
  /** @param {Control | import("../../shared/settings/table.js").Key} wanted */
  const add = (wanted) => {
    const control = typeof wanted === "string" ? field(wanted) : wanted;
    controls.push(control);
    return control.node;
  };
  /** @param {Parameters<typeof add>[0][]} wanted */
  const grid = (...wanted) => el("div", { class: "fields" }, ...wanted.map(add));
  /** @type {(title: string, ...content: Node[]) => HTMLElement} */
  const group = (title, ...content) => el("fieldset", { class: "group" }, el("legend", {}, title), ...content);
  fill(
    byId("controls"),
    group("Tensor", add(sourceControl()), grid("shape", "rank")),
    group("Measurements", grid("sketchSize", "operator", "ensemble", "m", "p")),
    add(methodsControl()),
    el(
      "details",
      { "data-part": "more" },
      el("summary", {}, "More settings"),
      grid(
        "noise",
        "seed",
        "q",
        "truthRank",
        "core",
        "condition",
        "start",
        "eta",
        "step",
        "maxRank",
        "smoothing",
        "maxIterations",
        "tolerance",
        "targetError",
        budgetControl(),
      ),
      el("p", { class: "hint" }, "An empty field takes the value shown in grey."),
    ),
    el(
      "p",
      { class: "hint colophon" },
      "The method is Yushi Zhou and Feng Zhang’s; this site is independent of them. ",
      el("a", { href: "NOTICES.txt" }, "Notices"),
    ),
  );
  const changed = whenChanged();
  return (state) => {
    const { settings, drafts, refusal, drawing, scene, data, memoryBudget } = state;
    const shown = [settings, drafts, refusal, drawing, scene?.plan, data?.shape, notesOf(state), memoryBudget];
    changed([shown, state.checking], () => {
      for (const { render } of controls) render(state);
    });
  };
}
