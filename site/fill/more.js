// The foot of the page: what else can be saved, the settings, and how it was done.

import { button, byId, el, fill } from "../ui/dom.js";
import { copyText, download } from "../ui/download.js";
import { explanation, methodsText } from "./method.js";
import { exported, fileName, saveFilled, saveIntervals } from "./save.js";
import { settingsOf } from "./settings.js";
import { changeDetector } from "./state.js";

/** @import { Job, View } from "./state.js" */

/** @param {Job} job */
function copier(job) {
  const status = el("span", { class: "hint", role: "status" });
  const copy = async () => {
    const content = await exported(job, "original");
    if (!content) return;
    const copied = await copyText(new TextDecoder().decode(content));
    status.textContent = copied
      ? "Copied: paste them over the old ones."
      : "The browser did not allow it. Save the file instead.";
  };
  return [button("Copy the filled cells", copy), status];
}

/** @param {Job} job */
function extras(job) {
  const report = job.filled?.report;
  if (job.phase === "stopped" && job.values) return [button("Save the first guess, untested", () => saveFilled(job))];
  if (!report?.filled) return [];
  return [
    el("span", {}, "Also save"),
    button("The 90% intervals", () => saveIntervals(job)),
    button("The report", () => download(fileName(job, "report.json"), `${JSON.stringify(report, null, 2)}\n`)),
    button("Lines for a methods section", () => download(fileName(job, "methods.txt"), methodsText(job, report))),
    ...(job.request.origin === "pasted" ? copier(job) : []),
  ];
}

/** @returns {View} */
export function moreView() {
  const [saves, settings, method] = [
    el("div", { class: "row" }),
    el("div", { class: "stack" }),
    el("div", { class: "stack" }),
  ];
  const how = el("details", {}, el("summary", {}, "How was this done?"), method);
  fill(byId("more"), saves, el("details", {}, el("summary", {}, "Settings"), settings), how);
  const [isNewResult, isNewRequest] = [changeDetector(), changeDetector()];
  return ({ job }) => {
    if (!job) return;
    if (isNewRequest(job.request)) {
      const focused = settings.contains(document.activeElement) && document.activeElement?.id;
      fill(settings, ...settingsOf(job));
      if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    }
    if (!isNewResult(job, job.phase)) return;
    fill(saves, ...extras(job));
    how.hidden = !job.filled?.report.filled;
    fill(method, ...(job.filled ? explanation(job.filled.report) : []));
  };
}
