// The dialog that edits a sweep. Its fields and the file's text are two views of one object; Go does all the checking.
import { button, el, fill, openDialog } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { messageOf } from "../ui/format.js";
import { METHODS } from "../ui/methods.js";

/** @typedef {import("./types.js").SweepFile} SweepFile */
/** @typedef {Record<string, any>} Part */

/**
 * The text of a sweep file, with a line for each panel and series.
 * @param {SweepFile} sweep
 */
function formatSweep(sweep) {
  const flat = (/** @type {unknown} */ value) =>
    JSON.stringify(value, null, 1).replace(/,\n */g, ", ").replace(/\n */g, "");
  const lines = Object.entries(sweep).map(([key, value]) => {
    const text = Array.isArray(value) ? `[\n    ${value.map(flat).join(",\n    ")}\n  ]` : flat(value);
    return `  ${JSON.stringify(key)}: ${text}`;
  });
  return `{\n${lines.join(",\n")}\n}\n`;
}

/**
 * A field for one number or several. What is not a number is kept as typed, for Go to explain.
 * @param {Part} part
 * @param {string} key
 * @param {string} label
 */
function numbers(part, key, label, placeholder = "") {
  const input = el("input", { type: "text", value: [part[key] ?? []].flat().join(", "), placeholder });
  input.addEventListener("input", () => {
    const words = input.value.split(/[\s,×x]+/).filter(Boolean);
    const values = words.map((word) => (Number.isFinite(Number(word)) ? Number(word) : word));
    if (values.length === 0) delete part[key];
    else part[key] = values.length === 1 ? values[0] : values;
  });
  return el("label", { class: `field field-${key}` }, label, input);
}

/**
 * @param {Part} part
 * @param {string} key
 * @param {string} label
 * @param {string[]} options
 */
function choice(part, key, label, options) {
  const select = el("select", {}, ...options.map((value) => el("option", { selected: value === part[key] }, value)));
  select.addEventListener("input", () => Object.assign(part, { [key]: select.value }));
  return el("label", { class: "field" }, label, select);
}

/** @param {Part} panel */
function panelFields(panel) {
  return [
    numbers(panel, "shape", "Sizes"),
    numbers(panel, "rank", "Rank"),
    choice(panel, "ensemble", "Matrices", ["sors", "gaussian", "rademacher"]),
    numbers(panel, "m", "First-stage rows, m"),
    numbers(panel, "p", "Measurements, p"),
  ];
}

/** @param {Part} series */
function seriesFields(series) {
  const boxes = Object.entries(METHODS).map(([method, { label }]) => {
    const box = el("input", { type: "checkbox", checked: series.methods.includes(method) });
    box.addEventListener("input", () => {
      const others = series.methods.filter((/** @type {string} */ each) => each !== method);
      series.methods = box.checked ? [...others, method] : others;
    });
    return el("label", { class: "check" }, box, label);
  });
  return [
    choice(series, "kind", "Operator", ["two-stage", "vectorized", "entries"]),
    numbers(series, "trials", "Trials", "as above"),
    numbers(series, "m", "Only at m", "the panel’s"),
    numbers(series, "p", "Only at p", "the panel’s"),
    el("div", { class: "row field-methods" }, ...boxes),
  ];
}

/**
 * @param {Part[]} parts
 * @param {string} noun
 * @param {(part: Part) => HTMLElement[]} fieldsOf
 * @param {() => void} changed
 */
function listOf(parts, noun, fieldsOf, changed) {
  const node = el("div", { class: "stack" });
  const edit = (/** @type {() => unknown} */ change) => () => {
    change();
    show();
    changed();
    add.focus();
  };
  const another = edit(() => parts.push(structuredClone(parts.at(-1) ?? {})));
  const add = button(`Add a ${noun}`, another, { class: "small" });
  const show = () => {
    const groups = parts.map((part, i) => {
      const drop = edit(() => parts.splice(i, 1));
      const remove = button("Remove", drop, { class: "quiet small", "aria-label": `Remove ${noun} ${i + 1}` });
      const fields = el("div", { class: "editor-fields" }, ...fieldsOf(part));
      return el("fieldset", {}, el("legend", {}, `${noun} ${i + 1}`), fields, parts.length > 1 && remove);
    });
    fill(node, ...groups, el("div", {}, add));
  };
  show();
  return node;
}

/**
 * @param {SweepFile} sweep
 * @param {() => void} changed
 */
function formFor(sweep, changed) {
  sweep.spec ??= {};
  const shared = [
    numbers(sweep, "trials", "Trials a point", "20"),
    numbers(sweep.spec, "seed", "First seed", "1"),
    numbers(sweep.spec, "noise", "Noise", "0"),
    numbers(sweep.spec, "targetError", "Target error", "0.01"),
    numbers(sweep.spec, "maxIterations", "Iteration cap", "1000"),
  ];
  return el(
    "div",
    { class: "stack", oninput: changed },
    el("div", { class: "editor-fields" }, ...shared),
    listOf(sweep.panels, "panel", panelFields, changed),
    el("p", { class: "hint" }, "Each series runs on every panel."),
    listOf(sweep.series, "series", seriesFields, changed),
  );
}

/**
 * Whether the form can show what was typed as text.
 * @param {any} value
 */
function fitsForm(value) {
  const isObject = (/** @type {unknown} */ part) => typeof part === "object" && part !== null && !Array.isArray(part);
  const lists = [value?.panels, value?.series].every((list) => Array.isArray(list) && list.every(isObject));
  return lists && isObject(value.spec ?? {}) && value.series.every((/** @type {Part} */ s) => Array.isArray(s.methods));
}

/**
 * @param {SweepFile} current
 * @param {[label: string, sweep: SweepFile][]} templates
 * @param {(text: string) => Promise<void>} run Rejects with what is wrong.
 */
export function editSweep(current, templates, run) {
  const form = el("div");
  const text = el("textarea", { rows: 12, spellcheck: "false", wrap: "off", "aria-label": "Sweep file" });
  const fault = el("p", { class: "field-error", role: "alert" });
  const showForm = (/** @type {SweepFile} */ sweep) => {
    const write = () => Object.assign(text, { value: formatSweep(sweep) });
    fill(form, formFor(sweep, write));
  };
  const load = (/** @type {SweepFile} */ sweep) => {
    text.value = formatSweep(sweep);
    showForm(structuredClone(sweep));
  };
  text.addEventListener("input", () => {
    let typed;
    try {
      typed = JSON.parse(text.value);
    } catch {}
    if (fitsForm(typed)) showForm(typed);
    else fill(form, el("p", { class: "hint" }, "The fields come back once the text below is a sweep again."));
  });
  const submit = () =>
    run(text.value).then(
      () => dialog.close(),
      (error) => fill(fault, messageOf(error)),
    );
  const save = () => download("sweep.json", text.value);
  const starts = templates.map(([label, sweep]) => button(label, () => load(sweep), { class: "small" }));
  const actions = [button("Run this sweep", submit, { class: "primary" }), button("Save as a file", save)];
  load(current);
  const dialog = openDialog(
    "Edit the sweep",
    el("div", { class: "row" }, el("span", { class: "hint" }, "Start from"), ...starts),
    form,
    el("details", {}, el("summary", {}, "As a file, for modewise sweep"), text),
    el("div", { class: "stack editor-foot" }, fault, el("div", { class: "row" }, ...actions)),
  );
  dialog.classList.add("editor");
}
