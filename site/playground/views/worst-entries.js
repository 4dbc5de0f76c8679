// The known entries that a poor fit misses most.

import { button, el, openDialog } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { change } from "../actions.js";
import { labelAt, modeNames } from "../data/place.js";
import { state } from "../state.js";

/** @param {import("../state.js").Lane} lane */
export function showMisses({ id, label, result }) {
  const { scene } = state;
  if (!scene || !result) return;
  const rows = result.misses.map(({ index, value, fitted }) => {
    const texts = [
      ...index.map((at, mode) => labelAt(scene, mode, at)),
      formatNumber(value, 4),
      formatNumber(fitted, 4),
    ];
    const look = () => {
      dialog.close();
      change({ at: index.map((at) => at + 1), show: id });
    };
    const cells = [...texts, button("Show", look, { class: "small" })];
    return el("tr", {}, ...cells.map((content) => el("td", {}, content)));
  });
  const heads = [...modeNames(scene), "value", "fitted", "slice"].map((text) => el("th", { scope: "col" }, text));
  const table = el("table", { class: "misses" }, el("thead", {}, el("tr", {}, ...heads)), el("tbody", {}, ...rows));
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(
    "Largest misses",
    el("p", {}, `${label} is furthest from these entries. A few that stand far out may be mistakes in the data.`),
    el("div", { class: "scroll" }, table),
  );
}
