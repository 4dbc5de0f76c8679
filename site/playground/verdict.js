// What a race has come to, in words. The verdicts and the standings are the solver's.

import { formatCount, formatPercent, winsOrTie } from "../ui/format.js";
import { findsRank } from "../ui/methods.js";
import { entrantsOf, isOver } from "./scene.js";

/** @import { Lane, Scene } from "./state.js" */

/**
 * The solver's verdict, or why there is none.
 * @param {Lane} lane
 * @param {boolean} live Whether its race can go on.
 * @returns {{ code: string, message: string, success: boolean }}
 */
export function verdictOf({ refusal, verdict }, live) {
  if (refusal) return { code: "refused", message: refusal.message, success: false };
  if (verdict) return verdict;
  return { code: "starting", message: live ? "computing its start…" : "stopped before its start", success: false };
}

/** @typedef {{ winners: Lane[], headline: string, rest: string }} Outcome The two texts make one sentence. */

/**
 * Whether the lanes' iterations are too unlike to be compared: one of self-tuning is a round of many steps.
 * @param {Pick<Lane, "method">[]} lanes
 */
export function mixesIterations(lanes) {
  return new Set(lanes.map(({ method }) => findsRank(method))).size > 1;
}

/**
 * The solver's standings in words.
 * @param {Scene} scene
 * @param {boolean} showsTime Whether the plot is against the solver's time. The race is then judged by it.
 * @returns {Outcome}
 */
export function winnerOf(scene, showsTime) {
  const lanes = entrantsOf(scene);
  const byTime = showsTime || mixesIterations(lanes);
  const standings = scene.standings?.[byTime ? "byTime" : "byIteration"];
  if (!standings?.reason) return { winners: [], headline: "", rest: "" };
  const share = scene.plan.measurements / scene.plan.entries;
  const from =
    share < 1e-3
      ? `from one number for every ${formatCount(Number((1 / share).toPrecision(3)))} entries`
      : `from ${formatPercent(share)} as many numbers as the tensor has`;
  if (lanes.length === 1) return { winners: [], headline: "", rest: share < 1 ? `Found ${from}.` : "" };
  const finisher = lanes[standings.convergesFirst ?? -1];
  const detail = finisher ? ` at the line; ${finisher.label} converges first` : share < 1 ? `, ${from}` : "";
  const rest = {
    "first-to-goal": `${byTime ? " on time" : ""}${detail}.`,
    "only-success": ": it alone succeeded.",
    "lowest-error": ", with the lowest error.",
    "no-success": ": none succeeded.",
  }[standings.reason];
  const winners = standings.winners.map((place) => lanes[place]);
  const headline = winners.length > 0 ? winsOrTie(winners.map(({ label }) => label)) : "No method wins";
  return { winners, headline, rest };
}

/**
 * The lane that did best, once all have ended. Only its advice is shown: where one method succeeds, the others need none.
 * @param {Scene} scene
 * @returns {Lane | undefined}
 */
export function bestLane(scene) {
  return isOver(scene) ? entrantsOf(scene)[scene.standings?.byIteration.best ?? -1] : undefined;
}
