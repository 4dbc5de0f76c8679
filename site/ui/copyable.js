import { button, el } from "./dom.js";
import { copyText } from "./download.js";

/**
 * Text with a button that copies it. Where the browser refuses, the text is selected instead.
 * @param {string} label
 * @param {number} rows
 */
export function copyable(label, rows) {
  const box = el("textarea", { readonly: true, rows, spellcheck: "false", "aria-label": label });
  const status = el("span", { class: "hint", role: "status" });
  async function copy() {
    const copied = await copyText(box.value);
    if (!copied) box.select();
    status.textContent = copied ? "Copied." : "Selected: press Ctrl+C or ⌘C to copy it.";
  }
  const row = el("div", { class: "row" }, button(`Copy ${label}`, copy), status);
  return {
    node: el("div", { class: "stack" }, box, row),
    copy,
    /** @param {string} text */
    set(text) {
      box.value = text;
      status.textContent = "";
    },
  };
}
