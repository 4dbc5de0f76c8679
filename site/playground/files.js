// Opening a local file: by the picker or by a drop.

import { button, el, openDialog } from "../ui/dom.js";
import { formatShape, messageOf } from "../ui/format.js";
import { begin } from "./actions.js";
import { solverReady } from "./solver.js";
import { readFile } from "./sources.js";
import { state, update } from "./state.js";

/** @import { ModewiseError } from "../modewise.js" */
/** @import { Settings } from "./settings.js" */

const ENDINGS = ".npy,.npz,.mat,.tns,.csv,.tsv,.txt,.dat,.gz,.png,.jpg,.jpeg,.gif";
const picker = el("input", { type: "file", accept: ENDINGS, hidden: true, "aria-label": "A file with a tensor" });
let latest = 0;

/**
 * The question that a reader's error asks, with the settings for each answer; null if it asks none.
 * @param {File} file
 * @param {ModewiseError} error
 * @returns {{ title: string, text?: string, answers: [label: string, detail: string, patch: Settings][] } | null}
 */
function questionIn(file, error) {
  if (error.arrays) {
    return {
      title: `Which array in ${file.name}?`,
      answers: error.arrays.map(({ name, shape }) => [name, formatShape(shape), { array: name }]),
    };
  }
  if (!messageOf(error).includes('"unlisted"')) return null;
  return {
    title: "Is this a long table?",
    text: messageOf(error),
    answers: [
      ["Yes: the unlisted entries are missing", "They were not measured.", { unlisted: "missing" }],
      ["Yes: the unlisted entries are zero", "The tensor is sparse.", { unlisted: "zero" }],
    ],
  };
}

/**
 * @param {NonNullable<ReturnType<typeof questionIn>>} question
 * @param {(patch: Settings) => void} onAnswer
 */
function ask({ title, text, answers }, onAnswer) {
  const choices = answers.map(([label, detail, patch]) =>
    button([label, el("span", { class: "hint" }, detail)], () => {
      dialog.close();
      onAnswer(patch);
    }),
  );
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(title, text && el("p", {}, text), el("div", { class: "choices" }, ...choices));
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
    const question = questionIn(file, /** @type {ModewiseError} */ (error));
    if (question) ask(question, (patch) => openFile(file, { ...settings, ...patch }));
    else update({ notice: { title: "The file was not opened:", text: messageOf(error) } });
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
    else update({ notice: { title: "The files were not opened:", text: "drop one file at a time." } });
  });
}
