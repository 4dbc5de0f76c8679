// A row for each variable: its gaps, how far to trust their fills, and its limits.

import { button, byId, el, fill, openDialog } from "../ui/dom.js";
import { formatCount } from "../ui/format.js";
import { change } from "./job.js";
import { positionOf, tellingIndex, variableFinder } from "./places.js";
import { changeDetector, update } from "./state.js";
import { formatError, formatValue, gapsAmong, variableName } from "./words.js";

/** @import { Bounds, FilledVariable } from "../modewise.js" */
/** @import { Job, View } from "./state.js" */

/** Beyond this many, the variables that need attention come first, and the report has the rest. */
const MOST_ROWS = 200;
const PLAIN_GUESSES = { mean: "the average", lines: "straight lines" };

/** @param {Bounds} bounds */
function boundsText({ min, max }) {
  if (min === undefined) return max === undefined ? "Set" : `≤ ${formatValue(max)}`;
  return max === undefined ? `≥ ${formatValue(min)}` : `${formatValue(min)} to ${formatValue(max)}`;
}

/**
 * @param {string} name
 * @param {Bounds} bounds
 * @param {(bounds: Bounds) => void} onSet
 */
function askForBounds(name, bounds, onSet) {
  const [least, most] = [bounds.min, bounds.max].map((value) => el("input", { type: "number", step: "any", value }));
  least.addEventListener("input", () => most.setAttribute("min", least.value));
  most.min = least.value;
  const onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    dialog.close();
    const [min, max] = [least, most].map((input) => (input.value === "" ? undefined : input.valueAsNumber));
    onSet({ min, max });
  };
  const dialog = openDialog(
    `Limits for ${name}`,
    el(
      "p",
      {},
      "Fills will keep within these, and known values stay as they are. With no lower limit, a variable that is never negative gets no negative fill.",
    ),
    el(
      "form",
      { class: "row fields", onsubmit },
      el("label", { class: "field" }, "At least", least),
      el("label", { class: "field" }, "At most", most),
      el("button", { class: "primary" }, "Fill again"),
    ),
  );
  least.focus();
}

/**
 * @param {Job} job
 * @param {FilledVariable} variable
 * @param {number} index
 */
function rowsFor(job, variable, index) {
  const { data, request, filled } = job;
  const variableAt = variableFinder(data.shape, filled?.report);
  const plot = () => update({ index: tellingIndex(job, (start) => variableAt(start) === index) });
  const name = variableName(data, variable);
  const all = request.fillOptions.bounds;
  const bounds = new Map(Object.entries(all ?? {})).get(variable.name) ?? {};
  const setBounds = (/** @type {Bounds} */ set) =>
    change({ fillOptions: { bounds: { ...all, [variable.name]: set } } });
  const limits = button(boundsText(bounds), () => askForBounds(name, bounds, setBounds), {
    class: "small quiet",
    "aria-label": `${boundsText(bounds)}: limits for ${name}`,
  });
  const count = (/** @type {number} */ entries) => formatCount(gapsAmong(data, entries));
  const warned = variable.filled > 0 && !variable.trusted;
  const plain = variable.baseline !== null && el("span", { class: "hint" }, PLAIN_GUESSES[variable.baselineGuess]);
  return el(
    "tbody",
    { class: warned && "warned", "data-variable": index },
    el(
      "tr",
      {},
      el("th", { scope: "row" }, button(name, plot, { class: "name", title: "Show it in the plot" })),
      el(
        "td",
        { class: "count" },
        variable.filled < variable.gaps && `${count(variable.filled)} of `,
        count(variable.gaps),
      ),
      el("td", { class: "error" }, formatError(data, variable.rmse)),
      el("td", {}, formatError(data, variable.baseline), plain),
      !data.picture && el("td", {}, limits),
    ),
    warned &&
      el("tr", {}, el("td", { colspan: 5, class: "warning" }, el("b", {}, "Not to be trusted. "), variable.warning)),
  );
}

/** @param {Job} job */
function content(job) {
  const variables = job.filled?.report.variables;
  if (!variables)
    return [el("p", { class: "hint" }, "The expected errors appear here once the fills have been tested.")];
  const listed = [...variables.entries()];
  const need = (/** @type {FilledVariable} */ { filled, trusted }) => (filled === 0 ? 0 : trusted ? 1 : 2);
  if (listed.length > MOST_ROWS) listed.sort(([, a], [, b]) => need(b) - need(a));
  const heads = ["Variable", "Filled", "Expected error", "Plain guess", !job.data.picture && "Limits"];
  const table = el(
    "table",
    {},
    el("thead", {}, el("tr", {}, ...heads.map((head) => head && el("th", { scope: "col" }, head)))),
    ...listed.slice(0, MOST_ROWS).map(([index, variable]) => rowsFor(job, variable, index)),
  );
  const more = listed.length > MOST_ROWS ? ` The report lists all ${formatCount(listed.length)} variables.` : "";
  const basis = `A typical fill is off by this much (root mean square). To find that out, ${formatCount(job.filled?.report.heldOut ?? 0)} known values were hidden and then filled. The test cannot tell if values are missing because they were unusual.`;
  return [el("div", { class: "scroll" }, table), el("p", { class: "hint" }, basis, more)];
}

/** @returns {View} */
export function variablesView() {
  const changed = changeDetector();
  const panel = byId("variables");
  return ({ job, index }) => {
    if (!job) return;
    panel.hidden = job.phase === "no-gaps";
    if (changed(job.filled, job.phase)) fill(panel, el("h2", {}, "How good are the fills?"), ...content(job));
    const shown = variableFinder(job.data.shape, job.filled?.report)(positionOf(job.data.shape, index));
    const groups = panel.querySelectorAll("tbody");
    for (const rows of groups)
      rows.classList.toggle("chosen", groups.length > 1 && rows.dataset.variable === String(shown));
  };
}
