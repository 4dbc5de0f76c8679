// What needs the user's attention: a fault, a missing file, or advice.

import { button, byId, el, fill, whenChanged } from "../../ui/dom.js";
import { applyFix, setMemoryBudget } from "../actions.js";
import { budgetFor, formatBudget } from "../budget.js";
import { chooseFile } from "../files.js";
import { bytesNeeded } from "../spec.js";
import { update } from "../state.js";
import { adviceFor } from "../verdict.js";
import { isConcealed } from "./layout.js";

/** @import { State } from "../state.js" */

/**
 * @param {string} tone
 * @param {string} title
 * @param {string} text
 * @param {import("../../ui/dom.js").Child[]} actions
 */
function notice(tone, title, text, ...actions) {
  return el("div", { class: `notice ${tone}` }, el("p", {}, el("b", {}, `${title} `), text), ...actions);
}

/**
 * The next budget that could cure a refusal for want of memory, if there is one.
 * @param {State} state
 */
function largerBudget({ refusal, scene, memoryBudget }) {
  const refusals = refusal ? [refusal] : (scene?.lanes ?? []).map((lane) => lane.refusal);
  const short = refusals.find((each) => each?.overBudget);
  return short && budgetFor(Math.max(memoryBudget + 1, bytesNeeded(short.message)));
}

/** @param {State} state */
function refusalNotice(state) {
  const { refusal, settings } = state;
  const larger = largerBudget(state);
  const raise = larger ? button(`Raise the budget to ${formatBudget(larger)}`, () => setMemoryBudget(larger)) : null;
  const shownBeside = !settings.present && document.getElementById(`setting-${refusal?.key}`)?.offsetParent;
  if (refusal && !shownBeside) return notice("bad", "These settings cannot run:", refusal.message, raise);
  return raise && notice("bad", "These settings need more memory.", "", raise);
}

/** @param {State} state */
function fileNotice({ needsFile, settings }) {
  const text = `It runs on ${settings.file ? `“${settings.file}”` : "a local file"}. Open it, or drop it here.`;
  const open = button("Open the file", chooseFile, { class: "primary" });
  return needsFile && notice("", "This link needs a file from your machine.", text, open);
}

/** @returns {import("../state.js").View} */
export function noticesView() {
  const changed = whenChanged();
  return (state) => {
    const { refusal, needsFile, scene, settings } = state;
    // A lesson asks the question that advice would answer.
    const advised = scene && !refusal && !settings.lesson && !isConcealed("advice", settings) ? adviceFor(scene) : null;
    changed(
      [
        state.notice,
        refusal,
        needsFile && [settings.file],
        advised?.advice,
        largerBudget(state),
        settings.hide,
        settings.panel,
      ],
      () => {
        const dismiss = button("Dismiss", () => update({ notice: null }));
        const offers = (state.notice?.actions ?? []).map(({ label, run }) => button(label, run));
        const advice = advised?.advice
          .slice(0, 2)
          .map(({ message, fix }, i) =>
            notice(
              "advice",
              i === 0 ? "Likely cause:" : "Or:",
              message,
              fix && button(fix.label, () => applyFix(advised.spec, fix.spec)),
            ),
          );
        fill(
          byId("notices"),
          state.notice && notice("bad", state.notice.title, state.notice.text, ...offers, dismiss),
          refusalNotice(state),
          fileNotice(state),
          ...(advice ?? []),
        );
      },
    );
  };
}
