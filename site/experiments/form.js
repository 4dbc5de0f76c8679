// The fields of a sweep.
import { ENSEMBLES, KEYS, KINDS, METHODS, SUCCESS_ERROR } from "../api/catalogue.js";
import { button, el, fill } from "../ui/dom.js";
import { formatShape } from "../ui/format.js";
import { dataPicker, tensorNamed } from "./data.js";
import { setAt, solverKeysOf, unusedPaths, valueAt } from "./draft.js";
import { choiceField, numberField, textField } from "./fields.js";
import { AXES, fieldLabelOf, isWhole, labelOf, P, startingValues } from "./keys.js";

/** @import { Draft } from "./draft.js" */

/** @type {(options: Record<string, { label: string }>) => [unknown, string][]} */
const optionsOf = (options) => Object.entries(options).map(([value, { label }]) => [value, label]);

const row = (/** @type {import("../ui/dom.js").Child[]} */ ...fields) =>
  el("div", { class: "editor-fields" }, ...fields);

/** These axes change the size of a group, so no one m suits all their values. */
const RESIZES_GROUPS = ["shape", "operator.q"];
/** @type {WeakMap<Draft, unknown>} The m of each panel, series or operator, while such an axis is chosen. */
const setAside = new WeakMap();

/**
 * Leaves m to the solver along an axis that resizes the groups, and puts it back for any other.
 * @param {Draft} draft
 * @param {string} axis
 */
function suitRowsTo(draft, axis) {
  for (const part of [...draft.panels, ...draft.series, draft.spec?.operator ?? {}]) {
    part.m ??= setAside.get(part);
    setAside.set(part, RESIZES_GROUPS.includes(axis) ? part.m : undefined);
    if (RESIZES_GROUPS.includes(axis) || part.m === undefined) delete part.m;
  }
}

/** @param {Draft} draft */
function axisFields(draft) {
  const choose = (/** @type {string} */ key) => {
    suitRowsTo(draft, key);
    setAt(draft, "axis", key === P ? undefined : { key, values: startingValues(key) });
    if (key === "shape") for (const panel of draft.panels) panel.order ??= (panel.shape ?? draft.spec?.shape)?.length;
  };
  /** @type {[unknown, string][]} */
  const axes = AXES.map((key) => [key, labelOf(key)]);
  const values = { list: true, bare: false, whole: isWhole(draft.axis?.key) };
  return [
    choiceField(draft, "axis.key", "Along the axis", axes, { unset: P, choose }),
    draft.axis && numberField(draft, "axis.values", "Axis values", values),
  ];
}

/** @param {Draft} draft */
function sharedFields(draft) {
  const byVerdict = (draft.recovery ?? (draft.data && !draft.spec?.targetError && "verdict")) === "verdict";
  /** @type {[unknown, string][]} */
  const recoveries = [
    ["target", "reaching the target error"],
    ["verdict", "the solver’s verdict"],
  ];
  /** @type {(key: string, label?: string, unset?: unknown) => HTMLElement} */
  const ofSpec = (key, label = fieldLabelOf(key), unset = KEYS[key]?.default) =>
    numberField(draft, `spec.${key}`, label, { whole: isWhole(key), unset });
  return [
    row(
      ...axisFields(draft),
      choiceField(draft, "recovery", "Success means", recoveries, { unset: byVerdict ? "verdict" : "target" }),
    ),
    row(
      numberField(draft, "trials", "Trials a point", { unset: 20 }),
      ofSpec("seed", "First seed"),
      ofSpec("noise"),
      ofSpec("truth.condition"),
      ofSpec("targetError", undefined, byVerdict ? "none" : SUCCESS_ERROR),
      ofSpec("maxIterations"),
    ),
  ];
}

/**
 * @param {Draft} draft
 * @param {string} at
 */
function panelFields(draft, at) {
  const shared = (/** @type {string} */ key) => valueAt(draft, `spec.${key}`);
  /** @type {(name: string, key: string, label?: string) => HTMLElement} */
  const list = (name, key, label = fieldLabelOf(key)) =>
    numberField(draft, `${at}.${name}`, label, { list: true, unset: shared(key) });
  return [
    row(
      list("shape", "shape", "Sizes"),
      numberField(draft, `${at}.order`, "Number of modes"),
      list("rank", "rank"),
      choiceField(draft, `${at}.ensemble`, "Matrices", optionsOf(ENSEMBLES), { unset: shared("operator.ensemble") }),
      list("m", "operator.m"),
      list("p", P),
    ),
  ];
}

/**
 * @param {Draft} draft
 * @param {string} at
 * @param {string} key
 */
