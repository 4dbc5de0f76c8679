// A run in words.

import { counted, formatNumber, formatPercent } from "../ui/format.js";
import { entriesOf, hasEnded, SUCCESS } from "./scene.js";

/** @import { Lane, Scene } from "./state.js" */

/** A truncated HOSVD sees every entry, so an error within this factor of its error is as good as can be hoped. */
const NEAR_FLOOR = 1.25;
/** Past this floor the rank holds too little of the tensor for reaching it to be a success. */
const USEFUL_FLOOR = 0.5;

const ENDINGS = {
  converged: "stopped",
  stalled: "stalled",
  "max-iterations": "was still",
  diverged: "diverged",
  cancelled: "was stopped",
};

/**
 * @param {Scene} scene
 * @param {Lane} lane
 * @returns {import("./state.js").Verdict}
 */
export function verdictOf({ plan, analysis }, lane) {
  const { current, result, refusal } = lane;
  if (refusal) return { code: "refused", message: refusal.message, success: false };
  if (!current) return { code: "starting", message: "computing its start…", success: false };
  const { error, residual, iteration } = current;
  const level = error === null ? `residual ${formatNumber(residual, 2)}` : `error ${formatNumber(error)}`;
  const steps = counted(iteration, "iteration");
  const goal = plan.spec.targetError || SUCCESS;

  if (error !== null && error <= goal) {
    const first = entriesOf(lane).find((entry) => (entry.error ?? 1) <= goal) ?? current;
    const when = first.iteration === 0 ? "at the start" : `in ${counted(first.iteration, "iteration")}`;
    return { code: "recovered", message: `recovered ${when}`, success: true, iteration: first.iteration };
  }
  if (!result) return { code: "unfinished", message: `iteration ${iteration}, ${level}`, success: false };
  if (error === null && result.status === "converged") {
    return { code: "fits", message: `fits the measurements, to ${level}, in ${steps}`, success: true };
  }
  const floor = analysis?.floor;
  if (error !== null && floor && floor < USEFUL_FLOOR && error <= NEAR_FLOOR * floor) {
    return { code: "near-floor", message: `ended near this rank’s floor, at ${level}, after ${steps}`, success: true };
  }
  const unseen = error !== null && plan.spec.operator?.kind === "entries" ? " on the unseen entries" : "";
  return { code: "failed", message: `${ENDINGS[result.status]} at ${level}${unseen} after ${steps}`, success: false };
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
 * Who won, once that is certain: the first to the goal or, where none reached one, the success that ends lowest.
 * @param {Scene} scene
 * @param {boolean} byTime Whether the race is judged by the solver's time, not by iterations.
 * @returns {Outcome}
 */
export function winnerOf(scene, byTime) {
  const { plan } = scene;
  const lanes = scene.lanes.filter(({ refusal }) => !refusal);
  const successes = lanes.filter((lane) => verdictOf(scene, lane).success);
  const arrived = successes.filter((lane) => ["recovered", "fits"].includes(verdictOf(scene, lane).code));
  /** When a lane reached the goal, or how far it has come without. */
  const reach = (/** @type {Lane} */ lane) => {
    const { iteration = lane.current?.iteration ?? 0 } = arrived.includes(lane) ? verdictOf(scene, lane) : {};
    return byTime ? ((lane.trace[iteration] ?? lane.current)?.seconds ?? 0) : iteration;
  };
  /** @type {(winners: Lane[], how: string) => Outcome} */
  const announce = (winners, how) => {
    const names = NAMES.format(winners.map(({ label }) => label));
    return { winners, headline: `${names} ${winners.length > 1 ? "tie" : "wins"}`, rest: `${how}.` };
  };
  const undecided = { winners: [], headline: "", rest: "" };
  const share = plan.measurements / plan.entries;
  const from = `from ${formatPercent(share)} as many numbers as the tensor has`;

  if (arrived.length > 0) {
    if (lanes.length === 1) return { ...undecided, rest: share < 1 ? `Found ${from}.` : "" };
    const first = leaders(arrived, reach);
    const open = lanes.some((lane) => !arrived.includes(lane) && !hasEnded(lane) && reach(lane) < reach(first[0]));
    return open ? undecided : announce(first, `${byTime ? " on time" : ""}${share < 1 ? `, ${from}` : ""}`);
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
 * The best result, if the solver has advice on it. Where one method succeeds, the others need none.
 * @param {Scene} scene
 */
export function adviceFor(scene) {
  const { lanes } = scene;
  if (!lanes.every(hasEnded)) return null;
  const results = lanes.flatMap(({ result }) => result ?? []);
  const [best] = results.sort((a, b) => (a.error ?? a.residual) - (b.error ?? b.residual));
  return best?.advice.length ? best : null;
}
