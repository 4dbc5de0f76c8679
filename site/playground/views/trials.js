// The race on twenty problems, and whether its differences are real.

import { settingsOf } from "../../shared/settings/spec.js";
import { KEYS, phraseOf, SETTINGS } from "../../shared/settings/table.js";
import { runPaired } from "../../shared/sweeps/paired.js";
import { button, el, fill, openDialog, svg } from "../../ui/dom.js";
import { formatNumber, messageOf } from "../../ui/format.js";
import { Latest } from "../../ui/latest.js";
import { swatch } from "../../ui/plot.js";
import { dropRefused } from "../actions.js";
import { entrantsOf, refusedSettings, tensorIn } from "../scene.js";
import { comingRace } from "../session.js";
import { state } from "../state.js";
import { settingsTaken } from "../typing.js";
import { mixesIterations } from "../verdict.js";

/** @import { Lane, Scene } from "../state.js" */
/** @typedef {Awaited<ReturnType<typeof runPaired>>} Report */
/** @typedef {Report["comparisons"][number]["findings"][number]} Finding */

const TRIALS = 20;

/**
 * A closed dialog loses nothing: each race keeps its reports, by the lane that they compare with.
 * @type {WeakMap<Lane, Report>}
 */
const reports = new WeakMap();

/**
 * A ratio and its interval on a logarithmic scale, with a line at 1.
 * @param {NonNullable<Finding["ratio"]>} ratio An end that is null has no bound.
 * @param {number} widest The scale runs from 1/widest to widest.
 */
function intervalPicture({ value, low, high }, widest) {
  const x = (/** @type {number | null} */ ratio) =>
    60 + 52 * Math.max(-1, Math.min(1, Math.log(ratio ?? Number.POSITIVE_INFINITY) / Math.log(widest)));
  const ticks = [1 / widest, 1, widest].map((at) => svg("text", { x: x(at), y: 27 }, `${at}`));
  return svg(
    "svg",
    { class: "interval", viewBox: "-4 0 128 28", "aria-hidden": "true" },
    svg("path", { class: "scale", d: "M8 9h104M60 1v16M8 6v6M112 6v6" }),
    svg("path", { d: `M${x(low)} 9H${x(high)}` }),
    svg("path", { class: "median", d: `M${x(value)} 3v12` }),
    ...ticks,
  );
}

/**
 * @param {Report} report
 * @param {Lane[]} rivals In the order of its comparisons.
 */
function reportOn({ comparisons, method, link }, rivals) {
  const ends = comparisons.flatMap(({ findings }) =>
    findings.flatMap(({ ratio }) => (ratio ? [ratio.low, ratio.high] : [])),
  );
  const widest = ends.every((end) => end !== null && end > 0.5 && end < 2) ? 2 : 4;
  const sections = comparisons.map(({ outcome, sentence, findings }, i) => {
    const { style, id } = rivals[i];
    const items = findings.map(({ ratio, sentence: text }) =>
      el("li", {}, el("span", {}, text), ratio && intervalPicture(ratio, widest)),
    );
    const headline = el("p", {}, el("span", { class: "key" }, swatch(style)), el("b", {}, sentence));
    const node = el(
      "section",
      { class: "comparison", "data-lane": id, "data-outcome": outcome },
      headline,
      el("ul", {}, ...items),
    );
    node.style.setProperty("--lane", `var(${style.colour})`);
    return node;
  });
  const more = link && el("a", { href: link, target: "_blank", rel: "noopener" }, "Open these trials as an experiment");
  return [...sections, el("p", { class: "hint" }, `${method} `, more)];
}

/**
 * The rules and settings that the trials run, and what their two goals are.
 * @param {Scene} scene
 * @param {Lane[]} lanes
 */
