// The race on twenty problems, and whether its differences are real.

import { runPaired } from "../../shared/sweeps/paired.js";
import { button, el, fill, openDialog, svg } from "../../ui/dom.js";
import { messageOf } from "../../ui/format.js";
import { Latest } from "../../ui/latest.js";
import { swatch } from "../../ui/plot.js";
import { tensorIn } from "../scene.js";
import { state } from "../state.js";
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
    if (!signal.aborted) fill(body, ...reportOn({ ...report, link: travels ? report.link : "" }, rivals));
  } catch (error) {
    if (signal.aborted) return;
    const again = button("Try again", () => compare(scene, lanes, body, signal));
    fill(body, el("p", { class: "notice bad" }, messageOf(error)), el("div", {}, again));
  }
}

export function showTrials() {
  const { scene } = state;
  if (!scene) return;
  const lanes = scene.lanes.filter(({ refusal }) => !refusal);
  const menu = el(
    "select",
    { onchange: run },
    ...lanes.map(({ id, label }) => el("option", { selected: id === "weighted-rgd" }, label)),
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
  // Back would otherwise leave it open over another race.
  addEventListener("hashchange", () => dialog.close(), { once: true });
  run();
}
