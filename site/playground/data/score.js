// Scores results that were made elsewhere against the truth of the problem on show.

import { readFile } from "../../shared/files/read.js";
import { phraseOf } from "../../shared/settings/table.js";
import { button, el, openDialog } from "../../ui/dom.js";
import { formatNumber, formatShape, messageOf } from "../../ui/format.js";
import { isHomework } from "../homework.js";
import { withDefaults } from "../presets.js";
import { tensorIn } from "../scene.js";
import { comingRace, currentRace } from "../session.js";
import { state } from "../state.js";

/** @import { Bundle, FileTensor, Problem, Solver } from "../../modewise.js" */

/** @type {WeakSet<Problem>} */
const scored = new WeakSet();

/**
 * Whether this looks meant as an answer to the problem on show: a stored result of its shape, or a tensor of as many
 * entries. A tensor that is dropped on the user's own data is more likely their next data.
 * @param {FileTensor | Bundle | null} data
 */
export function answersProblem(data) {
  const [problem, tensor] = [currentRace()?.problem, tensorIn(data)];
  if (!problem?.hasTruth || !tensor) return false;
  if (tensor.core && tensor.shape.join() === problem.plan.spec.shape.join()) return true;
  const showsOwnData = state.settings.data === "file" && tensorIn(state.data);
  return !showsOwnData && tensor.data.length === problem.plan.entries;
}

/**
 * Whether the files are to be scored, whatever form each has: on homework, on a problem that has scored files before,
 * or where one of several is an answer.
 * @param {Solver} solver
 * @param {File[]} files
 */
export async function areHandedIn(solver, files) {
  if (isHomework(state.settings)) {
    await comingRace();
    return Boolean(state.scene?.hasTruth);
  }
  const problem = currentRace()?.problem;
  if (!problem?.hasTruth) return false;
  if (scored.has(problem)) return true;
  for (const file of files.length > 1 ? files.filter(({ name }) => /\.(np[yz]|mat)$/i.test(name)) : []) {
    if (answersProblem(await readFile(solver, file).catch(() => null))) return true;
  }
  return false;
}

/**
 * @param {Solver} solver
 * @param {Problem} problem
 * @param {File} file
 */
async function rowFor(solver, problem, file) {
  const name = el("th", { scope: "row" }, file.name);
  try {
    const answer = tensorIn(await readFile(solver, file));
    if (!answer) throw new Error("It is a problem, and not a result.");
    const error = await problem.score(answer);
    const rank = answer.core ? formatShape(answer.core.shape) : "full";
    const cells = [rank, formatNumber(error)].map((text) => el("td", {}, text));
    return el("tr", { "data-error": error }, name, ...cells);
  } catch (error) {
    return el("tr", {}, name, el("td", { colspan: 2, class: "field-error" }, messageOf(error)));
  }
}

/**
 * @param {Solver} solver
 * @param {File[]} files
 * @param {() => void} openAsData
 */
export async function showScores(solver, files, openAsData) {
  const problem = currentRace()?.problem;
  if (!problem) throw new Error("To score files, the problem must be in the solver. Press Run, then drop them again.");
  scored.add(problem);
  const source = state.settings.file ?? phraseOf(withDefaults(state.settings), "data");
  const rows = [];
  for (const file of files) rows.push(await rowFor(solver, problem, file));
  const { shape, seed } = problem.plan.spec;
  const heads = ["file", "rank", "relative error"].map((text) => el("th", { scope: "col" }, text));
  const instead = button(`Open ${files.length > 1 ? "them" : "it"} as data instead`, () => {
    dialog.close();
    openAsData();
  });
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(
    files.length > 1 ? "Scores" : "Score",
    el(
      "p",
      {},
      `Measured against the truth of the problem on show: ${source}, shape ${formatShape(shape)}, seed ${seed}.`,
    ),
    el("table", { class: "scores" }, el("thead", {}, el("tr", {}, ...heads)), el("tbody", {}, ...rows)),
    el("div", { class: "row" }, instead),
  );
  dialog.classList.add("question-dialog");
}
