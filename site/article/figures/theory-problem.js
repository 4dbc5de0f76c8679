/**
 * The problem of Figures 5a to 5c: small enough for its whole tangent spectrum to be found while a slider moves.
 * @returns {import("../../modewise.js").Spec}
 */
export function theoryProblem(p = 400) {
  return { shape: [10, 10, 10, 10], rank: 2, operator: { m: 50, p }, maxIterations: 400, targetError: 1e-9 };
}
