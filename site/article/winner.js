import { methodStyle } from "../ui/methods.js";

/**
 * Names the rival with the least score, as in "RGD wins" or "RGD and CG tie".
 * @param {[name: string, score: number][]} rivals
 */
export function winnerOf(rivals) {
  const least = Math.min(...rivals.map(([, score]) => score));
  const names = rivals.filter(([, score]) => score === least).map(([name]) => name);
  return `${new Intl.ListFormat("en-GB").format(names)} ${names.length === 1 ? "wins" : "tie"}`;
}

/**
 * The winner among the runs that succeeded, and then the solver's verdict on each.
 * @param {{ method: import("../modewise.js").Method, verdict: import("../modewise.js").Verdict, score?: number }[]} runs
 *   The score is by default the iteration at which the goal was reached.
 */
export function judgeRace(runs) {
  const named = runs.map((run) => ({ ...run, name: methodStyle(run.method).label }));
  const successes = named.filter(({ verdict }) => verdict.success);
  const headline =
    successes.length === 0
      ? "No method succeeds"
      : winnerOf(successes.map(({ name, verdict, score }) => [name, score ?? verdict.iteration ?? 0]));
  return `${headline}. ${named.map(({ name, verdict }) => `${name} ${verdict.message}.`).join(" ")}`;
}