function whatRan({ plan: { spec }, settings }, lanes) {
  const planned = settingsOf(spec);
  /** @type {import("../../shared/settings/table.js").Key[]} */
  const sizes = ["shape", "rank", "operator", "ensemble", "m", "p"];
  const others = KEYS.filter((key) => SETTINGS[key].path && key in settings && key !== "seed" && !sizes.includes(key));
  const phrases = [
    settings.file ?? phraseOf(settings, "data"),
    ...sizes.filter((key) => key in planned).map((key) => phraseOf(planned, key)),
    ...others.map((key) => phraseOf(settings, key)),
    `seeds ${spec.seed} to ${Number(spec.seed) + TRIALS - 1}`,
  ];
  const goal = lanes.find((lane) => lane.goal)?.goal;
  const goals = [
    goal ? `The goal is an error below ${formatNumber(goal)}.` : "The goal is a fit that the solver calls a success.",
    !spec.targetError && " To converge is to go on from there until the solver stops by itself.",
  ];
  const code = (/** @type {string} */ text) => el("code", {}, text);
  const rules = lanes.map(
    ({ label, rule }) =>
      rule && el("p", {}, `${label}: weight `, code(rule.weights), ", step × ", code(rule.stepScale)),
  );
  return el("div", { class: "what-ran hint" }, ...rules, el("p", {}, `${phrases.join("; ")}.`), el("p", {}, ...goals));
}

/**
 * @param {Scene} scene
 * @param {Lane[]} lanes The baseline first.
 * @param {HTMLElement} body
 * @param {AbortSignal} signal
 */
async function compare(scene, lanes, body, signal) {
  const { plan, data, settings } = scene;
  // The experiments page has no samples, and opens a file as it stands.
  const travels = !data || (settings.data === "file" && !settings.hiddenPixels);
  const [baseline, ...rivals] = lanes;
  const bar = el("progress", { "aria-label": "Trials done" });
  fill(body, el("p", {}, `Every method is running on the same ${TRIALS} problems. Close stops them.`), bar);
  try {
    const report =
      reports.get(baseline) ??
      (await runPaired({
        spec: plan.spec,
        lanes: lanes.map(({ label, spec }) => ({ label, spec })),
        data: tensorIn(data) ?? undefined,
        file: settings.file,
        trials: TRIALS,
        signal,
        onProgress: (value, max) => Object.assign(bar, { max, value }),
      }));
    reports.set(baseline, report);
    if (!signal.aborted)
      fill(body, whatRan(scene, lanes), ...reportOn({ ...report, link: travels ? report.link : "" }, rivals));
  } catch (error) {
    if (signal.aborted) return;
    const again = button("Try again", () => compare(scene, lanes, body, signal));
    fill(body, el("p", { class: "notice bad" }, messageOf(error)), el("div", {}, again));
  }
}

/**
 * Trials of the last settings that ran would pass for trials of what was typed.
 * @param {string} refused
 */
function askAboutRefused(refused) {
  const runWithout = () => {
    dialog.close();
    dropRefused();
    showTrials();
  };
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(
    `${TRIALS} paired trials`,
    el("p", { class: "notice bad", role: "alert" }, `This cannot run: ${refused}. Close this, and mend it first.`),
    el("div", {}, button("Undo it, and run the trials", runWithout)),
  );
}

export async function showTrials() {
  await settingsTaken();
  await comingRace();
  const [{ scene }, refused] = [state, refusedSettings(state)];
  if (!scene || document.querySelector("dialog[open]")) return;
  if (refused) return askAboutRefused(refused);
  // The user's own rules are what they came to hear about.
  const lanes = entrantsOf(scene).sort((a, b) => Number(!a.rule) - Number(!b.rule));
  const standard = lanes.find(({ id }) => id === "weighted-rgd") ?? lanes.find(({ rule }) => !rule);
  const menu = el(
    "select",
    { onchange: run },
    ...lanes.map((lane) => el("option", { selected: lane === standard }, lane.label)),
  );
  const body = el("div", { class: "stack trials", "aria-live": "polite" });
  const running = new Latest();
  function run() {
    const baseline = lanes[menu.selectedIndex];
    if (scene) compare(scene, [baseline, ...lanes.filter((lane) => lane !== baseline)], body, running.begin());
  }
  const caution =
    "One iteration of self-tuning is many steps, so compare its successes and errors, not its iterations.";
  const unlike = mixesIterations(lanes) && el("p", { class: "notice" }, caution);
  const dialog = openDialog(
    `${TRIALS} paired trials`,
    el("label", { class: "row" }, "Compare each with", menu),
    unlike,
    body,
  );
  dialog.classList.add("wide");
  dialog.addEventListener("close", () => running.cancel());
  run();
}
