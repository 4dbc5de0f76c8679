// The user's own table as it was understood: each column's role above it, the gaps marked, and the fills written in.

import { button, byId, el, fill, openDialog } from "../ui/dom.js";
import { formatCount } from "../ui/format.js";
import { change, markMissing } from "./job.js";
import { indexOf, positionOf } from "./places.js";
import { changeDetector, update } from "./state.js";
import { formatFill, formatValue, roundFill } from "./words.js";

/** @import { TableView } from "../modewise.js" */
/** @import { Job, View } from "./state.js" */
/** @typedef {TableView["rows"][number]} Row */

const MOST_COLUMNS = 300;
const ROLES = { time: "Time", label: "Label", value: "Values", carried: "Leave alone" };

/**
 * @param {TableView} table
 * @param {number} column
 * @param {string} role
 */
function setRole({ columns }, column, role) {
  const counts = new Map();
  for (const { name } of columns) counts.set(name, (counts.get(name) ?? 0) + 1);
  const having = (/** @type {string} */ wanted) =>
    columns.flatMap((each, i) =>
      (i === column ? role : each.role) !== wanted ? [] : counts.get(each.name) === 1 ? each.name : i + 1,
    );
  change({ readOptions: { labels: having("label"), time: having("time"), values: having("value") } });
}

/**
 * @param {Job} job
 * @param {Row} row
 */
function askAboutRow({ data, request }, { line, kind }) {
  const headers = data.table?.rows.filter((row) => row.kind === "header").map((row) => row.line) ?? [];
  const { skip, keep } = request.readOptions;
  const choose = (/** @type {Row["kind"]} */ wanted) => {
    const amended = (/** @type {number[]} */ lines = [], /** @type {string} */ own) =>
      [...lines.filter((each) => each !== line), ...(wanted === own ? [line] : [])].sort((a, b) => a - b);
    dialog.close();
    change({
      readOptions: { header: amended(headers, "header"), skip: amended(skip, "other"), keep: amended(keep, "data") },
    });
  };
  const kinds = /** @type {const} */ ([
    ["data", "Data"],
    ["header", "Headings"],
    ["other", "Other text, to leave alone"],
  ]);
  const buttons = kinds.map(([each, words]) =>
    button(words, () => choose(each), { "aria-pressed": String(each === kind) }),
  );
  const dialog = openDialog(`What does line ${line} hold?`, el("div", { class: "row" }, ...buttons));
}

/**
 * @param {Job} job
 * @param {Row} row
 * @param {number} column
 */
function askAboutCell({ data }, row, column) {
  const [text, value] = [row.cells[column].trim(), data.data[row.entries[column]]];
  const isText = row.left.includes(column);
  const mark = () => {
    dialog.close();
    markMissing([isText ? text : value]);
  };
  const dialog = openDialog(
    `Does ${text} stand for a missing value?`,
    el(
      "p",
      {},
      isText
        ? "It is no number, so it is left as it is."
        : "Loggers often write a code, such as −999 or 0, where they have no reading.",
    ),
    el("div", { class: "row" }, button(`Treat every ${text} as a gap, and fill it`, mark, { class: "primary" })),
  );
}

/**
 * @param {Job} job
 * @param {TableView} table
 */
function build(job, table) {
  const columns = table.columns.slice(0, MOST_COLUMNS);
  /** @type {{ cell: HTMLElement, entry: number, text: string, line: number, column: number }[]} The cells that the results change. */
  const live = [];
  const heads = columns.map(({ name, role }, column) => {
    const options = Object.entries(ROLES).map(([value, words]) =>
      el("option", { value, selected: value === role }, words),
    );
    const onchange = () => setRole(table, column, select.value);
    /** @type {HTMLSelectElement} */
    const select = el("select", { id: `role-${column}`, "aria-label": `Role of ${name}`, onchange }, ...options);
    return el("td", { class: role }, select);
  });
  const rowOf = (/** @type {Row} */ row) => {
    const isTitle = row.kind === "other" && row.cells.slice(1).every((text) => !text);
    const cells = (isTitle ? columns.slice(0, 1) : columns).map(({ role }, column) => {
      const [text = "", entry] = [row.cells[column], row.entries[column]];
      const cell = el(
        row.kind === "header" && text ? "th" : "td",
        isTitle ? { colspan: columns.length } : { class: role },
        text,
      );
      if (row.left.includes(column)) cell.classList.add("as-it-is");
      else if (entry >= 0) live.push({ cell, entry, text, line: row.line, column });
      return cell;
    });
    const line = button(String(row.line), () => askAboutRow(job, row), {
      tabindex: row.kind === "data" && row !== firstData ? -1 : 0,
      "aria-label": `Line ${row.line}`,
    });
    const onclick = (/** @type {MouseEvent} */ { target }) => {
      const column = cells.indexOf(/** @type {HTMLTableCellElement} */ (target));
      const entry = row.entries[column];
      if (!(entry >= 0)) return;
      if (Number.isNaN(job.data.data[entry]) && !row.left.includes(column))
        update({ index: indexOf(job.data.shape, entry) });
      else askAboutCell(job, row, column);
    };
    return el("tr", { class: row.kind, onclick }, el("td", { class: "line" }, line), ...cells);
  };
  const firstData = table.rows.find(({ kind }) => kind === "data");
  // The headings stay in sight with the roles, unless titles stand above them.
  const pinned = table.rows.findIndex(({ kind }, i) => kind !== "header" || i === 2);
  const rows = table.rows.map(rowOf);
  const head = el("thead", {}, el("tr", {}, el("td", { class: "line" }), ...heads), ...rows.splice(0, pinned));
  return { node: el("table", {}, head, el("tbody", {}, ...rows)), live };
}

