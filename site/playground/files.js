// Taking local files: from the picker or from a drop.

import { el } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";
import { fetched } from "./on-demand.js";
import { update } from "./state.js";

// It names no file types: iOS greys out the files whose endings it does not know.
const picker = el("input", { type: "file", multiple: true, hidden: true, "aria-label": "Files with a tensor" });

/** @param {FileList | null | undefined} list */
async function take(list) {
  const files = Array.from(list ?? []);
  if (files.length === 0) return;
  update({ checking: "Reading the data" });
  await fetched(import("./data/open.js")).then(
    ({ openFiles }) => openFiles(files),
    (error) => update({ checking: "", notice: { title: "The file was not opened.", text: messageOf(error) } }),
  );
}

export function chooseFile() {
  picker.click();
}

export function acceptFiles() {
  const { body } = document;
  body.append(picker);
  picker.addEventListener("change", () => {
    take(picker.files);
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
    if (event.dataTransfer?.files.length) event.preventDefault();
    take(event.dataTransfer?.files);
  });
}
