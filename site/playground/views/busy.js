// What the page is waiting for, how far it is, and the way out.

import { button, el } from "../../ui/dom.js";
import { formatBytes } from "../../ui/format.js";
import { canCancel, cancel } from "../session.js";
import { opening } from "../sources.js";

/** @param {import("../state.js").State} state */
function waitOf({ checking, drawing, progress, sketching }) {
  if (checking && sketching) return `Sketching ${formatBytes(sketching.bytes)} → ${formatBytes(sketching.size)}`;
  if (checking) return checking;
  if (progress?.lane) return `Computing the start of ${progress.lane}`;
  if (progress?.stage === "measuring") return "Measuring the tensor";
  return drawing ? `Drawing an operator of ${formatBytes(drawing.operatorBytes)}` : "";
}

/** @returns {import("./fields.js").Control} */
export function busyView() {
  const words = el("p", { id: "wait" });
  const bar = el("progress", { "aria-labelledby": words.id });
  const stop = button("Cancel", () => (opening.cancel ?? cancel)());
  const node = el("div", { class: "busy" }, words, bar, stop);
  return {
    node,
    render(state) {
      const wait = waitOf(state);
      const done = state.checking ? state.sketching?.done : state.progress?.done;
      node.hidden = !wait;
      words.textContent = `${wait}…`;
      if (done === undefined) bar.removeAttribute("value");
      else bar.value = done;
      stop.hidden = !opening.cancel && !canCancel();
    },
  };
}
