// The tensors that a reader has given for sweeps to measure. They stay in memory, under their files' names.
import { button, el, openDialog } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";

/** @import { Choice, FileTensor, ModewiseError, ReadOptions } from "../modewise.js" */

/** @type {Map<string, FileTensor>} */
const tensors = new Map();

/** @param {unknown} name */
export function tensorNamed(name) {
  return tensors.get(String(name));
}

/**
 * The tensor that a sweep file names, if it has been read.
 * @param {string} text
 */
export function tensorFor(text) {
  try {
    return tensorNamed(JSON.parse(text.trim()).data);
  } catch {
    return undefined;
  }
}

/**
 * @param {ModewiseError} question
 * @returns {Promise<Choice | undefined>}
 */
function ask(question) {
  return new Promise((resolve) => {
    const answers = (question.choices ?? []).map((choice) => {
      const choose = () => {
        resolve(choice);
        dialog.close();
      };
      return el("div", { class: "row" }, button(choice.label, choose), el("span", { class: "hint" }, choice.detail));
    });
    const dialog = openDialog("How should this file be read?", el("p", {}, messageOf(question)), ...answers);
    dialog.addEventListener("close", () => resolve(undefined));
  });
}

/**
 * @param {File} file
 * @returns {Promise<FileTensor | undefined>} Nothing, if the reader left a question unanswered.
 */
async function readTensor(file) {
  const solver = await (await import("../modewise.js")).load();
  /** @type {(options: ReadOptions) => Promise<FileTensor | undefined>} */
  const read = async (options) => {
    try {
      const data = await solver.read(await file.arrayBuffer(), file.name, options);
      if ("bundle" in data)
        throw new Error("A bundle holds one problem, so every trial would be the same. Choose a tensor.");
      return data;
    } catch (error) {
      const question = /** @type {ModewiseError} */ (error);
      if (!question.choices?.length) throw error;
      const choice = await ask(question);
      return choice && read({ ...options, ...choice.options });
    }
  };
  return read({}).finally(() => solver.close());
}

/**
 * A button that reads a data file.
 * @param {string} label
 * @param {(name: string) => unknown} onRead
 * @param {(error: unknown) => void} onFault
 */
export function dataPicker(label, onRead, onFault) {
  const input = el("input", { type: "file", hidden: true, "data-picker": "data" });
  input.addEventListener("change", async () => {
    const file = input.files?.[0];
    input.value = "";
    try {
      const tensor = file && (await readTensor(file));
      if (!tensor) return;
      tensors.set(file.name, tensor);
      await onRead(file.name);
    } catch (error) {
      onFault(error);
    }
  });
  return el(
    "span",
    {},
    button(label, () => input.click(), { class: "small" }),
    input,
  );
}
