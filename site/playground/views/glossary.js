// The line under the headline, and what its terms mean.

import { byId, el, openDialog } from "../../ui/dom.js";

/** @type {Record<string, string>} */
const GLOSSES = {
  tensor:
    "is a table with more than two directions. The robot’s are row, column, colour and frame. " +
    "Its rank is low: a few patterns in each direction make up all of it.",
  RGD:
    "is Riemannian gradient descent. It improves a guess by stepping downhill among the tensors of low rank. " +
    "Weighted RGD, the paper’s method, stresses the largest parts of each step.",
  TIHT: "is tensor iterative hard thresholding, an older rival. It steps downhill, then cuts the result back to low rank.",
  SORS:
    "is a subsampled orthogonal transform with random signs, a fast way to mix numbers: flip signs at random, " +
    "take a cosine transform, and keep a few results. The solvers see only those measurements.",
  iterate:
    "is a solver’s guess after some steps. Its error is its distance from the truth, as a share of the truth’s size.",
};

/** @type {Record<string, string>} */
const SUBJECTS = { tensor: "A tensor", iterate: "An iterate" };

function showGlossary() {
  const entries = Object.entries(GLOSSES).map(([term, gloss]) =>
    el("p", { class: "glossary" }, el("b", {}, SUBJECTS[term] ?? term), ` ${gloss}`),
  );
  openDialog("In plain words", ...entries);
}

/** @returns {import("../state.js").View} */
export function glossaryView() {
  for (const node of byId("plain-words").querySelectorAll("button")) {
    node.title = `${SUBJECTS[node.textContent] ?? node.textContent} ${GLOSSES[node.textContent]}`;
    node.addEventListener("click", showGlossary);
  }
  return ({ settings }) => {
    byId("robot-words").hidden = (settings.data ?? "picture") !== "picture";
  };
}
