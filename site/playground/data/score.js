// Scores results that were made elsewhere against the truth of the problem on show.

import { readFile } from "../../shared/files/read.js";
import { button, el, openDialog } from "../../ui/dom.js";
import { formatNumber, formatShape, messageOf } from "../../ui/format.js";
import { tensorIn } from "../scene.js";
import { currentRace } from "../session.js";

/** @import { Bundle, FileTensor, Problem, Solver } from "../../modewise.js" */

/**
 * Whether this is a stored result that the problem on show can score.
 * @param {FileTensor | Bundle | null} data
 */
export function answersProblem(data) {
  const problem = currentRace()?.problem;
  const tensor = tensorIn(data);
  return Boolean(problem?.hasTruth && tensor?.core && tensor.shape.join() === problem.plan.spec.shape.join());
}

/**
 * Whether any of the files is such a result.
 * @param {Solver} solver
 * @param {File[]} files
 */
export async function holdAnAnswer(solver, files) {
  if (!currentRace()?.problem.hasTruth) return false;
  for (const file of files.filter(({ name }) => /\.(npz|mat)$/i.test(name))) {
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
    const { core, factors } = tensorIn(await readFile(solver, file)) ?? {};
    if (!core || !factors) throw new Error("It holds no core and factors.");
    const error = await problem.score({ core, factors });
    const cells = [formatShape(core.shape), formatNumber(error)].map((text) => el("td", {}, text));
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
  if (!problem) return;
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
    el("p", {}, `Measured against the truth of the problem on show: shape ${formatShape(shape)}, seed ${seed}.`),
    el("table", { class: "scores" }, el("thead", {}, el("tr", {}, ...heads)), el("tbody", {}, ...rows)),
    el("div", { class: "row" }, instead),
  );
  dialog.classList.add("question-dialog");
}
