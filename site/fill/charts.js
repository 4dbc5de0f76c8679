// Chooses what the second panel shows: a series, a picture or the test, and which one.

import { byId, el, fill, segmented } from "../ui/dom.js";
import { createPictures } from "./pictures.js";
import { axisName, labelAt, layoutOf, positionOf, variableFinder } from "./places.js";
import { SeriesPlot, seriesOf } from "./series.js";
import { changeDetector, state, update } from "./state.js";
import { createTestPlot } from "./test-plot.js";
import { variableName } from "./words.js";

/** @import { FileTensor } from "../modewise.js" */
/** @import { Job, View } from "./state.js" */
/** @typedef {"series" | "picture" | "test"} Kind */

/** A longer axis gets a slider, and no menu. */
const LONGEST_MENU = 400;

/**
 * @param {FileTensor} data
 * @param {number} mode
 * @returns {{ node: HTMLElement, set: (index: number[]) => void }}
 */
function chooser(data, mode) {
  const [size, name] = [data.shape[mode], axisName(data, mode)];
  const onchange = () => update({ index: state.index.with(mode, Number(control.value)) });
  const isMenu = Boolean(data.labels?.[mode]?.length) && size <= LONGEST_MENU && mode !== data.time?.mode;
  /** @type {HTMLSelectElement | HTMLInputElement} */
  const control = isMenu
    ? el(
        "select",
        { "aria-label": name, onchange },
        ...Array.from({ length: size }, (_, value) => el("option", { value }, labelAt(data, mode, value))),
      )
    : el("input", { type: "range", "aria-label": name, max: size - 1, oninput: onchange });
  const label = el("span", { class: "hint" });
  return {
    node: el(
      "label",
      { class: "check" },
      isMenu && mode !== data.variables && el("span", { class: "hint" }, name),
      control,
      !isMenu && label,
    ),
    set(index) {
      control.value = String(index[mode]);
      label.textContent = `${name}: ${labelAt(data, mode, index[mode])}`;
    },
  };
}

/**
 * The modes that a chart holds at one index, which the user chooses.
 * @param {Job} job
 * @param {Kind} kind
 */
function heldModes(job, kind) {
  const { shape, picture } = job.data;
  const { along, plane = [] } = layoutOf(job);
  const modes = [...shape.keys()].filter((mode) => shape[mode] > 1);
  if (kind === "test") return modes.filter((mode) => mode === job.filled?.report.variablesMode);
  const free = kind === "series" ? [along] : picture ? [...plane, 2] : plane;
  return modes.filter((mode) => !free.includes(mode));
}

/** @returns {View} */
export function chartsView() {
  const charts = { series: new SeriesPlot(), picture: createPictures(), test: createTestPlot() };
  const [head, body] = [el("div", { class: "row choosers" }), el("div", { class: "chart" })];
  /** @type {Kind | undefined} */
  let wanted;
  /** @type {ReturnType<typeof chooser>[]} */
  let choosers = [];
  /** @type {[Kind, string][]} */
  const names = [
    ["picture", "Picture"],
    ["series", "Series"],
    ["test", "Test"],
  ];
  const kinds = segmented("What to show", names, (kind) => {
    wanted = kind;
    update({});
  });
  fill(byId("charts"), el("div", { class: "row" }, head, kinds.node), body);

  const [areNewFiles, areChoosersStale, isStale] = [changeDetector(), changeDetector(), changeDetector()];
  return ({ job, index }) => {
    if (!job) return;
    const { data, filled } = job;
    const { along, plane } = layoutOf(job);
    /** @type {Record<string, unknown>} */
    const offered = { picture: plane, series: along !== undefined, test: job.phase !== "no-gaps" };
    if (areNewFiles(job.request.files)) wanted = undefined;
    byId("charts").parentElement?.classList.toggle("of-picture", plane !== undefined);
    const kind = wanted && offered[wanted] ? wanted : plane ? "picture" : "series";
    for (const each of kinds.node.querySelectorAll("button")) each.hidden = !offered[each.value];
    const held = heldModes(job, kind);
    if (areChoosersStale(data, kind, held.join())) {
      choosers = held.map((mode) => chooser(data, mode));
      fill(head, ...choosers.map(({ node }) => node));
      fill(body, charts[kind].node);
      kinds.set(kind);
    }
    if (!isStale(data, job.values, kind, index, held.join())) return;
    for (const each of choosers) each.set(index);
    const variable = variableFinder(data.shape, filled?.report)(positionOf(data.shape, index));
    const name = variableName(data, filled?.report.variables[variable]);
    // In a plain table, a series is a column, and is called by its heading.
    const heading = held.length === 1 ? data.labels?.[held[0]]?.[index[held[0]]] : undefined;
    if (kind === "picture") charts.picture.show(job, plane ?? [], index);
    else if (kind === "test") charts.test.show(job, variable, name);
    else charts.series.show(seriesOf(job, along ?? 0, index, heading ?? name));
  };
}
