import assert from "node:assert/strict";
import { after, test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { assertNear, numbersIn, visit } from "./article-page.js";
import { finished } from "./playground-page.js";

const { open } = await useBrowser();

// Loading costs more than most figures do, so the first test of each figure has this one page.
const article = await open({ after }, "article.html", { reducedMotion: "reduce" });

async function openFigure(t, name) {
  return visit(await open(t, `article.html#figure-${name}`, { reducedMotion: "reduce" }), name);
}

test("the opening figure recovers the robot, and fails to from too few numbers", async () => {
  const figure = await visit(article, "opening");
  assert.match(await figure.verdict(), /^Weighted RGD wins/);
  const [weighted, plain, percent] = numbersIn(await figure.verdict());
  assert.ok(weighted < plain && percent === 3.9);
  assert.ok((await figure.difference(0, 2)) < 0.5);
  await figure.slide("measurements", 800);
  assert.match(await figure.verdict(), /^No method wins.* 0\.96%/);
  assert.ok((await figure.difference(0, 2)) > 10);
});

test("Figure 1 trades storage for picture, and is exact at the true rank", async () => {
  const figure = await visit(article, "tucker");
  const [stored, entries] = numbersIn(await figure.verdict());
  assert.deepEqual([stored, entries], [3 * 3 * 2 * 2 + 48 * 3 + 48 * 3 + 3 * 2 + 12 * 2, 48 * 48 * 3 * 12]);
  const [truncated, original] = [5, 9];
  assert.ok((await figure.difference(truncated, original)) > 3);
  for (const slider of await figure.node.getByRole("slider").all()) await slider.press("End");
  assert.equal(await figure.verdict(), "843 numbers stand for 82,944 (1%), exactly.");
  assert.ok((await figure.difference(truncated, original)) < 0.1);
});

test("Figure 2 counts dense and Gaussian entries alike, at any corner of its sliders", async () => {
  const figure = await visit(article, "storage");
  const [dense, gaussian] = numbersIn(await figure.verdict());
  assertNear(dense, (8 * 6000 * 40 ** 4) / 1e9, 0.01);
  assertNear(gaussian, (8 * (6000 * 250 ** 2 + 2 * 250 * 40 ** 2)) / 1e9, 0.01);
  assert.match(await figure.node.locator(".pipeline").textContent(), /1600×1600.*250×250.*6,000/);
  await figure.slide("size of a mode", 100);
  assert.match(await figure.verdict(), /would take 4\.8\sTB/);
  await figure.slide("size of a mode", 20);
  await figure.slide("stage-one rows", 100);
  await figure.slide("measurements", 10000);
  assert.match(await figure.verdict(), /would take 13\sGB/);
});

test("on a phone, Figure 2 breaks no number across lines, nor parts one from its unit", async (t) => {
  const options = { viewport: { width: 360, height: 740 } };
  const figure = await visit(await open(t, "article.html#figure-storage", options), "storage");
  for (const size of [20, 40, 100]) {
    await figure.slide("size of a mode", size);
    await figure.verdict();
    const { count, broken, spills } = await figure.node.evaluate((node) => {
      const texts = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
      const numbers = [];
      while (texts.nextNode()) {
        for (const { 0: text, index } of texts.currentNode.data.matchAll(/\d+([,.]\d+)*(\s[kMGT]B)?/g)) {
          const range = new Range();
          range.setStart(texts.currentNode, index);
          range.setEnd(texts.currentNode, index + text.length);
          numbers.push({ text, lines: range.getClientRects().length });
        }
      }
      const spills = node.scrollWidth > node.clientWidth;
      return { count: numbers.length, broken: numbers.filter(({ lines }) => lines > 1), spills };
    });
    assert.ok(count > 15);
    assert.deepEqual({ broken, spills }, { broken: [], spills: false });
  }
});

test("Figure 5 lights each line with numbers that obey its formula", async () => {
  const figure = await visit(article, "iteration");
  async function litLine(name) {
    const line = figure.node.locator('li[aria-current="step"]', { hasText: name });
    await line.locator(".line-numbers math").waitFor();
    assert.equal(await figure.node.locator(".scene:visible").count(), 1);
    return (await line.locator(".line-numbers mn").allTextContents()).flatMap(numbersIn);
  }
  async function next(name) {
    await figure.press("Next line");
    return litLine(name);
  }
  const [gradient] = await litLine("Gradient");
  const norms = await next("Blocks");
  assert.equal(norms.length, 5);
  assert.ok(Math.hypot(...norms) < gradient);
  const weights = await next("Weights");
  const mean = norms.reduce((sum, norm) => sum + norm) / 5;
  for (const [k, norm] of norms.entries()) assert.ok(Math.abs(weights[k] - norm / mean) < 0.02);
  const [slope, curvature, alpha] = await next("Line search");
  assertNear(slope / curvature, alpha, 0.01);
  const weightedSquares = norms.reduce((sum, norm, k) => sum + weights[k] * norm ** 2, 0);
  assertNear(weightedSquares, slope, 0.02);
  const [before, retracted] = await next("Retraction");
  assert.ok(retracted < before);

  await next("Gradient");
  assert.equal(await figure.node.getByRole("slider").inputValue(), "1");
  await figure.press("Retraction");
  assert.equal((await litLine("Retraction"))[0], retracted);
});

test("Figure 6 fades into plain RGD, and its link repeats the run in the playground", async (t) => {
  const figure = await visit(article, "weights");
  const [weighted, plain] = numbersIn(await figure.verdict());
  assert.ok(weighted < 0.9 * plain);
  assert.match(await figure.verdict(), /^Weighted RGD wins/);
  const link = await figure.link();
  await figure.slide("floor of the weights", 1);
  const faded = numbersIn(await figure.verdict());
  assert.ok(faded.includes(plain));
  for (const iterations of faded) assertNear(iterations, plain, 0.02);

  const lanes = await finished(await open(t, `${link}&speed=full`));
  assert.deepEqual(
    lanes.map(({ iteration }) => iteration),
    [weighted, plain],
  );
});

test("Figure 7 keeps the deviation under its bound, and a larger η lowers it", async () => {
  const figure = await visit(article, "deviation");
  const deviations = [];
  for (const exponent of [-10, -3, 0]) {
    await figure.slide("floor of the weights", exponent);
    const [held, steps, largest] = numbersIn(await figure.verdict());
    assert.ok(steps > 10 && held === steps);
    deviations.push(largest);
  }
  assert.ok(deviations[0] > 0.5 && deviations[2] < deviations[0] / 2);
});

test("Figure 8 asks more of δ as the weights are freed, until nothing will do", async () => {
  const figure = await visit(article, "promise");
  const [needed, , ours] = numbersIn(await figure.verdict());
  assert.ok(ours > 100 * 0.004);
  await figure.slide("tolerated deviation", 0);
  const [unweighted] = numbersIn(await figure.verdict());
  assert.ok(needed < unweighted && unweighted < 0.004);
  await figure.slide("tolerated deviation", 0.15);
  assert.match(await figure.verdict(), /not even a perfect operator/);
});

test("Figure 9 predicts the rates of RGD and CG, for more than one problem", async () => {
  const figure = await visit(article, "rates");
  const conditions = new Set();
  while (conditions.size < 2) {
    const [least, largest, kappa] = numbersIn(await figure.verdict());
    assertNear(largest / least, kappa, 0.02);
    assert.ok(!conditions.has(kappa));
    conditions.add(kappa);
    const [weighted, rgd, cg] = (await figure.cells()).map((row) => row.slice(1).map(Number));
    assertNear(rgd[0], (kappa - 1) / (kappa + 1), 0.002);
    assertNear(rgd[1], rgd[0], 0.02);
    assertNear(cg[1], cg[0], 0.1);
    assert.ok(cg[1] < weighted[1] && weighted[1] < rgd[1]);
    await figure.press("New problem");
  }
});

test("Figure 9 gives the rate of a run that lingers before it converges", async (t) => {
  const figure = await openFigure(t, "rates");
  await figure.slide("measurements", 200);
  await figure.verdict();
  const [, [, predicted, observed]] = await figure.cells();
  assertNear(Number(observed), Number(predicted), 0.01);
});

test("on a phone, each plot of Figure 10 has a legend of its own", async (t) => {
  const figure = await openFigure(t, "zigzag");
  await figure.verdict();
  assert.equal(await figure.node.locator("button.key:visible").count(), 4);
  await figure.node.page().setViewportSize({ width: 390, height: 844 });
  assert.equal(await figure.node.locator("button.key:visible").count(), 12);
});

test("Figure 10: the shorter step wins, the weights beat RGD, and at the exact step the zigzag is back", async () => {
  const figure = await visit(article, "zigzag");
  const gains = async () => numbersIn(await figure.verdict()).slice(-4);
  const [plain, weighted, shorter, best] = await gains();
  assert.match(await figure.verdict(), /^RGD at 0\.9 of the step wins/);
  assert.ok(plain < best && best < weighted && weighted < shorter);
  assert.match(await figure.saveSvg(), /slowest direction/);
  await figure.slide("step scale", 1);
  assert.deepEqual(await gains(), [plain, weighted, plain, best]);
  assert.match(await figure.verdict(), /^Weighted RGD wins/);
  await figure.press("New problem");
  assert.notDeepEqual(await gains(), [plain, weighted, plain, best]);
});

test("Figure 11 comes to what the text says of it, and its link races the three rules", async (t) => {
  const figure = await visit(article, "scales");
  const [rough, fine] = (await figure.verdict()).split("To ").slice(1);
  const [plain, weighted, shorter] = (await figure.cells()).map((row) => row.slice(1).map(Number));
  assert.ok(weighted[0] < plain[0] && weighted[1] < plain[1]);
  assert.ok(Math.abs(shorter[0] - weighted[0]) <= 2 && numbersIn(rough).at(-3) < 16);
  assertNear(shorter[1], plain[1] / 2, 0.1);
  assert.match(fine, /0\.9 of the step wins/);
  assert.deepEqual(numbersIn(fine).slice(-3), [20, 20, 0]);

  const lanes = await finished(await open(t, `${await figure.link()}&speed=full`));
  const [paper, rgd, own] = lanes.map(({ iteration }) => iteration);
  assert.ok(own < paper && paper < rgd, `${[own, paper, rgd]}`);
});

test("Figure 12: the paper's method fits the kinetic data at rank 3, and only auto at rank 4", async () => {
  const figure = await visit(article, "real-data");
  assert.match(await figure.verdict(), /^Auto wins/);
  const [paper, cg, auto] = (await figure.cells()).map((row) => row.slice(1).map(Number));
  assert.ok(auto[1] <= 0.032 && cg[1] > 1.5 * auto[1] && paper[1] > 3 * paper[0]);
  assert.ok((await figure.difference(0, 2)) < (await figure.difference(0, 1)));
  await figure.slide("rank", 3);
  assert.match(await figure.verdict(), /^Weighted RGD.* tie\./);
  assert.match(await figure.link(), /data=kinetic&rank=3&/);
});

test("Figure 13: a higher rank fits the entries and ruins the gaps, and self-tuning beats every rank", async () => {
  const figure = await visit(article, "self-tuning");
  async function assertTuningWins() {
    assert.match(await figure.verdict(), /^Self-tuning wins/);
    const [error, estimate, , rank, fixed] = numbersIn(await figure.verdict());
    assert.ok(error < 0.8 * fixed && rank < 6);
    assert.ok(estimate > 0.7 * error && estimate < 1.4 * error, `${estimate} for ${error}`);
    return error;
  }
  const error = await assertTuningWins();
  const summary = await figure.node.locator("canvas").first().getAttribute("aria-label");
  const [gapsAtOne, , gapsAtSix, , shownAtOne, , shownAtSix] = numbersIn(summary);
  assert.ok(gapsAtSix > 1.5 * gapsAtOne && shownAtSix < shownAtOne / 5, summary);
  assert.match(await figure.node.locator(".found").textContent(), /\d+×\d+×\d+×\d+.*dose/);
  assert.match(await figure.link(), /data=il2.*self-tuning/);
  await figure.slide("entries shown", 2400);
  assert.ok((await assertTuningWins()) < error);
});
