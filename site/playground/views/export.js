// Taking a run away: as files, or as a program.

import { button, el, openDialog, segmented } from "../../ui/dom.js";
import { download } from "../../ui/download.js";
import { formatBytes, messageOf } from "../../ui/format.js";
import { shownLane } from "../scene.js";
import { currentRace } from "../session.js";
import { SNIPPETS } from "../snippets.js";
import { solverReady } from "../solver.js";
import { state } from "../state.js";
import { copyable } from "./copyable.js";

/** @import { Lane, Scene } from "../state.js" */
/** @typedef {keyof typeof SNIPPETS} Language */

const GONE = "This run is no longer in the solver. Press Run, then export it.";

/**
 * @param {Scene} scene
 * @returns {import("../snippets.js").Source | undefined}
 */
function sourceOf({ data, settings: { data: source, file = "", array, unlisted } }) {
  if (!data) return undefined;
  return source === "file" ? { file, array, unlisted } : { file: `${source}.npy` };
}

/**
 * @param {Scene} scene
 * @param {() => Lane} chosenLane
 */
function files(scene, chosenLane) {
  const status = el("p", { class: "hint", role: "status" });
  const full = el("input", { type: "checkbox" });
  /** @type {(label: string, name: () => string, make: () => Promise<Uint8Array>) => HTMLElement} */
  const saver = (label, name, make) =>
    button(label, async () => {
      status.className = "hint";
      status.textContent = "Writing…";
      try {
        const bytes = await make();
        download(name(), bytes);
        status.textContent = `${name()}, ${formatBytes(bytes.length)}.`;
      } catch (error) {
        status.className = "field-error";
        status.textContent = messageOf(error);
      }
    });
  /** @type {(label: string, format: "npz" | "mat" | "csv") => HTMLElement} */
  const resultSaver = (label, format) =>
    saver(
      label,
      () => `modewise-${chosenLane().id}.${format}`,
      async () => {
        const result = chosenLane().result ?? (await currentRace()?.resultOf(chosenLane()));
        if (!result) throw new Error(chosenLane().refusal?.message ?? GONE);
        return (await solverReady).exportResult(result, format, { full: full.checked && format !== "csv" });
      },
    );
  const bundle = async () => {
    const race = currentRace();
    if (!race || state.scene !== scene) throw new Error(GONE);
    return race.problem.exportBundle();
  };
  return [
    el(
      "div",
      { class: "row" },
      resultSaver("Result for Python (.npz)", "npz"),
      resultSaver("Result for MATLAB (.mat)", "mat"),
      el("label", { class: "check" }, full, `with the full tensor (${formatBytes(8 * scene.plan.entries)})`),
    ),
    el(
      "div",
      { class: "row" },
      resultSaver("Trace (.csv)", "csv"),
      saver("Problem as a measurement bundle (.npz)", () => "modewise-problem.npz", bundle),
    ),
    status,
  ];
}

export function showExports() {
  const { scene, settings } = state;
  const shown = scene && shownLane(scene, settings);
  if (!scene || !shown) {
    openDialog("Export", el("p", {}, "There is no run to export yet."));
    return;
  }
  const options = scene.lanes.map((lane) => el("option", { selected: lane === shown }, lane.label));
  const method = el("select", { id: "exported-method", onchange: () => write() }, ...options);
  const chosenLane = () => scene.lanes[method.selectedIndex] ?? shown;
  const code = copyable("code", 11);
  const names = /** @type {Language[]} */ (Object.keys(SNIPPETS));
  /** @type {Language} */
  let language = "JavaScript";
  /** @type {[Language, string][]} */
  const choices = names.map((name) => [name, name]);
  const languages = segmented("Language", choices, (chosen) => write(chosen));
  const source = sourceOf(scene);
  /** @param {Language} [chosen] */
  const write = (chosen = language) => {
    language = chosen;
    languages.set(language);
    const lane = chosenLane();
    code.set(SNIPPETS[language]({ ...scene.plan.spec, ...lane.spec, ...lane.result?.spec }, source));
  };
  const href =
    source && scene.settings.data !== "file" && new URL(`../../samples/${source.file}`, import.meta.url).href;
  write();
  openDialog(
    "Export",
    el("div", { class: "row" }, el("label", { for: "exported-method" }, "Method"), method),
    ...files(scene, chosenLane),
    el(
      "div",
      { class: "row" },
      el("h3", {}, "This run as code"),
      languages.node,
      href && el("a", { href, download: true }, source.file),
    ),
    code.node,
  ).classList.add("wide");
}
