// The ways in: a file, pasted cells, or the sample. And what is said while files are read, or when they cannot be.

import { acceptFiles, chooseFile } from "../shared/files/accept.js";
import { takeOver } from "../shared/files/hand-over.js";
import { inNaturalOrder, nameOfDrop } from "../shared/files/names.js";
import { button, byId, el, fill, openDialog } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { goBack, open, stopReading } from "./job.js";
import { sampleFile } from "./sample.js";
import { changeDetector, update } from "./state.js";

/** @import { Request, View } from "./state.js" */

/**
 * @param {File[]} files
 * @param {Partial<Request>} [rest]
 */
const openFiles = (files, rest) => open({ files: inNaturalOrder(files), readOptions: {}, fillOptions: {}, ...rest });

/** @param {string} text */
const openCells = (text) => openFiles([new File([text], "pasted-cells.tsv")], { origin: "pasted" });

function askForCells() {
  const box = el("textarea", { rows: 10, wrap: "off", spellcheck: "false", "aria-label": "Cells" });
  const use = button("Fill their gaps", () => (box.value.trim() ? openCells(box.value) : box.focus()), {
    class: "primary",
  });
  openDialog(
    "Paste cells",
    el("p", {}, "Copy the cells from your spreadsheet, with their headings, and paste them here."),
    box,
    el("div", { class: "row" }, use),
  );
  box.focus();
}

/** @param {ClipboardEvent} event */
function takePaste({ target, clipboardData }) {
  if (!clipboardData || target instanceof HTMLTextAreaElement || target instanceof HTMLInputElement) return;
  // A spreadsheet also offers a picture of its cells, so text comes first.
  const text = clipboardData.getData("text/plain");
  if (text.trim().includes("\n") || clipboardData.files.length === 0) openCells(text);
  else openFiles(Array.from(clipboardData.files));
}

export async function takeInput() {
  acceptFiles("Drop a table, a workbook, an array or a picture.", openFiles);
  addEventListener("paste", takePaste);
  const sent = await takeOver();
  if (sent === "lost")
    update({
      problem: {
        title: "The file did not come along.",
        text: "This browser would not hold it. Choose it here again.",
        actions: [],
      },
    });
  else if (sent) openFiles(sent.files, { readOptions: sent.options });
}

/** @returns {View} */
export function startView() {
  const choose = button([icon("file"), "Choose a file"], chooseFile, { class: "primary" });
  const sample = button("Try a sample", () => openFiles([sampleFile()], { origin: "sample" }));
  const back = button("", goBack, { class: "back", hidden: true });
  fill(byId("ways"), back, choose, button("Paste cells", askForCells), sample);
  const [isNewJob, isNewReading, isNewProblem] = [changeDetector(), changeDetector(), changeDetector()];
  return ({ job, earlier, reading, problem }) => {
    document.body.dataset.phase = reading ? "reading" : (job?.phase ?? "empty");
    if (job && isNewJob(job, earlier)) {
      const { files, origin } = job.request;
      document.body.classList.add("at-work");
      byId("work").hidden = false;
      fill(
        byId("title"),
        nameOfDrop(files),
        origin === "sample" && el("span", { class: "badge" }, "generated data, not real readings"),
      );
      choose.className = "";
      back.hidden = !earlier;
      if (earlier)
        back.textContent =
          earlier.request.files === files ? "Undo the change" : `Back to ${nameOfDrop(earlier.request.files)}`;
    }
    if (isNewReading(reading)) {
      const cancel = button("Cancel", stopReading, { class: "small" });
      fill(
        byId("reading"),
        reading && el("p", { class: "notice row" }, el("span", {}, `Reading ${nameOfDrop(reading.files)}…`), cancel),
      );
    }
    if (isNewProblem(problem)) {
      const dismiss = { label: "Dismiss", run: () => update({ problem: undefined }) };
      const actions = [...(problem?.actions ?? []), dismiss].map(({ label, run }) =>
        button(label, run, { class: "small" }),
      );
      fill(
        byId("problem"),
        problem &&
          el(
            "p",
            { class: "notice bad row" },
            el("span", {}, el("b", {}, `${problem.title} `), problem.text),
            ...actions,
          ),
      );
    }
  };
}
