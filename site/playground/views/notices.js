// What needs the user's attention: a fault, a missing file, or advice.

import { chooseFile } from "../../shared/files/accept.js";
import { button, byId, el, fill, whenChanged } from "../../ui/dom.js";
import { applyFix, setMemoryBudget } from "../actions.js";
import { budgetFor, formatBudget } from "../budget.js";
import { whenFetched } from "../on-demand.js";
import { shownLane } from "../scene.js";
import { update } from "../state.js";
import { bestLane } from "../verdict.js";
import { isConcealed } from "./layout.js";

/** @import { Advice } from "../../modewise.js" */
/** @import { Lane, State } from "../state.js" */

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
 * The least budget that cures a refusal for want of memory, if there is one.
 * @param {State} state
 */
function largerBudget({ refusal, scene, memoryBudget }) {
  const refusals = refusal ? [refusal] : (scene?.lanes ?? []).map((lane) => lane.refusal);
  const short = refusals.find((each) => each?.needed);
  return short?.needed && budgetFor(Math.max(memoryBudget + 1, short.needed));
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

/**
 * The advice on the best run. Gaps that stay empty are named whatever else is hidden, and however well the rest went.
 * @param {State} state
 * @returns {{ lane: Lane, advice: Advice[], misses: boolean } | undefined}
 */
function findingsOf({ scene, settings, refusal }) {
  if (!scene || refusal) return undefined;
  const best = bestLane(scene);
  const lane = best ?? shownLane(scene, settings);
  if (!lane?.result) return undefined;
  // A lesson asks the question that advice would answer.
  const advises = best !== undefined && !settings.lesson && !isConcealed("advice", settings);
  const gaps = lane.result.advice.filter(({ cause }) => cause === "unfillable");
  const causes = advises ? lane.result.advice.filter((each) => !gaps.includes(each)).slice(0, 2) : [];
  return {
    lane,
    advice: [...gaps, ...causes],
    misses: advises && scene.data !== null && lane.result.misses.length > 0,
  };
}

/** @param {NonNullable<ReturnType<typeof findingsOf>>} findings */
function findingNotices({ lane, advice, misses }) {
  const list =
    misses && button("Largest misses", () => whenFetched(import("./worst-entries.js"), (it) => it.showMisses(lane)));
  const firstCause = advice.find(({ cause }) => cause !== "unfillable");
  const lead = lane.verdict?.success ? "Advice:" : "Likely cause:";
  const notices = advice.map((each) => {
    const { cause, message, fix } = each;
    const title = cause === "unfillable" ? "Not filled:" : each === firstCause ? lead : "Or:";
    const mend = fix && button(fix.label, () => applyFix(lane, fix.spec));
    const node = notice("advice", title, message, mend, each === firstCause && list);
    node.dataset.cause = cause;
    return node;
  });
  return list && !firstCause ? [...notices, notice("advice", "Some entries fit badly.", "", list)] : notices;
}

/** @param {NonNullable<State["notice"]>} told */
function toldNotice({ title, text, tone, actions = [] }) {
  const dismiss = button("Dismiss", () => update({ notice: null }));
  return notice(tone ?? "bad", title, text, ...actions.map(({ label, run }) => button(label, run)), dismiss);
}

/** @returns {import("../state.js").View} */
export function noticesView() {
  const changed = whenChanged();
  /** @type {State["notice"]} */
  let told = null;
  return (state) => {
    const { refusal, needsFile, settings } = state;
    const findings = findingsOf(state);
    const found = findings && [findings.advice, findings.misses && findings.lane.result?.misses, findings.lane.id];
    const layout = [settings.hide, settings.panel, settings.present];
    changed([state.notice, refusal, needsFile && [settings.file], found, largerBudget(state), layout], () =>
      fill(
        byId("notices"),
        state.notice && toldNotice(state.notice),
        refusalNotice(state),
        fileNotice(state),
        ...(findings ? findingNotices(findings) : []),
      ),
    );
    // On a phone, the button that caused it may be a long way below.
    if (state.notice && state.notice !== told) byId("notices").scrollIntoView({ block: "nearest" });
    told = state.notice;
  };
}
