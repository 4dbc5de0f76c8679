// The article's Figure 4. Its mathematics is tested in internal/study/figures.
import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { assertNear, numbersIn, visit } from "./article-page.js";

const { open } = await useBrowser();

async function openCone(t, options) {
  const page = await open(t, "article.html#figure-cone", { reducedMotion: "reduce", ...options });
  const figure = await visit(page, "cone");
  await figure.verdict();
  await page.evaluate(() => document.fonts.ready);
  const picture = figure.node.locator(".cone");
  /** What is drawn once the next frames have passed. */
  const look = () =>
    picture.evaluate(async (node) => {
      for (let frames = 0; frames < 2; frames++) await new Promise(requestAnimationFrame);
      return {
        truth: ["cx", "cy"].map((name) => Math.round([...node.querySelectorAll("circle")].at(-1).getAttribute(name))),
        parts: [...node.querySelectorAll("[data-part]")].map(({ dataset }) => dataset.part),
        names: [...node.querySelectorAll("text")].map((text) => text.getBoundingClientRect().toJSON()),
      };
    });
  return { page, figure, picture, look };
}

test("the cone turns by pointer and by keyboard, comes back, and never overprints a name", async (t) => {
  const { page, figure, picture, look } = await openCone(t);
  const { truth: home } = await look();
  const { x, y } = await picture.boundingBox();
  await page.mouse.move(x + 200, y + 200);
  await page.mouse.down();
  await page.mouse.move(x + 245, y + 215, { steps: 3 });
  await page.mouse.up();
  await page.mouse.move(x + 100, y + 100);
  const { truth: dragged } = await look();
  assert.ok(dragged[0] > home[0] + 20, "the near side follows the pointer");
  await figure.press("Turn back");
  assert.deepEqual((await look()).truth, home);

  for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "ArrowDown"]) await picture.press(key);
  assert.deepEqual((await look()).truth, dragged);
  for (let turns = 0; turns < 21; turns++) {
    for (let presses = 0; presses < 2; presses++) await page.keyboard.press("ArrowLeft");
    const { names } = await look();
    assert.equal(names.length, 7);
    for (const [i, a] of names.entries()) {
      const apart = (b) => a.right <= b.left || b.right <= a.left || a.bottom <= b.top + 4 || b.bottom <= a.top + 4;
      assert.ok(names.slice(0, i).every(apart));
    }
  }
  await picture.press("Home");
  assert.deepEqual((await look()).truth, home);
});

test("on a phone a sideways finger turns the cone, and an upright one scrolls the page", async (t) => {
  const phone = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
  const { page, picture, look } = await openCone(t, phone);
  const session = await page.context().newCDPSession(page);
  async function swipe(right, down) {
    const { x, y } = await picture.boundingBox();
    for (let i = 0; i <= 5; i++) {
      const touchPoints = [{ x: x + 150 + (right * i) / 5, y: y + 150 + (down * i) / 5 }];
      await session.send("Input.dispatchTouchEvent", { type: i === 0 ? "touchStart" : "touchMove", touchPoints });
    }
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  }
  const [{ truth: home }, scrolled] = [await look(), await page.evaluate(() => scrollY)];
  await swipe(80, 0);
  assert.ok((await look()).truth[0] > home[0] + 20);
  assert.equal(await page.evaluate(() => scrollY), scrolled);
  await swipe(0, -100);
  await page.waitForFunction((before) => scrollY > before, scrolled);
});

test("the camera keeps the arrows of every step large", async (t) => {
  const { figure, picture, look } = await openCone(t);
  await figure.press("Retraction");
  const last = Number(await figure.node.getByRole("slider", { name: "iteration" }).getAttribute("max"));
  for (let iteration = 0; iteration <= last; iteration++) {
    await figure.slide("iteration", iteration);
    await figure.verdict();
    await look();
    const { width, height } = await picture.locator('[data-part="step"]').boundingBox();
    assert.ok(Math.hypot(width, height) > 40, `${width} × ${height} at ${iteration}`);
  }
});

test("the parts of a step build up, each iterate has rank 1, and the picture can be saved", async (t) => {
  const { figure, look } = await openCone(t);
  await figure.press("Gradient");
  assert.deepEqual((await look()).parts, ["plane", "gradient"]);
  await figure.press("Retraction");
  assert.deepEqual((await look()).parts, ["plane", "gradient", "projection", "step", "retraction"]);

  const errors = async () => numbersIn(await figure.node.locator("li[aria-current] p").textContent());
  const [, afterOne] = await errors();
  await figure.slide("iteration", 1);
  const [a, b, c] = numbersIn(await figure.verdict());
  assertNear(a * c, b * b, 0.02);
  assert.equal((await errors())[0], afterOne);
  await figure.press("Weighted RGD");
  assert.notDeepEqual(numbersIn(await figure.verdict()), [a, b, c]);

  const drawing = await figure.saveSvg();
  assert.match(drawing, /^<svg[^>]* viewBox=.*data-part="retraction".*>truth</s);
  assert.doesNotMatch(drawing, /NaN|var\(/);
});
