// The words that say where a figure's numbers came from, and how far a live one has got.
import { el } from "../ui/dom.js";
import { counted, formatCount } from "../ui/format.js";

/** @typedef {import("../shared/sweeps/types.js").Summary} Summary */

const MAX_COMMANDS = 6;

/** @param {number} seconds */
function roughly(seconds) {
  return seconds < 100 ? `${Math.ceil(seconds)} s` : `${formatCount(seconds / 60)} min`;
}

/** @param {import("../shared/sweeps/runner.js").Runner} runner */
export function progressWords({ state, done, total, workers, replacedWorkers, seconds, secondsLeft }) {
  const count = `${formatCount(done)} of ${counted(total, "trial")}`;
  const left = secondsLeft === undefined ? "" : `, about ${roughly(secondsLeft)} left`;
  const words = {
    ready: `${counted(total, "trial")} to run in this browser.`,
    running: `${count} on ${counted(workers, "worker")}${left}.`,
    stopped: `Stopped at ${count}.`,
    done: `${counted(total, "trial")} computed in this browser, in ${roughly(seconds)}.`,
  }[state];
  return replacedWorkers > 0 ? `${words} Replaced ${counted(replacedWorkers, "worker")} that died.` : words;
}

/** @param {Summary} summary */
export function countRuns({ panels }) {
  const points = panels.flatMap(({ series }) => series.flatMap((each) => each.points));
  return points.reduce((sum, point) => sum + point.runs.length, 0);
}

/**
 * What a link to a sweep holds, and what it does not.
 * @param {Summary["sweep"]} sweep
 * @param {Summary} [opened] The results on show, if they came from files.
 */
export function linkWords({ data }, opened) {
  const several = new Set(opened?.headers.map(({ sweep }) => JSON.stringify(sweep))).size > 1;
  const holds = opened
    ? `It holds ${several ? "only the last of these results’ sweeps" : "the sweep"}, and runs it afresh. ` +
      "To pass on the results themselves, save them with Trials."
    : "It holds the whole sweep, and runs the same trials.";
  return data ? `${holds} It does not hold the file “${data}”, and asks for it.` : holds;
}

/**
 * @param {Summary} summary
 * @param {string} origin
 */
export function storedWords(summary, origin) {
  const { missing, trials } = summary;
  const lack = missing > 0 ? ` They lack ${formatCount(missing)} of the sweep’s ${counted(trials, "trial")}.` : "";
  return `${counted(countRuns(summary), "run")}, ${origin}, not computed here.${lack}`;
}

/**
 * @param {Summary} summary
 * @param {string[]} notes
 * @returns {HTMLElement[]}
 */
export function caption({ recovery, curveSeconds, headers, sweep }, notes) {
  const protocol = [
    recovery,
    sweep.spec?.tolerance !== 0 && "A run that stalls is ended early.",
    curveSeconds > 0
      ? `A run has ${curveSeconds} s at most, and its curve begins once it has its starting point. Of several trials, the last is bold.`
      : "Intervals are 95%, and final errors are geometric means.",
  ];
  const made = new Map(headers.flatMap(({ command, machine }) => (command ? [[command, machine]] : [])));
  const commands = [...made]
    .slice(0, MAX_COMMANDS)
    .map(([command, machine]) => el("p", {}, "Made by ", el("code", {}, command), machine && ` on ${machine}.`));
  if (made.size > MAX_COMMANDS) commands.push(el("p", {}, `And ${counted(made.size - MAX_COMMANDS, "more command")}.`));
  return [el("p", {}, protocol.filter(Boolean).join(" ")), ...notes.map((note) => el("p", {}, note)), ...commands];
}
