// What a race has come to. The verdict on each run is the solver's.

import { formatCount, formatPercent } from "../ui/format.js";
import { findsRank } from "../ui/methods.js";
import { hasEnded } from "./scene.js";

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

const NAMES = new Intl.ListFormat("en-GB");
/** Final errors that agree to this share are a tie. */
const TIE = 0.02;

/**
 * The lanes whose score is the least.
 * @param {Lane[]} lanes
 * @param {(lane: Lane) => number} score
 */
function leaders(lanes, score, margin = 0) {
  const best = Math.min(...lanes.map(score));
  return lanes.filter((lane) => score(lane) <= best * (1 + margin));
}

/**
 * Whether the lanes' iterations are too unlike to be compared: one of self-tuning is a round of many steps.
 * @param {Pick<Lane, "method">[]} lanes
 */
export function mixesIterations(lanes) {
  return new Set(lanes.map(({ method }) => findsRank(method))).size > 1;
}

/**
 * The lane that converged first, once all have ended, if no other did so with it.
 * @param {Lane[]} lanes
 * @param {boolean} byTime
 */
function firstToConverge(lanes, byTime) {
  const converged = lanes.filter(({ result, verdict }) => result?.status === "converged" && verdict?.success);
  const first = leaders(converged, ({ current }) => (byTime ? current?.seconds : current?.iteration) ?? 0);
  return lanes.every(hasEnded) && first.length === 1 ? first[0] : undefined;
}

/**
 * Who won, once that is certain: the first to the goal or, where none reached one, the success that ends lowest.
 * @param {Scene} scene
 * @param {boolean} showsTime Whether the plot is against the solver's time. The race is then judged by it.
 * @returns {Outcome}
 */
export function winnerOf(scene, showsTime) {
  const { plan } = scene;
  const lanes = scene.lanes.filter(({ refusal }) => !refusal);
  const byTime = showsTime || mixesIterations(lanes);
  const successes = lanes.filter(({ verdict }) => verdict?.success);
  const arrived = successes.filter(({ verdict }) => verdict?.code === "recovered" || verdict?.code === "fits");
  /** When a lane reached the goal, or how far it has come without. */
  const reach = (/** @type {Lane} */ lane) => {
    const iteration = (arrived.includes(lane) ? lane.verdict?.iteration : undefined) ?? lane.current?.iteration ?? 0;
    return byTime ? ((lane.trace[iteration] ?? lane.current)?.seconds ?? 0) : iteration;
  };
  /** @type {(winners: Lane[], how: string) => Outcome} */
  const announce = (winners, how) => {
    const names = NAMES.format(winners.map(({ label }) => label));
    return { winners, headline: `${names} ${winners.length > 1 ? "tie" : "wins"}`, rest: `${how}.` };
  };
  const undecided = { winners: [], headline: "", rest: "" };
  const share = plan.measurements / plan.entries;
  const from =
    share < 1e-3
      ? `from one number for every ${formatCount(Number((1 / share).toPrecision(3)))} entries`
      : `from ${formatPercent(share)} as many numbers as the tensor has`;

  if (arrived.length > 0) {
    if (lanes.length === 1) return { ...undecided, rest: share < 1 ? `Found ${from}.` : "" };
    const first = leaders(arrived, reach);
    const open = lanes.some((lane) => !arrived.includes(lane) && !hasEnded(lane) && reach(lane) < reach(first[0]));
    if (open) return undecided;
    const measure = byTime ? " on time" : "";
    // The curves may cross below the line, and the plot then seems to show another winner.
    const finisher = firstToConverge(lanes, byTime);
    if (finisher && (first.length > 1 || finisher !== first[0])) {
      return announce(first, `${measure} at the line; ${finisher.label} converges first`);
    }
    return announce(first, `${measure}${share < 1 ? `, ${from}` : ""}`);
  }
  if (lanes.length < 2 || !lanes.every(hasEnded)) return undecided;
  if (successes.length === 0) return { winners: [], headline: "No method wins", rest: ": none succeeded." };
  if (successes.length === 1) return announce(successes, ": it alone succeeded");
  if (successes.some(({ current }) => current?.error == null)) return undecided;
  return announce(
    leaders(successes, ({ current }) => current?.error ?? 1, TIE),
    ", with the lowest error",
  );
}

/**
 * The lane that did best, once all have ended. Only its advice is shown: where one method succeeds, the others need none.
 * @param {Scene} scene
 */
export function bestLane({ lanes }) {
  if (!lanes.every(hasEnded)) return undefined;
  const ended = lanes.filter(({ result }) => result);
  const successes = ended.filter(({ verdict }) => verdict?.success);
  const distance = (/** @type {Lane} */ { result }) =>
    result?.error ?? result?.estimate?.error ?? result?.residual ?? Number.POSITIVE_INFINITY;
  return leaders(successes.length > 0 ? successes : ended, distance)[0];
}
