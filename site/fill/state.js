// The page's one state object. Views are functions of it.

/** @import { Filled, FileTensor, FillOptions, ReadOptions, Tensor } from "../modewise.js" */

/**
 * What the user has asked for.
 * @typedef {object} Request
 * @property {File[]} files
 * @property {"sample" | "pasted"} [origin]
 * @property {ReadOptions} readOptions
 * @property {Pick<FillOptions, "variables" | "timeMode" | "bounds" | "maxGap">} fillOptions
 */

/**
 * A request whose files have been read.
 * @typedef {object} Job
 * @property {Request} request
 * @property {FileTensor} data
 * @property {"filling" | "done" | "stopped" | "failed" | "no-gaps"} phase
 * @property {number} done From 0 to 1.
 * @property {Tensor} [values] The best fill so far.
 * @property {Filled} [filled]
 * @property {boolean} [addRows] Whether the saved table gets the rows that it lacks.
 * @property {FileTensor["table"]} [saved] The table as it will be saved.
 */

/** @typedef {{ title: string, text: string, actions: { label: string, run: () => unknown }[] }} Problem */

export const state = {
  /** @type {Job | undefined} */
  job: undefined,
  /** @type {Job | undefined} The last finished job before this one, to go back to. */
  earlier: undefined,
  /** @type {Request | undefined} It replaces the job only once its files have been read. */
  reading: undefined,
  /** @type {Problem | undefined} */
  problem: undefined,
  /** @type {number[]} An index in each mode: the series or the picture on show passes through it. */
  index: [],
};

/** @typedef {(now: typeof state) => void} View */

/** @type {View[]} */
const views = [];

/** @param {View[]} added */
export function addViews(...added) {
  views.push(...added);
  update({});
}

/** @param {Partial<typeof state>} changes */
export function update(changes) {
  Object.assign(state, changes);
  for (const view of views) view(state);
}

/** Gives a function that says whether any of its arguments is another object than at its last call. */
export function changeDetector() {
  /** @type {unknown[] | undefined} */
  let last;
  return (/** @type {unknown[]} */ ...now) => {
    const changed = !last || now.some((each, i) => each !== last?.[i]);
    last = now;
    return changed;
  };
}
