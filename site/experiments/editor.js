// The dialog that edits a sweep. Its fields and the file's text are two views of one draft; Go does all the checking.
import { button, el, fill, openDialog } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { messageOf } from "../ui/format.js";
import { draftOf, fileOf, formatSweep } from "./draft.js";
import { formFor } from "./form.js";

/** @import { SweepError, SweepFile } from "../shared/sweeps/types.js" */

/** @type {Map<string, string>} Edits that were not run, by the sweep that they began from. */
const unfinished = new Map();

/**
 * Marks the field that an error blames, and words the error with that field's label.
 * @param {HTMLElement} form
 * @param {unknown} error
 */
function blameField(form, error) {
  const { key, reason, point, position, length = 0 } = /** @type {SweepError} */ (error);
  const controls = /** @type {HTMLElement[]} */ ([...form.querySelectorAll("[data-path]")]);
  const control = controls.find(({ dataset }) => dataset.path === key);
  if (!control) return messageOf(error);
  control.setAttribute("aria-invalid", "true");
  control.focus();
  if (control instanceof HTMLInputElement && position !== undefined)
    control.setSelectionRange(position, position + length);
  const group = control.closest("fieldset")?.querySelector("legend")?.textContent;
  const words = messageOf(
    `“${control.dataset.label}”${reason && position === undefined ? "" : ":"} ${reason ?? messageOf(error)}`,
  );
  return `${group ? `${group}: ` : ""}${words}${reason && point && position === undefined ? ` That is at ${point}.` : ""}`;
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
  const complain = (/** @type {unknown} */ error = undefined) => {
    for (const marked of form.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
    fill(fault, Boolean(error) && blameField(form, error));
  };
  const showForm = (/** @type {unknown} */ sweep) => {
    const draft = draftOf(sweep);
    complain();
    if (!draft)
      return fill(form, el("p", { class: "hint" }, "The fields come back once the text below is a sweep again."));
    const write = () => {
      text.value = fileOf(draft);
      complain();
    };
    fill(form, formFor(draft, write, complain));
  };
  const load = (/** @type {SweepFile} */ sweep) => {
    text.value = formatSweep(sweep);
    showForm(sweep);
  };
  const readText = () => {
    let typed;
    try {
      typed = JSON.parse(text.value);
    } catch {}
    showForm(typed);
  };
  text.addEventListener("input", readText);
  const origin = formatSweep(current);
  const finish = () => {
    load(current);
    dialog.close();
  };
  /** Does nothing while a field has a question that is not answered. */
  const unlessInDoubt = (/** @type {() => unknown} */ action) => () => {
    const doubtful = [...form.querySelectorAll("input")].find((input) => input.validationMessage);
    if (!doubtful) return action();
    complain(Object.assign(new Error(doubtful.validationMessage), { key: doubtful.dataset.path }));
  };
  const submit = unlessInDoubt(() => run(text.value).then(finish, complain));
  const save = unlessInDoubt(() => download("sweep.json", text.value));
  /** @type {typeof templates} */
  const offered = unfinished.has(origin) ? [["the sweep before your edits", current], ...templates] : templates;
  const starts = offered.map(([label, sweep]) => button(label, () => load(sweep), { class: "small" }));
  const actions = [button("Run this sweep", submit, { class: "primary" }), button("Save as a file", save)];
  text.value = unfinished.get(origin) ?? origin;
  readText();
  const dialog = openDialog(
    "Edit the sweep",
    el("div", { class: "row" }, el("span", { class: "hint" }, "Start from"), ...starts),
    form,
    el("details", {}, el("summary", {}, "As a file, for modewise sweep"), text),
    el("div", { class: "stack editor-foot" }, fault, el("div", { class: "row" }, ...actions)),
  );
  dialog.classList.add("editor");
  dialog.addEventListener("close", () =>
    text.value === origin ? unfinished.delete(origin) : unfinished.set(origin, text.value),
  );
}
