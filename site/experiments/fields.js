// The editor's controls. Each edits one path of a draft, and carries it so that an error can find its field.
import { button, el, fill } from "../ui/dom.js";
import { setAt, valueAt } from "./draft.js";
import { readNumbers } from "./numbers.js";

/** @import { Draft } from "./draft.js" */

/**
 * @param {string} path
 * @param {string} label
 * @param {HTMLElement} control
 */
function labelled(path, label, control) {
  const id = `editor-${path}`;
  Object.assign(control, { id });
  Object.assign(control.dataset, { path, label });
  return el("div", { class: "field" }, el("label", { for: id }, label), el("div", { class: "field-control" }, control));
}

/**
 * A phone's number pad has no comma, so a list gets a button for it.
 * @param {HTMLInputElement} input
 */
function commaButton(input) {
  const add = () => {
    input.focus();
    input.setRangeText(", ", input.selectionStart ?? 0, input.selectionEnd ?? 0, "end");
    input.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const keepFocus = (/** @type {Event} */ event) => event.preventDefault();
  return button(",", add, { class: "comma", "aria-label": "Type a comma", tabindex: -1, onmousedown: keepFocus });
}

/**
 * @param {Draft} draft
 * @param {string} path
 * @param {string} label
 * @param {object} [options]
 * @param {boolean} [options.list] It takes several numbers.
 * @param {boolean} [options.bare] A single one is written without brackets.
 * @param {boolean} [options.whole]
 * @param {unknown} [options.unset] What holds while it is empty.
 */
export function numberField(draft, path, label, { list = false, bare = true, whole = true, unset } = {}) {
  const written = (/** @type {unknown} */ value) => [value ?? []].flat().join(", ");
  const inputmode = whole ? "numeric" : "decimal";
  const input = el("input", {
    type: "text",
    inputmode,
    placeholder: written(unset),
    value: written(valueAt(draft, path)),
  });
  const reading = el("span", { class: "hint reading", "aria-live": "polite" });
  const read = () => {
    const { values, doubt = "", guessed } = readNumbers(input.value, { list, whole });
    input.setCustomValidity(doubt);
    fill(reading, doubt || (guessed && `Read as ${values.join(" and ")}`));
    return values;
  };
  input.addEventListener("input", () => {
    const values = read();
    setAt(draft, path, values.length > 1 || !bare ? values : values[0]);
  });
  read();
  const field = labelled(path, label, input);
  if (list) input.after(commaButton(input));
  field.append(reading);
  return field;
}

/**
 * @param {Draft} draft
 * @param {string} path
 * @param {string} label
 * @param {unknown} [unset]
 * @param {(text: string) => unknown} [parse]
 */
export function textField(draft, path, label, unset = "", parse = String) {
  const typing = { autocapitalize: "off", spellcheck: "false" };
  const input = el("input", { type: "text", ...typing, placeholder: String(unset), value: valueAt(draft, path) });
  input.addEventListener("input", () => setAt(draft, path, input.value.trim() ? parse(input.value.trim()) : undefined));
  return labelled(path, label, input);
}

/**
 * @param {Draft} draft
 * @param {string} path
 * @param {string} label
 * @param {[value: unknown, label: string][]} options
 * @param {object} [more]
 * @param {unknown} [more.unset] What holds while the draft has no value.
 * @param {(value: any) => void} [more.choose] In the place of setting the path.
 */
export function choiceField(
  draft,
  path,
  label,
  options,
  { unset, choose = (value) => setAt(draft, path, value) } = {},
) {
  const chosen = valueAt(draft, path) ?? unset;
  const select = el(
    "select",
    {},
    ...options.map(([value, text]) => el("option", { selected: value === chosen }, text)),
  );
  select.addEventListener("input", () => choose(options[select.selectedIndex]?.[0]));
  return labelled(path, label, select);
}
