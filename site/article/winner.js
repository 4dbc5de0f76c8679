import { entrantOf } from "../api/entrant.js";
import { winsOrTie } from "../ui/format.js";
import { methodStyle } from "../ui/methods.js";
import { figureWorker } from "./workers.js";

/** @import { Method, Result, Run, Standings } from "../modewise.js" */

/** @type {(entrants: object[]) => Promise<Standings>} */
const judge = async (entrants) => (await figureWorker.call("standings", entrants)).byIteration;

/**
 * Names the rival with the lowest score, such as its error.
 * @param {[name: string, score: number | null][]} rivals
 */
export async function winnerOf(rivals) {
  const { winners } = await judge(rivals.map(([, error]) => ({ status: "ended", success: error !== null, error })));
  return winsOrTie(winners.map((place) => rivals[place][0]));
}

/**
 * The winner, and then the solver's verdict on each run.
 * @param {{ method: Method, run: Run | Result }[]} runners
 */
export async function judgeRace(runners) {
  const named = runners.map(({ method, run }) => ({ name: methodStyle(method).label, message: run.verdict.message }));
  const sentences = (/** @type {typeof named} */ listed) =>
    listed.map(({ name, message }) => ` ${name} ${message}.`).join("");
  const winners = (await judge(runners.map(({ run }) => entrantOf(run)))).winners.map((place) => named[place]);
  if (winners.length === 0) return `No method wins.${sentences(named)}`;
  const headline = winsOrTie(winners.map(({ name }) => name));
  if (winners.length > 1) return `${headline}.${sentences(named)}`;
  return `${headline}: it ${winners[0].message}.${sentences(named.filter((run) => run !== winners[0]))}`;
}
