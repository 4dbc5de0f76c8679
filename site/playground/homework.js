// A problem that is set as homework. Its seed draws its truth, so it has one that nobody can guess.

/** @import { Settings } from "../shared/settings/table.js" */

/** Secret seeds run from this to twice this. */
const LEAST_SECRET = 2 ** 48;

/** @param {Settings} settings */
export function isHomework({ seed = 0 }) {
  return seed >= LEAST_SECRET;
}

/**
 * The change that makes a problem's truth secret. The robot is the same for every seed, so a random tensor takes its place.
 * @param {import("./state.js").Scene} scene
 * @returns {Settings}
 */
export function asHomework({ settings, plan: { spec } }) {
  const seed = crypto.getRandomValues(new Uint8Array(6)).reduce((number, byte) => 256 * number + byte, 1);
  return { seed, ...(settings.data === "picture" && { data: "random", shape: spec.shape, rank: spec.rank }) };
}
