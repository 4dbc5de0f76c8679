/**
 * What the call "standings" needs to know of a run, or of its result.
 * @param {import("../modewise.js").Run | import("../modewise.js").Result} run
 */
export function entrantOf(run) {
  const { status, verdict, trace } = run;
  const now = "current" in run ? run.current : trace[trace.length - 1];
  const momentOf = ({ iteration, seconds } = now) => ({ iteration, seconds });
  return {
    status,
    verdict: verdict.code,
    success: verdict.success,
    now: momentOf(now),
    atGoal: verdict.iteration === undefined ? null : momentOf(trace[verdict.iteration]),
    error: now.error,
    estimate: now.heldOut,
    residual: now.residual,
  };
}
