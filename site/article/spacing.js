// Browsers disagree on the room about some MathML operators. These rules spell out what TeX does.

const SCRIPTED = ":is(msub, msup, msubsup, munder)";

/** @param {Record<string, string>} size */
function space(size) {
  const node = document.createElementNS("http://www.w3.org/1998/Math/MathML", "mspace");
  for (const [name, value] of Object.entries(size)) node.setAttribute(name, value);
  return node;
}

/** @param {Element} formula */
export function setSpacing(formula) {
  // WebKit keeps an operator's room where it is a script, as in ρ⋆, and between it and its own script, as in ×₁.
  for (const operator of formula.querySelectorAll(`${SCRIPTED} > mo, ${SCRIPTED} > :not(:first-child) mo`)) {
    operator.setAttribute("lspace", "0");
    operator.setAttribute("rspace", "0");
  }
  for (const scripted of formula.querySelectorAll(":is(msub, munder):has(> mo:first-child)")) {
    if (scripted.previousElementSibling?.matches(":not(mo, mspace)")) scripted.before(space({ width: "0.2em" }));
    if (scripted.nextElementSibling) scripted.after(space({ width: "0.2em" }));
  }
  // Firefox takes ⊗ for a large operator, like Σ.
  for (const operator of formula.querySelectorAll("mo")) {
    if (operator.textContent === "⊗") operator.setAttribute("largeop", "false");
  }
  // WebKit lets the bar of a root touch a low letter.
  for (const root of formula.querySelectorAll("msqrt")) root.prepend(space({ height: "0.72em" }));
}

/** Tells the style sheet how much room each root has to spare. Call this once the font is in. */
export function measureRoots() {
  for (const root of document.querySelectorAll("msqrt")) {
    if (!(root instanceof MathMLElement) || !root.lastElementChild) continue;
    const spare = root.getBoundingClientRect().right - root.lastElementChild.getBoundingClientRect().right;
    root.style.setProperty("--spare", `${spare / Number.parseFloat(getComputedStyle(root).fontSize)}em`);
  }
}
