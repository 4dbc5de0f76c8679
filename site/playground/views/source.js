// The choice of tensor.

import { chooseFile } from "../../shared/files/accept.js";
import { SETTINGS, textOf } from "../../shared/settings/table.js";
import { button, el, segmented, whenChanged } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { begin } from "../actions.js";
import { OPENINGS, PRESETS } from "../presets.js";
import { notesOf } from "../scene.js";
import { opening, usesData } from "../sources.js";
import { state as live } from "../state.js";

/** @import { Key, Source } from "../../shared/settings/table.js" */

const PRIVACY = "Or drop files. Nothing leaves your machine.";

/** @type {Key[]} */
const PRESET_KEYS = ["data", "shape", "rank", "ensemble", "m", "p"];

/** @returns {import("./fields.js").Control} */
export function sourceControl() {
  const built = /** @type {[Source, string][]} */ (Object.entries(SETTINGS.data.type.options ?? {}));
  const sources = segmented(
    "Tensor",
    built.filter(([source]) => source !== "file" && source !== "film"),
    (data) => data === (live.settings.data ?? "picture") || begin({ data, own: live.settings.own, ...OPENINGS[data] }),
  );
  sources.node.dataset.part = "data";
  const options = PRESETS.map(({ label }, value) => el("option", { value }, label));
  const presets = el(
    "select",
    { "aria-label": "Large presets", "data-part": "presets" },
    el("option", { value: -1, hidden: true }, "Large presets"),
    ...options,
  );
  presets.addEventListener("change", () =>
    begin({ ...PRESETS[Number(presets.value)]?.settings, own: live.settings.own }),
  );
  const open = button([icon("file"), "Open a file"], chooseFile, { "data-part": "file" });
  const privacy = el("p", { class: "hint", "data-part": "file" }, PRIVACY);
  // data/about.js fills the first for a sample or a file.
  const [about, notes] = [el("div", { id: "about" }), el("div")];
  const [sourceChanged, notesChanged] = [whenChanged(), whenChanged()];
  return {
    node: el(
      "div",
      { class: "source" },
      sources.node,
      el("div", { class: "pair" }, open, presets),
      privacy,
      el("div", { class: "about" }, about, notes),
    ),
    render(state) {
      const { settings } = state;
      sourceChanged(settings, () => {
        sources.set(settings.data ?? "picture");
        const same = (/** @type {(typeof PRESETS)[number]} */ preset) =>
          PRESET_KEYS.every((key) => textOf(preset.settings, key) === textOf(settings, key));
        presets.value = String(PRESETS.findIndex(same));
      });
      // On a phone the race, which tells of waits, is out of sight from here.
      const hint = opening.cancel && state.checking ? `${state.checking}…` : PRIVACY;
      if (privacy.textContent !== hint) privacy.textContent = hint;
      about.hidden = !usesData(settings);
      const planned = usesData(settings) ? [] : notesOf(state);
      notesChanged(planned, () => notes.replaceChildren(...planned.map((note) => el("p", {}, note))));
    },
  };
}
