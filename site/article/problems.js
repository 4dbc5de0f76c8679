// The random problems that several figures share.

/** For the figures of the weights and of the zigzag. */
export const WEIGHTS_PROBLEM = { shape: [12, 12, 12, 12], rank: 3, operator: { m: 72, p: 700 }, targetError: 1e-8 };

/**
 * For the figures on theory: small enough for its whole tangent spectrum to be found while a slider moves.
 * @returns {import("../modewise.js").Spec}
 */
export function theoryProblem(p = 400) {
  return { shape: [10, 10, 10, 10], rank: 2, operator: { m: 50, p }, maxIterations: 400, targetError: 1e-9 };
}
