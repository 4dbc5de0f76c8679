// Taking a run away: as files, or as a program. The dialog follows the scene on show.

import { button, el, fill, openDialog, whenChanged } from "../../ui/dom.js";
import { download } from "../../ui/download.js";
import { formatBytes, formatShape, messageOf } from "../../ui/format.js";
import { change } from "../actions.js";
import { asHomework, isHomework } from "../homework.js";
import { refusedSettings, shownLane, sketchIn, tensorIn } from "../scene.js";
import { comingRace, currentRace } from "../session.js";
import { readySolver } from "../solver.js";
import { addViews, state } from "../state.js";
import { codeSection } from "./code.js";
import { stemOf } from "./names.js";
import { isPicture } from "./place.js";
import { sliceSvg } from "./slice-svg.js";

/** @import { Result, Solver } from "../../modewise.js" */
/** @import { Child } from "../../ui/dom.js" */
/** @import { Lane, Scene, View } from "../state.js" */
/** @typedef {(lane: Lane) => string} Kind The part of a file's name that says what it holds. */

const GONE = "This run is no longer in the solver. Press Run, then export it.";

/** @type {View | undefined} That of the dialog, while it is open. */
let follow;
addViews((now) => follow?.(now));

/**
 * A titled row of buttons, with its own line for what became of the last one pressed.
 * @param {string} title
 * @param {string} hint
 * @param {Child[]} controls
 */
function section(title, hint, ...controls) {
  const row = el("div", { class: "row" }, ...controls, el("span", { class: "hint", role: "status" }));
  return el("div", { class: "export-section" }, el("h3", {}, title), row, hint && el("p", { class: "hint" }, hint));
}

/**
 * @param {string} label
 * @param {() => Promise<[name: string, content: Uint8Array]>} make
 */
function saver(label, make, primary = false) {
  const save = async () => {
    const status = node.parentElement?.querySelector("[role=status]") ?? el("span");
    status.className = "hint";
    status.textContent = "Writing…";
    try {
      const [name, content] = await make();
      download(name, content);
      status.textContent = `${name}, ${formatBytes(content.length)}.`;
    } catch (error) {
      status.className = "field-error";
      status.textContent = messageOf(error);
    }
  };
  /** @type {HTMLElement} */
  const node = button(label, save, { class: primary && "primary" });
  return node;
}

/**
 * @param {Scene} scene
 * @param {string} kind
 * @param {string} format
 * @param {boolean} finished
 */
function fileName(scene, kind, format, finished) {
  return `${stemOf(scene)}-${kind}${finished ? "" : "-unfinished"}.${format}`;
}

/**
 * @param {Scene} scene
 * @param {() => Lane} chosenLane
 */
function resultSections(scene, chosenLane) {
  const tensor = tensorIn(scene.data);
  /** @type {(label: string, kind: Kind, format: string, write: (solver: Solver, result: Result) => Promise<Uint8Array>, primary?: boolean) => HTMLElement} */
  const resultSaver = (label, kind, format, write, primary) => {
    /** @returns {Promise<[string, Uint8Array]>} */
    const make = async () => {
      const lane = chosenLane();
      const result = lane.result ?? (await currentRace()?.resultOf(lane));
      if (!result) throw new Error(lane.refusal?.message ?? GONE);
      const name = fileName(scene, kind(lane), format, result.status !== "cancelled");
      return [name, await write(await readySolver(), result)];
    };
    return saver(label, make, primary);
  };
  const full = el("input", { type: "checkbox" });
  /** @type {(label: string, kind: Kind, format: "npz" | "mat" | "csv") => HTMLElement} */
  const fitted = (label, kind, format) =>
    resultSaver(label, kind, format, (solver, result) =>
      solver.exportResult(result, format, { data: tensor, full: full.checked && format !== "csv" }),
    );

  const animated = (scene.plan.spec.shape[3] ?? 1) > 1;
  const pictureFormat = animated ? "gif" : "png";
  /** @type {(solver: Solver, result: Result) => Promise<Uint8Array>} */
  const picture = (solver, result) =>
    tensor?.missing
      ? solver.exportFilled(result, tensor, pictureFormat)
      : solver.exportResult(result, pictureFormat, { data: tensor });
  return [
    isPicture(scene) &&
      section(
        "The recovered picture",
        tensor?.missing ? "The pixels that were seen are as they were." : "",
        resultSaver(animated ? "Animation (.gif)" : "Picture (.png)", () => "recovered", pictureFormat, picture, true),
      ),
    section(
      tensor?.labels ? "The core and the factors, with your labels" : "The core and the factors",
      "",
      fitted("Result for Python (.npz)", ({ id }) => id, "npz"),
      fitted("Result for MATLAB (.mat)", ({ id }) => id, "mat"),
      el("label", { class: "check" }, full, `with the full tensor (${formatBytes(8 * scene.plan.entries)})`),
    ),
    section(
      "Curves and plots",
      "",
      fitted("Trace (.csv)", ({ id }) => `${id}-trace`, "csv"),
      sliceSaver(scene),
      ...plotSavers(),
    ),
  ];
}

/** @param {Scene} scene */
function sliceSaver(scene) {
  return saver("The slice on show (.svg)", async () => {
    const [lane, { place }] = [shownLane(scene, state.settings), scene.slices];
    if (!lane || !place) throw new Error(GONE);
    const content = new TextEncoder().encode(sliceSvg(scene, lane, place, state.settings));
    return [fileName(scene, "slice", "svg", lane.result !== null), content];
  });
}

