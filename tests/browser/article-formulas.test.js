// The three engines set MathML each in its own way, so the room between the article's symbols is measured in each.
import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { OTHER_BROWSERS, openIn } from "../support/other-browsers.js";

const { open } = await useBrowser();

/** Runs in the page. Once the formulas are set it gives lists of lengths, in ems. */
function measureFormulas() {
  if (!document.querySelector("msqrt[style]")) return null;
  const all = (selector) => [...document.querySelectorAll(`.prose math ${selector}`)];
  const em = (node) => Number.parseFloat(getComputedStyle(node.closest("math")).fontSize);
  const box = (node) => node.getBoundingClientRect();
  /** An operator's box may hold the room about it, which the box of its text does not. */
  function ink(token) {
    const range = new Range();
    range.selectNodeContents(token);
    return range.getBoundingClientRect();
  }
  const tokens = all(":is(mi, mn, mo)");
  const toNext = (token) => (ink(tokens[tokens.indexOf(token) + 1]).left - ink(token).right) / em(token);
  const signs = (text) => all("mo").filter(({ textContent }) => textContent === text);
  const products = signs("×").filter((sign) => sign.matches(".equation msub > *"));
  const scripts = [...signs("⋆"), ...signs("∗")];
  return {
    "× to its mode": products.map(toNext),
    "a mode to its factor": products.map((sign) => toNext(sign.nextElementSibling)),
    "a letter to its star": scripts.map((star) => toNext(star.previousElementSibling)),
    "after a star": scripts.map((star) => (box(star.parentElement).right - ink(star).right) / em(star)),
    "a root to its plus": signs("+")
      .filter((sign) => sign.matches("msqrt + *"))
      .map((sign) => toNext(tokens[tokens.indexOf(sign) - 1])),
    "into a squared norm’s last bar": signs("‖")
      .filter((bar) => bar.matches("msup > *"))
      .map((bar) => toNext(tokens[tokens.indexOf(bar) - 1])),
    "the width of ⊗": signs("⊗").map((sign) => box(sign).width / em(sign)),
  };
}

const RANGES = {
  "× to its mode": [-0.05, 0.08],
  "a mode to its factor": [0.15, 0.35],
  "a letter to its star": [-0.15, 0.12],
  "after a star": [-0.05, 0.09],
  "a root to its plus": [0.15, 0.35],
  "into a squared norm’s last bar": [-0.1, 0.15],
  "the width of ⊗": [0.6, 1.45],
};

function assertWellSet(measured) {
  const faults = Object.entries(RANGES).flatMap(([name, [least, most]]) => {
    const lengths = measured[name];
    return lengths.length > 0 && lengths.every((each) => each >= least && each <= most) ? [] : `${name}: ${lengths}`;
  });
  assert.deepEqual(faults, []);
}

test("Chromium spaces the formulas as TeX does", async (t) => {
  const page = await open(t, "article.html#cite");
  assertWellSet(await (await page.waitForFunction(measureFormulas)).jsonValue());
});

for (const name of OTHER_BROWSERS) {
  test(`${name} spaces the formulas as TeX does`, async (t) => {
    const page = await openIn(t, name);
    await page.goto("article.html#cite");
    assertWellSet(await page.until(measureFormulas));
  });
}
