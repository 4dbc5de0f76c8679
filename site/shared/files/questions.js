// A reader's question, with what each answer would give.

import { button, el, openDialog } from "../../ui/dom.js";
import { formatShape } from "../../ui/format.js";

/** @import { Choice, ReadOptions } from "../../modewise.js" */

document.head.append(el("link", { rel: "stylesheet", href: new URL("questions.css", import.meta.url).href }));

/** @type {Record<string, (file: string) => string>} */
const TITLES = {
  "choose-array": (file) => `Which array in ${file}?`,
  "choose-sheet": (file) => `Which sheet of ${file}?`,
  "choose-values": (file) => `Which column of ${file} holds the values?`,
};

/** @param {NonNullable<Choice["preview"]>} preview */
function previewOf({ shape, rows: [header = [], ...rows] }) {
  const table = el(
    "table",
    {},
    shape?.length > 0 && el("caption", {}, `This gives ${formatShape(shape)} values:`),
    el("thead", {}, el("tr", {}, ...header.map((text) => el(text ? "th" : "td", {}, text)))),
    el("tbody", {}, ...rows.map((cells) => el("tr", {}, ...cells.map((text) => el("td", {}, text))))),
  );
  return el("div", { class: "preview", tabindex: 0, role: "group", "aria-label": "Preview" }, table);
}

/**
 * @param {string} file
 * @param {{ code?: string, choices: Choice[], text?: string }} question
 * @param {(options: ReadOptions) => unknown} onAnswer
 */
export function ask(file, { code = "", choices, text }, onAnswer) {
  const answers = choices.map(({ label, detail, options, preview }) => {
    const isNews = !preview?.shape || detail !== formatShape(preview.shape);
    const answer = button([el("b", {}, label), isNews && el("span", { class: "hint" }, detail)], () => {
      dialog.close();
      onAnswer(options);
    });
    return el("div", { class: "choice" }, answer, preview && previewOf(preview));
  });
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(
    TITLES[code]?.(file) ?? `How is ${file} to be read?`,
    // The buttons stand for the options that the message ends with.
    !(code in TITLES) && text && el("p", {}, text.replace(/; (or )?set ".*/s, ".")),
    el("div", { class: "choices" }, ...answers),
  );
  dialog.classList.add("question-dialog");
}
