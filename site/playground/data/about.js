// What is known about the data in use, and the ways to read it otherwise.

import { handOver } from "../../shared/files/hand-over.js";
import { SAMPLES } from "../../shared/samples.js";
import { READ_SETTINGS } from "../../shared/settings/data.js";
import { SETTINGS, textOf } from "../../shared/settings/table.js";
import { button, byId, el, fill, openDialog, whenChanged } from "../../ui/dom.js";
import { formatCount, formatPercent, formatShape } from "../../ui/format.js";
import { notesOf, sketchIn, tensorIn } from "../scene.js";
import { dropOf } from "../sources.js";
import { isConcealed } from "../views/layout.js";
import { readAgain } from "./open.js";
import { originalOf } from "./pixels.js";
import { readOptionsOf } from "./read.js";
import { describeSketch } from "./sketch-view.js";

/** @import { FileTensor } from "../../modewise.js" */
/** @import { Settings } from "../../shared/settings/table.js" */
/** @import { State, View } from "../state.js" */

/** Notes longer than this in all go behind a button. */
const NOTE_LETTERS = 400;

/** @param {State} state */
function describe(state) {
  const { settings, data } = state;
  const sketch = sketchIn(data);
  if (!data) return [];
  const sample = settings.data === "kinetic" || settings.data === "il2" ? SAMPLES[settings.data] : undefined;
  const name = [settings.data === "film" ? "A generated film, with noise:" : settings.file, tensorIn(data)?.name]
    .filter(Boolean)
    .join(": ");
  const lines = [
    sample
      ? el("p", { class: "credit" }, el("b", {}, `${sample.title}. `), `${sample.credit} ${sample.licence}`)
      : el("p", {}, el("b", {}, name), ` ${formatShape(data.shape)}`),
  ];
  if (sketch) {
    lines.push(...describeSketch(state, sketch));
  } else if ("bundle" in data) {
    const curve = data.hasTruth ? "" : " It holds no truth, so the curve is the residual.";
    lines.push(el("p", {}, `A bundle of ${formatCount(data.measurements)} measurements.${curve}`));
  } else if (data.missing > 0 && !originalOf(data)) {
    const count = `${formatCount(data.missing)} (${formatPercent(data.missing / data.data.length)})`;
    lines.push(el("p", {}, `Entries missing: ${count}. The methods measure the known ones.`));
    const files = dropOf(settings)?.files;
    if (files && !isConcealed("export", settings)) {
      const go = button("Fill its gaps", () => handOver(files, readOptionsOf(settings)), { class: "small primary" });
      const offer = el(
        "p",
        {},
        "The Fill page gives you this file back with its gaps filled, and says how far to trust them.",
      );
      lines.push(el("div", { class: "offer", "data-part": "export" }, offer, go));
    }
  }
  return lines;
}

/** @param {string[]} notes */
function notesOn(notes) {
  const paragraphs = () => notes.map((note) => el("p", {}, note));
  if (notes.length === 1 || notes.join().length < NOTE_LETTERS) return paragraphs();
  const all = button(`All ${notes.length} notes`, () => openDialog("Notes", ...paragraphs()), { class: "small" });
  return [...paragraphs().slice(0, 1), all];
}

/** @param {FileTensor} tensor */
function arrayMenu({ arrays, name }) {
  const options = arrays.map((each) =>
    el("option", { selected: each.name === name }, each.name, each.shape && ` (${formatShape(each.shape)})`),
  );
  const menu = el("select", { id: "setting-array" }, ...options);
  const shown = menu.selectedIndex;
  menu.addEventListener("change", () => {
    readAgain(arrays[menu.selectedIndex]?.options ?? {});
    // It moves only once that array has opened.
    menu.selectedIndex = shown;
  });
  const label = el("label", { for: menu.id }, arrays[0]?.options.sheet === undefined ? "array" : "sheet");
  return el("div", { class: "field" }, label, menu);
}

/**
 * What the reader suggests, but will not assume.
 * @param {FileTensor} tensor
 */
function offersOn({ noteDetails }) {
  return noteDetails.flatMap(({ code, message, label, options }) => {
    if (!options) return [];
    // Text among the values is completed here like any gap, so there is nothing to take up.
    const accept = code !== "text-left" && button(label, () => readAgain(options), { class: "small" });
    return [el("div", { class: "offer", "data-code": code }, el("p", {}, message), accept)];
  });
}

/**
 * The answers and the offers that were taken, each with the way back.
 * @param {Settings} settings
 */
function answersIn(settings) {
  const keys = /** @type {const} */ (["layout", "values", "unlisted", "missing", "mask", "decimal", "dates"]);
  return keys.flatMap((key) => {
    if (settings[key] === undefined) return [];
    const { label } = SETTINGS[key];
    const undo = button("Undo", () => readAgain({ [key]: undefined }), {
      class: "small quiet",
      "aria-label": `Undo ${label}`,
    });
    return [el("div", { class: "answered" }, el("span", {}, `${label}: `, el("b", {}, textOf(settings, key))), undo)];
  });
}

/** @param {Settings} settings */
function codesField(settings) {
  const { type } = READ_SETTINGS.missing;
  const fault = el("p", { class: "field-error", role: "alert" });
  const input = el("input", { type: "text", id: "setting-missing", value: textOf(settings, "missing") });
  input.placeholder = "0, -9999";
  input.addEventListener("change", () => {
    const missing = /** @type {number[] | undefined} */ (type.parse(input.value));
    const readable = missing !== undefined || input.value.trim() === "";
    fault.textContent = readable ? "" : `This must be ${type.expected}.`;
    if (readable) readAgain({ missing });
  });
  const label = el("label", { for: input.id }, "values that mean “not measured”");
  return el(
    "details",
    {},
    el("summary", {}, "Mark values as missing"),
    el("div", { class: "field" }, label, input, fault),
  );
}

/** @returns {View} */
export function aboutView() {
  const [summary, reading, notes] = [el("div"), el("div", { class: "reading" }), el("div")];
  fill(byId("about"), summary, reading, notes);
  /** @type {State["data"] | undefined} */
  let described;
  const notesChanged = whenChanged();
  return (state) => {
    const { settings, data } = state;
    const tensor = tensorIn(data);
    const own = settings.data === "file" && tensor && !isConcealed("file", settings) ? tensor : null;
    reading.hidden = !own;
    if (data !== described) {
      described = data;
      const focused = reading.contains(document.activeElement) && document.activeElement?.id;
      fill(summary, ...describe(state));
      if (tensor) {
        const menu = tensor.arrays.length > 1 && arrayMenu(tensor);
        fill(reading, menu, ...offersOn(tensor), ...answersIn(settings), !tensor.picture && codesField(settings));
      }
      if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    }
    const offered = own?.noteDetails.filter(({ options }) => options).map(({ message }) => message) ?? [];
    const others = notesOf(state).filter((note) => !offered.includes(note));
    notesChanged(others, () => fill(notes, ...notesOn(others)));
  };
}
