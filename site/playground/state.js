// The playground's one state object. Views are functions of it, and are called on the frame after it changes.

/** @import { Analysis, Bundle, FileTensor, Method, Plan, Problem, Result, SliceAt, Spec, Tensor, TraceEntry, Verdict } from "../modewise.js" */
/** @import { Key, Settings } from "../shared/settings/table.js" */

/** @typedef {{ key?: Key, message: string, needed?: number }} Refusal `needed` is the memory that would cure it. */

/**
 * One method's part in the race.
 * @typedef {object} Lane
 * @property {string} id What the setting `show` calls it.
 * @property {string} label
 * @property {Method} method
 * @property {import("../ui/methods.js").Style} style
 * @property {Partial<Spec>} spec Its solver keys, the method among them.
 * @property {import("../shared/settings/rules.js").Rule} [rule] Set in a lane of the user's own.
 * @property {readonly TraceEntry[]} trace
 * @property {TraceEntry | null} current Null until the start is computed.
 * @property {Verdict | null} verdict
 * @property {number | null} goal The error that counts as recovery, where any does.
 * @property {Result | null} result Set when the run ends.
 * @property {Refusal | null} refusal Why it could not start.
 */

/**
 * A problem and the race on it. It stays on show until the next one has been drawn.
 * @typedef {object} Scene
 * @property {Settings} chosen As the user left them.
 * @property {Settings} settings With their defaults.
 * @property {Plan} plan
 * @property {FileTensor | Bundle | null} data
 * @property {Analysis | null} analysis
 * @property {boolean} hasTruth
 * @property {Lane[]} lanes
 * @property {Awaited<ReturnType<Problem["standings"]>>} [standings] Of the lanes not refused, once all have started.
 * @property {{ truth: Tensor | null, iterate: Tensor | null, place?: SliceAt }} slices
 */

/**
 * A curve that is kept to compare with.
 * @typedef {object} Pin
 * @property {Method} method
 * @property {Settings} chosen Those that shape the curve. `own` holds its one rule, if it has one.
 * @property {number} [until] The iteration at which it was pinned, if its run had not ended.
 * @property {boolean} [byHand] The user pinned it, and not a lesson or a link. It is never dropped without a word.
 * @property {Spec} [spec] Set once it is solved.
 * @property {TraceEntry[]} entries
 */

export const state = {
  /** @type {Settings} */
  settings: {},
  /**
   * The last settings that the solver took; null if there are none to go back to.
   * @type {Settings | null}
   */
  accepted: null,
  /**
   * What was typed into a field but is not a value.
   * @type {Partial<Record<Key, string>>}
   */
  drafts: {},
  /**
   * The same for each of the user's own rules.
   * @type {Partial<import("../shared/settings/rules.js").Rule>[]}
   */
  ruleDrafts: [],
  /**
   * Why the solver will not take the settings.
   * @type {Refusal | null}
   */
  refusal: null,
  /** @type {{ title: string, text: string, tone?: "plain", actions?: { label: string, run: () => unknown }[] } | null} */
  notice: null,
  /**
   * What the settings' source holds, once it is read.
   * @type {FileTensor | Bundle | null}
   */
  data: null,
  /** The link names a local file that has not been opened. */
  needsFile: false,
  /** What is being done before the settings can be taken, in words; "" if nothing. */
  checking: "Loading the solver",
  /**
   * The plan whose problem is being drawn.
   * @type {Plan | null}
   */
  drawing: null,
  /**
   * How far a long draw is, or the start of the lane named.
   * @type {(Partial<import("../modewise.js").SetupProgress> & { lane?: string }) | null}
   */
  progress: null,
  /**
   * The pass under way, over so many bytes into a sketch of this size.
   * @type {{ bytes: number, size: number, done: number } | null}
   */
  sketching: null,
  /** @type {Scene | null} */
  scene: null,
  /** The scene's runs can still be stepped and sliced. */
  live: false,
  playing: true,
  /** @type {Pin[]} */
  pins: [],
  /** Bytes. It belongs to the device, so no link holds it. */
  memoryBudget: 0,
};

/** @typedef {typeof state} State */
/** @typedef {(state: State) => void} View */

/** @type {View[]} */
const views = [];
let scheduled = false;

/** @param {Partial<State>} [patch] Leave it out after changing the scene in place. */
export function update(patch) {
  Object.assign(state, patch);
  if (scheduled) return;
  scheduled = true;
  requestAnimationFrame(() => {
    scheduled = false;
    for (const view of views) view(state);
  });
}

/** @param {View[]} added */
export function addViews(...added) {
  views.push(...added);
  update();
}
