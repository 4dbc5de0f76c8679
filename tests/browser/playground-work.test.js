// Every action uses the settings on show, and none drops a user's work without a word.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { addressMatches, finished, follow, moveInHistory, press, QUICK, type } from "./playground-page.js";

const { open } = await useBrowser();

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
const TRIALS = "Is it luck? Run 20 trials";

/** As on iOS, the focus stays where it is. */
const tap = (page, name) => page.getByRole("button", { name, exact: true }).dispatchEvent("click");
const pinRgd = (page) => press(page, "Pin the curve of RGD");
const pinsAre = (page, count) =>
  page.waitForFunction((n) => document.querySelector(".pins").children.length === n, count);

test("a newcomer is told what the robot is, and it has more room than the weights", async (t) => {
  const page = await open(t, "#paused=yes");
  await page.locator(".pictures.large .painted").first().waitFor();
  assert.match(await page.innerText("#plain-words"), /^The robot is the tensor\./);
  const [robot, weights] = [await page.locator("#slices").boundingBox(), await page.locator("#weights").boundingBox()];
  assert.ok(robot.height > 1.4 * weights.height, `${robot.height} against ${weights.height}`);
  const terms = await page.locator("#plain-words button").allTextContents();
  assert.deepEqual(terms, ["tensor", "RGD", "TIHT", "SORS", "iterate"]);
  await press(page, "SORS");
  for (const term of terms) assert.match(await page.innerText("dialog"), new RegExp(`${term} is \\w+`));
  await assertAccessible(page);
  await follow(page, QUICK);
  await page.locator("#robot-words").waitFor({ state: "hidden" });
});

test("on a phone, Share, Export and the trials take what was just typed", async (t) => {
  const page = await open(t, `#${QUICK}&targetError=1e-3&own=Mine;s;1`, PHONE);
  await finished(page);
  await page.fill("#setting-p", "350");
  await tap(page, "Share");
  assert.match(await page.getByLabel("link", { exact: true }).inputValue(), /&p=350&/);
  await moveInHistory(page, -1);
  await page.locator("dialog").waitFor({ state: "detached" });
  await finished(page);

  await page.fill("#setting-p", "360");
  await tap(page, "Export");
  assert.match(await page.getByLabel("code", { exact: true }).inputValue(), /"p":360/);
  await press(page, "Close");

  await page.getByLabel("Rule 1: step").fill("0,9");
  await tap(page, TRIALS);
  assert.match(await page.textContent("dialog [role=alert]"), /0,9/);
  await press(page, "Close");
  await page.getByLabel("Rule 1: step").fill("0.8");
  await page.fill("#setting-p", "370");
  await tap(page, TRIALS);
  assert.match(
    await page.textContent(".what-ran"),
    /^Mine: weight s, step × 0\.8.*p = 370.*seeds 1 to 20.*below 0\.001/,
  );
  assert.equal(await page.locator(".comparison").first().getAttribute("data-lane"), "own-1");
});

test("each formula stands beside its label, with room for 18 characters", async (t) => {
  const page = await open(t, `#${QUICK}&own=Mine;s^2/mean*(1+l)^0.5;0.5%2B0.1*random()*2`);
  await page.waitForSelector(".rule");
  for (const [width, height] of [
    [360, 740],
    [1024, 768],
    [1366, 768],
  ]) {
    await page.setViewportSize({ width, height });
    const fields = await page
      .locator(".rule label")
      .evaluateAll((labels) =>
        labels.map(({ textContent, control }) => [
          textContent,
          control.name,
          control.value.length,
          control.scrollWidth <= control.clientWidth,
        ]),
      );
    assert.deepEqual(
      fields,
      [
        ["weight", "weights", 18, true],
        ["step ×", "stepScale", 18, true],
      ],
      `at ${width}`,
    );
  }
});

test("pins outlast Back, and a ninth is refused aloud", async (t) => {
  const page = await open(t, `#${QUICK}`);
  await finished(page);
  await type(page, "p", "600");
  await finished(page);
  await pinRgd(page);
  await moveInHistory(page, -1);
  await addressMatches(page, /p=500.*pins=rgd\(p:600\)/);
  for (const p of [400, 410, 420, 430]) {
    await type(page, "p", String(p));
    await finished(page);
    await pinRgd(page);
    await press(page, "Pin the curve of Weighted RGD");
  }
  await page.locator("#notices", { hasText: "8 curves are pinned already" }).waitFor();
  assert.match(await page.textContent(".pins"), /^RGD \(p = 600/);

  await press(page, "Lessons");
  await page.getByRole("button", { name: /What does noise do/ }).click();
  await pinsAre(page, 0);
  await press(page, "Go back to them");
  await pinsAre(page, 8);
});

test("a preset keeps a user's rules, Share keeps their question, and a new link starts at the top", async (t) => {
  const page = await open(t, `#${QUICK}&own=Mine;1;0.9`, PHONE);
  await finished(page);
  await press(page, "Share");
  await page.getByText("Ask a question").click();
  await page.getByLabel("Your question").fill("Why?");
  await page.keyboard.press("Escape");
  await press(page, "Share");
  assert.equal(await page.getByLabel("Your question").inputValue(), "Why?");
  await press(page, "Close");

  await page.getByLabel("Large presets").selectOption({ index: 1 });
  await addressMatches(page, /shape=40,40,40,40.*own=Mine;1;0\.9/);
  await page.locator(".colophon").scrollIntoViewIfNeeded();
  await follow(page, QUICK);
  await finished(page);
  assert.equal(await page.evaluate(() => scrollY), 0);
});
