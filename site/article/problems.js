// The problems that more than one figure shows.

/** @import { Spec } from "../modewise.js" */

/** The robot's own multilinear rank. */
export const PICTURE_RANK = [5, 6, 3, 3];

/**
 * @param {number} p
 * @returns {Spec}
 */
export const pictureProblem = (p) => ({ truth: { kind: "picture" }, operator: { m: [400, 36], p } });

/**
 * Small enough for its whole tangent spectrum to be found while a slider moves.
 * @returns {Spec}
 */
export const theoryProblem = (p = 400) => ({
  shape: [10, 10, 10, 10],
  rank: 2,
  operator: { m: 50, p },
  maxIterations: 400,
  targetError: 1e-9,
});
