// Opening the command's output, or a sweep file, by the file picker or a drop.
import { defaultBudget } from "../api/engine.js";
import { button, el } from "../ui/dom.js";
import { formatBytes } from "../ui/format.js";
import { icon } from "../ui/icons.js";

/** Summing up takes several times the size of the text. */
const MEMORY_PER_BYTE = 16;

/**
 * @param {import("./card.js").Card} card
 * @param {File[]} chosen
 */
export async function openFiles(card, chosen) {
  const size = chosen.reduce((sum, file) => sum + file.size, 0);
  const most = defaultBudget() / MEMORY_PER_BYTE;
  if (size > most) {
    throw new Error(`That is ${formatBytes(size)}, and this page opens ${formatBytes(most)}. Use modewise report.`);
  }
  const files = await Promise.all(
    chosen.map(async (file) => ({ name: file.name, content: new Uint8Array(await file.arrayBuffer()) })),
  );
  const text = files.length === 1 ? new TextDecoder().decode(files[0]?.content) : "";
  if (text.trimStart().startsWith("{") && !text.includes("modewise-sweep-results")) return card.run(text);
  await card.store(files);
  await card.show("stored");
}

/**
 * Listens for drops anywhere on the page too: one that missed would make the browser leave it.
 * @param {(files: File[]) => void} onFiles
 */
export function filePicker(onFiles) {
  const input = el("input", { type: "file", multiple: true, accept: ".jsonl,.json", hidden: true });
  const take = (/** @type {FileList | null | undefined} */ list) => list?.length && onFiles([...list]);
  input.addEventListener("change", () => {
    take(input.files);
    input.value = "";
  });
  for (const type of /** @type {const} */ (["dragover", "drop"])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (type === "drop") take(event.dataTransfer.files);
    });
  }
  return [button([icon("file"), "Open results"], () => input.click()), input];
}
