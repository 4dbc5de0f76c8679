// Which gaps a run cannot fill. A run that is still going is asked, so that none of them passes for filled meanwhile.

import { currentRace } from "../session.js";

/** @import { Unfillable } from "../../modewise.js" */
/** @import { Lane } from "../state.js" */
/** @typedef {(index: number[]) => boolean} Test */

/** @type {WeakMap<Lane, { rank: string, test?: Test }>} */
const asked = new WeakMap();

/**
 * @param {Unfillable | undefined} unfillable
 * @returns {Test}
 */
function testOf(unfillable) {
  const slices = unfillable?.slices?.map((indices) => new Set(indices)) ?? [];
  const blocks = unfillable?.blocks ?? [];
  return (index) =>
    slices.some((indices, mode) => indices.has(index[mode] ?? 0)) ||
    blocks.some(({ modes: [a, b], of }) => of[0][index[a] ?? 0] !== of[1][index[b] ?? 0]);
}

/**
 * @param {Lane} lane
 * @param {string} rank
 */
async function ask(lane, rank) {
  const entry = { rank, test: asked.get(lane)?.test };
  asked.set(lane, entry);
  const race = currentRace();
  // The race itself reports a run that fails.
  const result = await race?.resultOf(lane).catch(() => undefined);
  if (!result) return;
  entry.test = testOf(result.unfillable);
  race?.refreshSlices();
}

/**
 * @param {Lane} lane
 * @returns {Test | undefined} Undefined until the run has said.
 */
export function unfillableTest(lane) {
  if (lane.result) return testOf(lane.result.unfillable);
  // What the known entries determine depends on the rank, which self-tuning changes.
  const rank = String(lane.current?.rank);
  if (asked.get(lane)?.rank !== rank) ask(lane, rank);
  return asked.get(lane)?.test;
}
