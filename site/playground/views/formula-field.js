// A field of a user's own rule. It follows the typing, and shows a mistake at its place.

import { FORMULA, NAME } from "../../shared/settings/rules.js";
import { el, fill, whenChanged } from "../../ui/dom.js";
import { messageOf } from "../../ui/format.js";
import { readySolver } from "../solver.js";
import { holdActionsFor } from "../typing.js";

/** @typedef {keyof import("../../shared/settings/rules.js").Rule} Part */
/** @typedef {{ message: string, position?: number, length?: number }} Mistake */

/** The pause in the typing after which the race follows. */
const PAUSE_MILLISECONDS = 250;

let fields = 0;

/**
 * The solver judges a formula, on the smallest problem that it takes.
 * @param {Part} part
 * @param {string} text
 * @returns {Promise<Mistake | undefined>}
 */
async function mistakeIn(part, text) {
  const type = part === "name" ? NAME : FORMULA;
  if (text.trim() === "") return { message: part === "name" ? "Give the rule a name." : "Write a formula, such as 1." };
  if (type.parse(text) === undefined) return { message: `This must be ${type.expected}.` };
  if (part === "name") return undefined;
  try {
    await (await readySolver()).plan({ shape: [2, 2], rank: 1, method: "weighted-rgd", [part]: text });
    return undefined;
  } catch (error) {
    const { key, reason, position, length } = /** @type {import("../../modewise.js").ModewiseError} */ (error);
    const message = messageOf(reason ? reason.charAt(0).toUpperCase() + reason.slice(1) : error);
    // Any other fault is not the formula's, and the race reports it.
    return key === part ? { message, position, length } : undefined;
  }
}

/**
 * @param {string} text
 * @param {Mistake} mistake
 */
function marked(text, { position, length = 0 }) {
  if (position === undefined) return null;
  const end = position + length;
  const mark = el("mark", { "data-position": position }, text.slice(position, end) || " ");
  return el("code", {}, text.slice(0, position), mark, text.slice(end));
}

/**
 * @param {Part} part
 * @param {(text: string, isValid: boolean) => void} onEdit
 */
export function formulaField(part, onEdit) {
  const fault = el("p", { id: `rule-fault-${++fields}`, class: "field-error", role: "status" });
  const plain = { autocomplete: "off", autocapitalize: "off", autocorrect: "off", spellcheck: "false" };
  const input = el("input", { type: "text", name: part, "aria-describedby": fault.id, ...plain });
  /** What stands in the field is newer than the state. */
  let typing = false;
  let timer = 0;
  async function submit() {
    clearTimeout(timer);
    const text = input.value;
    const mistake = await mistakeIn(part, text);
    if (!typing || input.value !== text || !input.isConnected) return;
    typing = false;
    onEdit(text, !mistake);
  }
  input.addEventListener("input", () => {
    typing = true;
    clearTimeout(timer);
    timer = setTimeout(submit, PAUSE_MILLISECONDS);
  });
  input.addEventListener("change", () => holdActionsFor(submit()));

  const changed = whenChanged();
  let shown = "";
  return {
    input,
    fault,
    /**
     * @param {string} running The text that the race uses.
     * @param {string} [text] What was typed in its place.
     */
    show(running, text = running) {
      if (!typing && input.value !== text) input.value = text;
      shown = text;
      // A link can bring a mistake too, so every text is judged.
      changed([text, running], async () => {
        const mistake = await mistakeIn(part, text);
        if (text !== shown) return;
        const kept = part !== "name" && text !== running && ` The curve is still that of ${running}.`;
        fill(fault, ...(mistake ? [marked(text, mistake), mistake.message, kept] : []));
        input.setAttribute("aria-invalid", String(Boolean(mistake)));
      });
    },
  };
}