/** Each plot saves itself, from the tools in its panel's heading. */
function plotSavers() {
  return Array.from(document.querySelectorAll(".panel")).flatMap((panel) => {
    const tool = panel.querySelector("[data-action=saveSvg]");
    return tool instanceof HTMLElement && tool.offsetParent
      ? [button(`${panel.getAttribute("aria-label")} (.svg)`, () => tool.click())]
      : [];
  });
}

/** @param {Scene["settings"]} settings */
function homeworkHint(settings) {
  if (!isHomework(settings)) {
    const robot = settings.data === "picture" ? ", with a random tensor for the robot, which anyone can draw" : "";
    return `For homework, leave the truth out. The problem is then drawn again from a secret seed${robot}.`;
  }
  const sample = settings.data === "kinetic" || settings.data === "il2";
  return (
    "This problem has a secret seed. Keep the page’s address, and do not share it. " +
    `Open it and drop the students’ results on it, to score them.${sample ? " Take care: anyone can download this sample." : ""}`
  );
}

/**
 * @param {Scene} scene
 * @param {() => Lane} chosenLane
 */
function problemSection(scene, chosenLane) {
  const isSecret = isHomework(scene.settings);
  const hideTruth = () => blind.checked && !isSecret && change(asHomework(scene));
  /** @type {HTMLInputElement} */
  const blind = el("input", { type: "checkbox", checked: isSecret, onchange: hideTruth });
  const save = saver(`Problem as a ${sketchIn(scene.data) ? "sketch" : "measurement bundle"} (.npz)`, async () => {
    const race = await comingRace();
    if (!race || state.refusal) throw new Error(state.refusal?.message ?? GONE);
    const name = fileName(state.scene ?? scene, blind.checked ? "problem-no-truth" : "problem", "npz", true);
    return [name, await race.problem.exportBundle({ truth: !blind.checked, spec: chosenLane().spec })];
  });
  const hint = homeworkHint(scene.settings);
  const missing = tensorIn(scene.data)?.missing ?? 0;
  // Where there are gaps, only known entries that the solver was not given can score a result.
  const canScore = scene.hasTruth && (missing === 0 || scene.plan.measurements + missing < scene.plan.entries);
  const choice = canScore && el("label", { class: "check" }, blind, "without its truth");
  return section("The problem", canScore ? hint : "", save, choice);
}

/**
 * What someone who takes this run away should know about it.
 * @param {Lane} lane
 */
function cautionOn({ label, result, current, refusal }) {
  if (refusal) return `${label} could not start: ${refusal.message}`;
  if (result) return result.verdict.success ? "" : `Take care. ${label}: ${result.verdict.message}.`;
  return `This run has not finished. Its files hold iteration ${current?.iteration ?? 0}, and are named “unfinished”.`;
}

/**
 * @param {Scene} scene
 * @param {Lane} shown
 * @returns {{ nodes: Child[], render: () => void }}
 */
function contentFor(scene, shown) {
  const { settings, plan, lanes } = scene;
  const options = lanes.map((lane) => el("option", { value: lane.id, selected: lane === shown }, lane.label));
  const method = el("select", { id: "exported-method", onchange: render }, ...options);
  const chosenLane = () => lanes[method.selectedIndex] ?? shown;
  const caution = el("p", { class: "notice caution" });
  const code = codeSection(scene);
  const changed = whenChanged();
  function render() {
    const lane = chosenLane();
    const refused = refusedSettings(state);
    caution.textContent = `${refused && `This is the run on show, without ${refused}. `}${cautionOn(lane)}`;
    caution.hidden = caution.textContent === "";
    const finished = lane.result !== null;
    changed([lane.id, finished], () => code.show(lane, (kind, format) => fileName(scene, kind, format, finished)));
  }
  const subject = el(
    "span",
    { class: "subject" },
    el("b", {}, settings.file ?? stemOf(scene)),
    ` ${formatShape(plan.spec.shape)}`,
  );
  const head = el("div", { class: "row" }, subject, el("label", { for: method.id }, "Method"), method);
  const sections = [...resultSections(scene, chosenLane), problemSection(scene, chosenLane)];
  return { nodes: [head, caution, ...sections, code.node], render };
}

export function openExports() {
  if (document.querySelector("dialog.exports[open]")) return;
  const body = el("div", { class: "stack" });
  /** @type {Scene | null | undefined} */
  let shownScene;
  /** @type {string | undefined} The method that was chosen here stays chosen when the problem is drawn again. */
  let show;
  let render = () => {};
  /** @type {View} */
  const view = ({ scene: last, settings, drawing }) => {
    const scene = drawing ? null : last;
    if (scene !== shownScene) {
      shownScene = scene;
      show = body.querySelector("select")?.value ?? show;
      const lane = scene && shownLane(scene, { show: show ?? settings.show });
      const content = scene && lane && contentFor(scene, lane);
      render = content?.render ?? (() => {});
      fill(
        body,
        ...(content?.nodes ?? [el("p", {}, drawing ? "Drawing the problem…" : "There is no run to export yet.")]),
      );
    }
    render();
  };
  follow = view;
  view(state);
  const dialog = openDialog("Export", body);
  dialog.classList.add("wide", "exports");
  dialog.addEventListener("close", () => {
    if (follow === view) follow = undefined;
  });
}