function solverField(draft, at, key) {
  const [path, label] = [`${at}.spec.${key}`, fieldLabelOf(key)];
  const { type, choices = [], default: fallback } = KEYS[key] ?? {};
  const unset = draft.axis?.key === key ? "the axis" : (valueAt(draft, `spec.${key}`) ?? fallback);
  if (type === "formula") {
    return textField(draft, path, label, unset, (text) => (key !== "weights" && Number(text)) || text);
  }
  if (type !== "choice" && type !== "flag") return numberField(draft, path, label, { whole: isWhole(key), unset });
  /** @type {[unknown, string][]} */
  const options = type === "flag" ? [true, false].map((on) => [on, on ? "on" : "off"]) : choices.map((c) => [c, c]);
  const choose = (/** @type {unknown} */ value) => setAt(draft, path, value === unset ? undefined : value);
  return choiceField(draft, path, label, options, { unset, choose });
}

/**
 * @param {Draft} draft
 * @param {string} at
 */
function seriesFields(draft, at) {
  const series = valueAt(draft, at);
  const boxes = Object.entries(METHODS).map(([method, { label }]) => {
    const box = el("input", {
      type: "checkbox",
      id: `editor-${at}-${method}`,
      checked: series.methods.includes(method),
    });
    Object.assign(box.dataset, { path: `${at}.methods`, label: "Methods" });
    box.addEventListener("input", () => {
      const others = series.methods.filter((/** @type {string} */ each) => each !== method);
      series.methods = box.checked ? [...others, method] : others;
    });
    return el("label", { class: "check" }, box, label);
  });
  return [
    row(
      textField(draft, `${at}.label`, "Label", "the method’s name"),
      choiceField(draft, `${at}.kind`, "Operator", optionsOf(KINDS), { unset: valueAt(draft, "spec.operator.kind") }),
      numberField(draft, `${at}.trials`, "Trials", { unset: "as above" }),
      numberField(draft, `${at}.m`, "Only at m", { list: true, unset: "the panel’s" }),
      numberField(draft, `${at}.p`, "Only at p", { list: true, unset: "the panel’s" }),
    ),
    el("div", { class: "row field-methods" }, ...boxes),
    row(...solverKeysOf(series.methods).map((key) => solverField(draft, at, key))),
  ];
}

/**
 * @param {Draft} draft
 * @param {() => void} changed
 * @param {(error: unknown) => void} onFault
 */
export function formFor(draft, changed, onFault) {
  const node = el("div", { class: "stack" });
  /** @type {(change: () => unknown, focusId?: string) => void} */
  const rebuild = (change, focusId = document.activeElement?.id) => {
    change();
    show();
    changed();
    document.getElementById(focusId ?? "")?.focus();
  };

  /** @type {(key: "panels" | "series", noun: string, fieldsOf: typeof panelFields) => HTMLElement[]} */
  const listOf = (key, noun, fieldsOf) => {
    /** @type {Draft[]} */
    const parts = draft[key];
    const [id, lower] = [`editor-add-${key}`, noun.toLowerCase()];
    const groups = parts.map((_, i) => {
      const drop = () => rebuild(() => parts.splice(i, 1), id);
      const remove = button("Remove", drop, { class: "quiet small", "aria-label": `Remove ${lower} ${i + 1}` });
      const legend = el("legend", {}, `${noun} ${i + 1}`);
      return el("fieldset", {}, legend, ...fieldsOf(draft, `${key}[${i}]`), parts.length > 1 && remove);
    });
    const add = () => rebuild(() => parts.push(structuredClone(parts.at(-1) ?? { methods: [] })), id);
    return [...groups, el("div", {}, button(`Add a ${lower}`, add, { class: "small", id }))];
  };

  const source = () => {
    const tensor = tensorNamed(draft.data);
    const use = (/** @type {string | undefined} */ name) =>
      rebuild(() => {
        setAt(draft, "data", name);
        // Other measurements would mix the gaps in.
        if (tensorNamed(name)?.missing) for (const series of draft.series) series.kind = "entries";
      });
    const what = tensor ? `${draft.data}, ${formatShape(tensor.shape)}` : `${draft.data}, which is not open`;
    return el(
      "div",
      { class: "row editor-source" },
      el("span", {}, draft.data ? `Trials measure ${what}.` : "Each trial draws a random tensor."),
      dataPicker("Use a data file…", use, onFault),
      draft.data && button("Use random tensors", () => use(undefined), { class: "small" }),
      tensor && el("span", { class: "hint" }, tensor.notes.join(" ")),
    );
  };

  function show() {
    const hint = "Each series runs on every panel. Each m and p that is not on the axis makes a curve of its own.";
    fill(
      node,
      source(),
      ...sharedFields(draft),
      ...listOf("panels", "Panel", panelFields),
      el("p", { class: "hint" }, hint),
      ...listOf("series", "Series", seriesFields),
    );
    const unused = unusedPaths(draft);
    for (const control of node.querySelectorAll("[data-path]")) {
      if (unused.includes(control.getAttribute("data-path") ?? "")) control.closest(".field")?.remove();
    }
  }

  node.addEventListener("input", ({ target }) => {
    // A choice decides which other fields apply.
    if (target instanceof Element && target.matches("select, [type=checkbox]")) rebuild(() => {});
    else changed();
  });
  show();
  return node;
}
