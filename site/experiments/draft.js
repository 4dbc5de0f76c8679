// A sweep while it is edited. It keeps what was typed in fields that have since stopped applying; its file does not.
import { KINDS, METHODS } from "../api/catalogue.js";

/** @typedef {Record<string, any>} Draft */

/**
 * The steps of a path such as "panels[0].p", which is how Go's errors name a key.
 * @param {string} path
 */
const stepsOf = (path) => path.split(/[.[\]]+/).filter(Boolean);

/**
 * @param {Draft} draft
 * @param {string} path
 * @returns {any}
 */
export function valueAt(draft, path) {
  return stepsOf(path).reduce((within, step) => within?.[step], draft) ?? undefined;
}

const isObject = (/** @type {unknown} */ part) => typeof part === "object" && part !== null && !Array.isArray(part);

/**
 * Sets a key, or removes it along with the objects that this leaves empty.
 * @param {Draft} draft
 * @param {string} path
 * @param {unknown} value
 */
export function setAt(draft, path, value) {
  const set = (/** @type {Draft} */ part, /** @type {string[]} */ [step = "", ...rest]) => {
    if (rest.length === 0) part[step] = value;
    else {
      if (typeof part[step] !== "object" || part[step] === null) part[step] = {};
      set(part[step], rest);
    }
    const empty = part[step] === undefined || (isObject(part[step]) && Object.keys(part[step]).length === 0);
    if (empty && !Array.isArray(part)) delete part[step];
  };
  set(draft, stepsOf(path));
}

/**
 * A copy of the sweep, or nothing if the form cannot show it.
 * @param {any} sweep
 * @returns {Draft | undefined}
 */
export function draftOf(sweep) {
  const draft = structuredClone({ ...sweep, panels: sweep?.panels ?? [{}] });
  const lists = [draft.panels, draft.series].every((list) => Array.isArray(list) && list.every(isObject));
  return lists && draft.series.every((/** @type {Draft} */ { methods }) => Array.isArray(methods)) ? draft : undefined;
}

/**
 * The solver keys that count for some methods only, and for one of these.
 * @param {string[]} methods
 */
export function solverKeysOf(methods) {
  return [...new Set(Object.entries(METHODS).flatMap(([name, { keys }]) => (methods.includes(name) ? keys : [])))];
}

/**
 * The paths that the axis, the data, the kind of operator or the methods leave no use for.
 * @param {Draft} draft
 * @returns {string[]}
 */
export function unusedPaths(draft) {
  const axis = String(draft.axis?.key ?? "");
  const short = axis.replace("operator.", "");
  const ofPanels = [
    ["shape", "rank", "m", "p"].includes(short) && short,
    axis !== "shape" && "order",
    draft.data && "shape",
  ].filter(Boolean);
  const ofSeries = (/** @type {Draft} */ series) => {
    const uses = KINDS[series.kind ?? valueAt(draft, "spec.operator.kind")]?.keys;
    const rows = ["m", "p"].filter((key) => key === short || uses?.includes(`operator.${key}`) === false);
    const idle = solverKeysOf(Object.keys(METHODS)).filter((key) => !solverKeysOf(series.methods).includes(key));
    return [...rows, ...idle.map((key) => `spec.${key}`)];
  };
  return [
    ...(axis ? [`spec.${axis}`] : []),
    ...(draft.data ? ["spec.shape", "spec.truth.condition"] : []),
    ...Array.from(draft.panels, (_, i) => ofPanels.map((key) => `panels[${i}].${key}`)).flat(),
    ...Array.from(draft.series, (series, i) => ofSeries(series).map((key) => `series[${i}].${key}`)).flat(),
  ];
}

/**
 * The text of a sweep file, with a line for each panel and series.
 * @param {object} sweep
 */
export function formatSweep(sweep) {
  const flat = (/** @type {unknown} */ value) =>
    JSON.stringify(value, null, 1).replace(/,\n */g, ", ").replace(/\n */g, "");
  const lines = Object.entries(sweep).map(([key, value]) => {
    const text = Array.isArray(value) ? `[\n    ${value.map(flat).join(",\n    ")}\n  ]` : flat(value);
    return `  ${JSON.stringify(key)}: ${text}`;
  });
  return `{\n${lines.join(",\n")}\n}\n`;
}

/** @param {Draft} draft */
export function fileOf(draft) {
  const sweep = structuredClone({ ...draft, version: 2 });
  for (const path of unusedPaths(draft)) setAt(sweep, path, undefined);
  return formatSweep(sweep);
}
