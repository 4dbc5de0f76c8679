// Taking local files: from the picker or from a drop.

import { el } from "../../ui/dom.js";

// It names no file types: iOS greys out the files whose endings it does not know.
const picker = el("input", { type: "file", multiple: true, hidden: true, "aria-label": "Files to open" });

export function chooseFile() {
  picker.click();
}

/**
 * @param {string} invitation Shown while files are dragged over the page.
 * @param {(files: File[]) => unknown} onFiles
 */
export function acceptFiles(invitation, onFiles) {
  const { body } = document;
  const take = (/** @type {FileList | null | undefined} */ list) => list?.length && onFiles(Array.from(list));
  body.append(picker);
  picker.addEventListener("change", () => {
    take(picker.files);
    picker.value = "";
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    body.dataset.dropping = invitation;
  });
  addEventListener("dragleave", (event) => event.relatedTarget || delete body.dataset.dropping);
  addEventListener("drop", (event) => {
    delete body.dataset.dropping;
    if (event.dataTransfer?.files.length) event.preventDefault();
    take(event.dataTransfer?.files);
  });
}
