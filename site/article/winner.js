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
  const named = runs.map(({ method, verdict, score = verdict.iteration ?? 0 }) => {
    return { name: methodStyle(method).label, score, ...verdict };
  });
  const sentences = (/** @type {typeof named} */ listed) =>
    listed.map(({ name, message }) => ` ${name} ${message}.`).join("");
  const [best, ...others] = named.filter(({ success }) => success).sort((a, b) => a.score - b.score);
  if (!best) return `No method succeeds.${sentences(named)}`;
  const headline = winnerOf([best, ...others].map(({ name, score }) => [name, score]));
  if (others[0]?.score === best.score) return `${headline}.${sentences(named)}`;
  return `${headline}: it ${best.message}.${sentences(named.filter((run) => run !== best))}`;
}
