// The choice of tensor, and what is known about the data in use.

import { button, el, fill, openDialog, segmented, whenChanged } from "../../ui/dom.js";
import { formatCount, formatShape } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";
import { begin } from "../actions.js";
import { chooseFile } from "../files.js";
import { PRESETS } from "../presets.js";
import { SAMPLES } from "../samples.js";
import { notesOf, tensorIn } from "../scene.js";
import { SETTINGS, textOf } from "../settings.js";
import { state as live } from "../state.js";

/** @import { Key, Source } from "../settings.js" */
/** @import { State } from "../state.js" */

/** @type {Key[]} */
const PRESET_KEYS = ["data", "shape", "rank", "ensemble", "m", "p"];

/** @param {import("../samples.js").Sample} sample */
function credit({ title, credit: citation, licence }) {
  return el("p", { class: "credit" }, el("b", {}, `${title}. `), `${citation} ${licence}`);
}

/** @param {State} state */
function describe({ settings, data }) {
  if (!data) return [];
  const sample = settings.data === "kinetic" || settings.data === "il2" ? SAMPLES[settings.data] : undefined;
  const name = [settings.file, "name" in data && data.name].filter(Boolean).join(": ");
  const lines = [sample ? credit(sample) : el("p", {}, el("b", {}, name), ` ${formatShape(data.shape)}`)];
  if ("bundle" in data) {
    const curve = data.hasTruth ? "" : " It holds no truth, so the curve is the residual.";
    lines.push(el("p", {}, `A bundle of ${formatCount(data.measurements)} measurements.${curve}`));
  } else if (data.missing > 0) {
    const why = "A measurement would mix them in, so the tensor is completed from p of its known entries instead.";
    lines.push(el("p", {}, `Entries missing: ${formatCount(data.missing)}. ${why}`));
  }
  return lines;
}

/**
 * What the reader and the planner decided: in place if it is short, and otherwise behind a button.
 * @param {string[]} notes
 */
function notesOn(notes) {
  const paragraphs = () => notes.map((note) => el("p", {}, note));
  if (notes.join().length < 400) return paragraphs();
  const all = button(`All ${notes.length} notes`, () => openDialog("Notes", ...paragraphs()), { class: "small" });
  return [...paragraphs().slice(0, 1), all];
}

/** @returns {import("./fields.js").Control} */
export function sourceControl() {
  const built = /** @type {[Source, string][]} */ (Object.entries(SETTINGS.data.type.options ?? {}));
  const sources = segmented(
    "Tensor",
    built.filter(([source]) => source !== "file"),
    (data) => data === (live.settings.data ?? "picture") || begin({ data }),
  );
  sources.node.dataset.part = "data";
  const options = PRESETS.map(({ label }, value) => el("option", { value }, label));
  const presets = el(
    "select",
    { "aria-label": "Large presets", "data-part": "presets" },
    el("option", { value: -1, hidden: true }, "Large presets"),
    ...options,
  );
  presets.addEventListener("change", () => begin(PRESETS[Number(presets.value)]?.settings ?? {}));
  const open = button([icon("file"), "Open a file"], chooseFile, { "data-part": "file" });
  const privacy = el("p", { class: "hint", "data-part": "file" }, "Or drop one. Nothing leaves your machine.");
  const about = el("div", { class: "about" });
  const [sourceChanged, aboutChanged] = [whenChanged(), whenChanged()];
  return {
    node: el("div", { class: "source" }, sources.node, el("div", { class: "pair" }, open, presets), privacy, about),
    render(state) {
      const { settings, data } = state;
      sourceChanged(settings, () => {
        sources.set(settings.data ?? "picture");
        const same = (/** @type {(typeof PRESETS)[number]} */ preset) =>
          PRESET_KEYS.every((key) => textOf(preset.settings, key) === textOf(settings, key));
        presets.value = String(PRESETS.findIndex(same));
      });
      const notes = notesOf(state);
      aboutChanged([settings.data, settings.file, settings.array, data?.shape, tensorIn(data)?.missing, notes], () =>
        fill(about, ...describe(state), ...notesOn(notes)),
      );
    },
  };
}
