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
 * @returns {{ text: string, share?: string, good: boolean }}
 */
export function verdictOf({ plan, analysis }, lane) {
  const { current, result, refusal } = lane;
  if (!current) return { text: refusal?.message ?? "computing its start…", good: false };
  const { error, residual, iteration } = current;
  const share = ` from ${formatPercent(plan.measurements / plan.entries)} as many numbers as the tensor has`;
  const level = error === null ? `residual ${formatNumber(residual, 2)}` : `error ${formatNumber(error)}`;
  const steps = counted(iteration, "iteration");

  if (error !== null && error < SUCCESS) {
    const first = entriesOf(lane).find((entry) => (entry.error ?? 1) < SUCCESS) ?? current;
    const when = first.iteration === 0 ? "at the start" : `in ${counted(first.iteration, "iteration")}`;
    return { text: `recovered ${when}`, share, good: true };
  }
  if (!result) return { text: `iteration ${iteration}, ${level}`, good: false };
  if (error === null && result.status === "converged") {
    return { text: `fits the measurements, to ${level}, in ${steps}`, good: true };
  }
  const floor = analysis?.floor;
  if (error !== null && floor && floor < USEFUL_FLOOR && error <= NEAR_FLOOR * floor) {
    return { text: `ended near this rank’s floor, at ${level}, after ${steps}`, good: true };
  }
  const unseen = error !== null && plan.spec.operator?.kind === "entries" ? " on the unseen entries" : "";
  return { text: `${ENDINGS[result.status]} at ${level}${unseen} after ${steps}`, good: false };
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
