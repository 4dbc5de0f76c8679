// One sentence on where the work stands, beside one button.

import { button, byId, el, fill } from "../ui/dom.js";
import { startFilling, stopFilling } from "./job.js";
import { saveFilled } from "./save.js";
import { changeDetector, state } from "./state.js";
import { countGaps, sumUp } from "./words.js";

/** @import { Job, View } from "./state.js" */

/**
 * @param {Job} job
 * @returns {{ sentence: string, details: string[], action?: [label: string, run: () => unknown] }}
 */
function standing(job) {
  const { phase, request, data, filled, values } = job;
  /** @type {[string, () => unknown]} */
  const again = ["Start again", () => void startFilling(request, data)];
  if (filled) {
    const { report } = filled;
    return {
      sentence: sumUp(data, report),
      details: report.left.map(({ count, message }) => `${countGaps(data, count)} left: ${message}`),
      action:
        report.filled > 0 ? [`Save the filled ${data.picture ? "picture" : "file"}`, () => saveFilled(job)] : undefined,
    };
  }
  const rough = values ? ["What you see is a first guess, and has not been tested."] : [];
  if (phase === "filling")
    return { sentence: `Filling ${countGaps(data, data.missing)}…`, details: rough, action: ["Stop", stopFilling] };
  if (phase === "stopped") return { sentence: "Stopped before the end.", details: rough, action: again };
  if (phase === "failed") return { sentence: "Nothing was filled.", details: [], action: again };
  const hint = data.picture
    ? "Erase what is to be filled in, so that it is transparent, and save the picture as a PNG."
    : "If a code such as −999 stands for a missing value, name it under Settings.";
  return { sentence: "This file has no gaps.", details: [hint] };
}

/** @returns {View} */
export function summaryView() {
  const sentence = el("p", { class: "sentence", role: "status" });
  const details = el("p", { class: "hint" });
  const bar = el("progress", { max: 1, "aria-label": "Filling" });
  /** @type {(() => unknown) | undefined} */
  let run;
  let busy = false;
  const action = button("", async () => {
    if (busy) return;
    busy = true;
    action.setAttribute("aria-busy", "true");
    await run?.();
    action.removeAttribute("aria-busy");
    busy = false;
  });
  /** @type {HTMLInputElement} */
  const adding = el("input", {
    type: "checkbox",
    onchange: () => state.job && Object.assign(state.job, { addRows: adding.checked }),
  });
  const absence = el("span");
  const rows = el("label", { class: "check" }, adding, absence);
  fill(byId("summary"), el("div", {}, sentence, details, rows), action, bar);
  const changed = changeDetector();
  return ({ job }) => {
    if (!job) return;
    bar.value = job.done;
    if (!changed(job, job.phase, !job.values)) return;
    const now = standing(job);
    sentence.textContent = now.sentence;
    details.textContent = now.details.join(" ");
    [action.textContent, run] = now.action ?? ["", undefined];
    action.hidden = !run;
    action.className = job.phase === "done" ? "primary" : "";
    rows.hidden = !(job.data.absent > 0 && job.filled?.report.filled);
    adding.checked = job.addRows === true;
    absence.textContent = `Add the rows that the file lacks. Without them, ${countGaps(job.data, job.data.absent)} will not be in it.`;
    bar.hidden = job.phase !== "filling";
  };
}
