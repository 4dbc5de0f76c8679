// What the reader decided or offers, and the few settings that there are.

import { button, byId, el, fill } from "../ui/dom.js";
import { formatCount } from "../ui/format.js";
import { change, markMissing } from "./job.js";
import { axisName } from "./places.js";
import { changeDetector } from "./state.js";
import { formatValue } from "./words.js";

/** @import { Note } from "../modewise.js" */
/** @import { Job, View } from "./state.js" */

/** The table on show says as much, or they ask nothing of the user. */
const EVIDENT = [
  "header",
  "no-header",
  "long-table",
  "wide-table",
  "layout-offer",
  "time-column",
  "columns-left-out",
  "rows-sorted",
  "decimal-comma",
  "transparent",
];

/** @type {Record<string, (details: any) => string>} For the notes whose own words speak of options or of orders. */
const REWORDED = {
  "missing-offer": ({ count, value }) =>
    `${formatCount(count)} of the values are exactly ${formatValue(value)}. Is that a code for “not measured”?`,
  "unlisted-missing": ({ listed, entries }) =>
    `The file lists ${formatCount(listed)} of ${formatCount(entries)} values. The others count as gaps.`,
  "unlisted-zero": ({ listed, entries }) =>
    `The file lists ${formatCount(listed)} of ${formatCount(entries)} values. The others count as zeros.`,
  "mask-offer": ({ array }) => `The file also holds “${array}”. Does it mark the places that have values?`,
  "labels-matched": ({ count }) =>
    `The files were matched by their labels. ${formatCount(count)} values lie in rows or columns that their file lacks, so their fills are saved only with the intervals.`,
  "mask-applied": ({ array, count }) => `The mask “${array}” sets aside ${formatCount(count)} values.`,
  "array-taken": ({ array }) => `This is the array “${array}”. Another can be chosen under Settings.`,
};

const wordsOf = (/** @type {Note} */ note) => REWORDED[note.code]?.(note) ?? note.message;

/** @param {Note} note */
function offer(note) {
  const { label = "", options = {} } = note;
  const accept = () => (options.missing ? markMissing(options.missing) : change({ readOptions: options }));
  return el("p", { class: "notice row" }, el("span", {}, wordsOf(note)), button(label, accept, { class: "small" }));
}

/** @returns {View} */
export function offersView() {
  const changed = changeDetector();
  return ({ job }) => {
    if (!job || !changed(job.data)) return;
    const notes = job.data.noteDetails.filter(({ code }) => !EVIDENT.includes(code));
    const plain = notes.filter(({ options }) => !options).map((note) => el("li", {}, wordsOf(note)));
    fill(
      byId("offers"),
      ...notes.filter(({ options }) => options).map(offer),
      plain.length > 0 && el("ul", { class: "hint" }, ...plain),
    );
  };
}

/** @type {(label: string, control: HTMLElement, hint?: string) => HTMLElement} */
const field = (label, control, hint) =>
  el(
    "div",
    { class: "field" },
    el("label", { for: control.id }, label),
    control,
    hint && el("span", { class: "hint" }, hint),
  );

/**
 * @param {string} id
 * @param {[value: string, words: string][]} choices
 * @param {string} chosen
 * @param {(value: string) => void} onChoose
 */
function menu(id, choices, chosen, onChoose) {
  const options = choices.map(([value, words]) => el("option", { value, selected: value === chosen }, words));
  /** @type {HTMLSelectElement} */
  const select = el("select", { id, onchange: () => onChoose(select.value) }, ...options);
  return select;
}

/** @param {Job} job */
function arrayField({ data: { arrays, name } }) {
  const choices = arrays.map(({ name }) => /** @type {[string, string]} */ ([name, name]));
  if (!arrays.some((each) => each.name === name)) choices.unshift([name, "All together"]);
  const choose = (/** @type {string} */ chosen) =>
    change({ readOptions: arrays.find((each) => each.name === chosen)?.options });
  return field(arrays[0].shape ? "Array" : "Sheet", menu("array", choices, name, choose));
}

/**
 * @param {Job} job
 * @param {"variables" | "timeMode"} option
 * @param {string} none
 */
function axisMenu({ data, request }, option, none) {
  const axes = data.shape.map(
    (size, mode) => /** @type {[string, string]} */ ([String(mode), `${axisName(data, mode)} (${size})`]),
  );
  const choose = (/** @type {string} */ value) =>
    change({ fillOptions: { [option]: value || undefined, bounds: undefined } });
  return menu(option, [["", "Automatic"], ...axes, ["none", none]], String(request.fillOptions[option] ?? ""), choose);
}

/** @param {Job} job */
function missingField({ request }) {
  const onchange = () => {
    const codes = input.value
      .replaceAll("−", "-")
      .split(/;|,(?!\d)/)
      .map((code) => code.trim())
      .filter(Boolean);
    change({ readOptions: { missing: codes.map((code) => (Number.isFinite(Number(code)) ? Number(code) : code)) } });
  };
  /** @type {HTMLInputElement} */
  const input = el("input", {
    id: "missing",
    type: "text",
    value: request.readOptions.missing?.join("; "),
    placeholder: "-999; n.d.",
    onchange,
  });
  return field("Codes that mean “missing”", input, "Put a semicolon between them.");
}

/** @param {Job} job */
function longestGapField({ request }) {
  const onchange = () =>
    input.reportValidity() && change({ fillOptions: { maxGap: input.valueAsNumber || undefined } });
  /** @type {HTMLInputElement} */
  const input = el("input", {
    id: "max-gap",
    type: "number",
    min: 1,
    value: request.fillOptions.maxGap,
    placeholder: "any",
    onchange,
  });
  return field("Longest run of gaps to fill", input, "Longer runs along time stay empty.");
}

/** @param {Job} job */
export function settingsOf(job) {
  const { picture, arrays, table } = job.data;
  if (picture) return [];
  return [
    arrays.length > 1 && arrayField(job),
    missingField(job),
    longestGapField(job),
    !table && field("Axis of time", axisMenu(job, "timeMode", "None")),
    field(
      "Axis of variables",
      axisMenu(job, "variables", "None: all in one unit"),
      "Each variable is judged in its own units.",
    ),
  ];
}