/**
 * @param {Job} job
 * @param {ReturnType<typeof build>["live"]} live
 */
function writeFills({ data, values, filled, saved }, live) {
  const written = new Map(saved?.rows.map(({ line, cells }) => [line, cells]));
  const outliers = new Map(filled?.report.outliers.map(({ at, expected }) => [positionOf(data.shape, at), expected]));
  for (const { cell, entry, text, line, column } of live) {
    const [value, low, high] = [values, filled?.low, filled?.high].map((tensor) => tensor?.data[entry] ?? Number.NaN);
    const expected = outliers.get(entry);
    if (!Number.isNaN(data.data[entry])) {
      cell.className = `value known${expected === undefined ? "" : " outlier"}`;
      if (expected !== undefined)
        cell.title = `An outlier: the others predict ${formatValue(Number(expected.toPrecision(4)))}.`;
    } else if (Number.isNaN(value)) {
      Object.assign(cell, { className: "value gap", textContent: text, title: "A gap" });
    } else {
      const title = `Filled with ${formatFill(value, low, high)}`;
      Object.assign(cell, {
        className: "value filled",
        textContent: written.get(line)?.[column] ?? String(roundFill(value, low, high)),
        title,
      });
    }
  }
}

/** @type {(kind: string, words: string) => HTMLElement} */
const key = (kind, words) => el("span", { class: "key hint" }, el("span", { class: kind }), words);

/** @param {TableView} table */
function extent({ rows, rowCount, columns }) {
  const parts = [
    rows.length < rowCount && `${formatCount(rows.length)} of ${formatCount(rowCount)} rows`,
    columns.length > MOST_COLUMNS && `${MOST_COLUMNS} of ${formatCount(columns.length)} columns`,
  ].filter(Boolean);
  return parts.length > 0 ? ` The first ${parts.join(" and ")} are shown.` : "";
}

/** @returns {View} */
export function tableView() {
  const panel = byId("table");
  const scroller = el("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "Rows of the table" });
  const hint = el("p", { class: "hint" });
  const keys = [key("filled", "filled"), key("gap", "empty"), key("outlier", "outlier")];
  fill(panel, el("div", { class: "row" }, el("h2", {}, "Your table"), ...keys), scroller, hint);
  const [isNewJob, areNewFiles, areNewFills, isNewReading] = Array.from({ length: 4 }, changeDetector);
  /** @type {ReturnType<typeof build>["live"]} */
  let live = [];
  return ({ job, reading }) => {
    const table = job?.data.table;
    panel.hidden = !table;
    if (!job || !table) return;
    if (isNewJob(job)) {
      const focused = scroller.contains(document.activeElement) && document.activeElement?.id;
      const built = build(job, table);
      live = built.live;
      fill(scroller, built.node);
      if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
      if (areNewFiles(job.request.files)) scroller.scrollTo(0, 0);
      hint.textContent = `If a column was misunderstood, change its role above it. Click a value that is a code for “missing”, or a line’s number to say what the line holds.${extent(table)}`;
    }
    if (areNewFills(job, job.values, job.saved)) {
      writeFills(job, live);
      for (const each of keys) each.hidden = !scroller.querySelector(`.${each.firstElementChild?.className}`);
    }
    // A role that was refused goes back to what it was.
    if (isNewReading(reading) && !reading) {
      for (const [column, select] of scroller.querySelectorAll("select").entries())
        select.value = table.columns[column].role;
    }
  };
}
