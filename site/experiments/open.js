// Opening the command's output, or a sweep file, by the file picker or a drop.
import { defaultBudget } from "../api/engine.js";
import { asFiles, calls } from "../shared/sweeps/calls.js";
import { button, el } from "../ui/dom.js";
import { formatBytes } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { recallOpened, rememberOpened } from "./session.js";

/** @import { Card } from "./card.js" */

/** Summing up takes several times the size of the text. */
const MEMORY_PER_BYTE = 16;

/**
 * Results are added to those that are open, where they can be pooled.
 * @param {Card} card
 * @param {File[]} chosen
 */
export async function openFiles(card, chosen) {
  const earlier = card.storedFiles;
  const size = [...chosen.map((file) => file.size), ...earlier.map((file) => file.content.length)].reduce(
    (a, b) => a + b,
  );
  const most = defaultBudget() / MEMORY_PER_BYTE;
  if (size > most) {
    throw new Error(`That makes ${formatBytes(size)}, and this page opens ${formatBytes(most)}. Use modewise report.`);
  }
  const files = await Promise.all(
    chosen.map(async (file) => ({ name: file.name, content: new Uint8Array(await file.arrayBuffer()) })),
  );
  const text = files.length === 1 ? new TextDecoder().decode(files[0]?.content) : "";
  if (text.trimStart().startsWith("{") && !text.includes("modewise-sweep-results")) return card.run(text);
  const notes = [];
  let runsBefore = card.storedRuns;
  const content = await calls.merge([...earlier, ...files]).catch((error) => {
    if (error.code !== "unpoolable") throw error;
    notes.push("These results cannot be pooled with those that were open, so they take their place.");
    runsBefore = 0;
    return calls.merge(files);
  });
  await card.store([{ name: "the open results", content }]);
  if (card.storedRuns === runsBefore) notes.push(`That holds no ${runsBefore > 0 ? "new " : ""}runs.`);
  if (!rememberOpened(new TextDecoder().decode(content))) notes.push("After a reload, open these results again.");
  card.tell(notes.join(" "));
  await card.choose("stored");
}

/** @param {Card} card */
export async function reopen(card) {
  const text = recallOpened();
  if (text) await card.store(asFiles(text));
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
