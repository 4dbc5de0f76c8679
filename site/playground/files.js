// Opening a local file: by the picker or by a drop.

import { button, el, openDialog } from "../ui/dom.js";
import { formatShape, messageOf } from "../ui/format.js";
import { begin } from "./actions.js";
import { solverReady } from "./session.js";
import { readFile } from "./sources.js";
import { state, update } from "./state.js";

/** @import { ModewiseError } from "../modewise.js" */
/** @import { Settings } from "./settings.js" */

const ENDINGS = ".npy,.npz,.mat,.tns,.csv,.tsv,.txt,.dat,.gz,.png,.jpg,.jpeg,.gif";
const picker = el("input", { type: "file", accept: ENDINGS, hidden: true, "aria-label": "A file with a tensor" });
let latest = 0;

/**
 * @param {File} file
 * @param {Settings} settings
 * @param {NonNullable<ModewiseError["arrays"]>} arrays
 */
function offerArrays(file, settings, arrays) {
  const choices = arrays.map(({ name, shape }) =>
    button([name, el("span", { class: "hint" }, formatShape(shape))], () => {
      dialog.close();
      openFile(file, { ...settings, array: name });
    }),
  );
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(`Which array in ${file.name}?`, el("div", { class: "choices" }, ...choices));
}

/**
 * @param {File} file
 * @param {Settings} [kept] A link that was waiting for the file keeps its settings.
 */
async function openFile(file, kept = state.needsFile ? state.settings : {}) {
  const turn = ++latest;
  /** @type {Settings} */
  const settings = { ...kept, data: "file", file: file.name };
  const checking = `Reading ${file.name}`;
  update({ checking });
  try {
    await readFile(await solverReady, file, settings);
    if (turn === latest) begin(settings);
  } catch (error) {
    const { arrays } = /** @type {ModewiseError} */ (error);
    if (arrays) offerArrays(file, settings, arrays);
    else update({ notice: { title: "That file was not opened.", text: messageOf(error) } });
  }
  if (state.checking === checking) update({ checking: "" });
}

export function chooseFile() {
  picker.click();
}

export function acceptFiles() {
  const { body } = document;
  body.append(picker);
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    if (file) openFile(file);
    picker.value = "";
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    body.classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    body.classList.remove("dropping");
    const [file, ...others] = Array.from(event.dataTransfer?.files ?? []);
    if (!file) return;
    event.preventDefault();
    if (others.length === 0) openFile(file);
    else update({ notice: { title: "Those files were not opened.", text: "Drop one file at a time." } });
  });
}
