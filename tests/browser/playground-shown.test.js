// What is shown belongs to the settings shown.
import assert from "node:assert/strict";
import { test } from "node:test";
import { METHODS } from "../../site/api/catalogue.js";
import { playgroundLink } from "../../site/shared/settings/link.js";
import { methodStyle, ownStyle } from "../../site/ui/methods.js";
import { useBrowser } from "../support/browser.js";
import { addressMatches, curves, finished, follow, phase, press, QUICK, reaches, type } from "./playground-page.js";

const { open } = await useBrowser();

test("a pin names every difference, looks like no other, and comes back from its link as it was", async (t) => {
  const page = await open(t, `#${QUICK}&paused=yes`);
  await reaches(page, 0);
  for (const iteration of [1, 2]) {
    await press(page, "Step");
    await reaches(page, iteration);
  }
  await press(page, "Pin the curve of Weighted RGD");
  await press(page, "Run");
  const [, plain] = await finished(page);
  await press(page, "Pin the curve of RGD");
  await type(page, "p", "600");
  await finished(page);
  await press(page, "Pin the curve of RGD");
  await page.selectOption("#setting-ensemble", "gaussian");
  await type(page, "m", "50");
  await type(page, "p", "900");
  await finished(page);

  const shown = await curves(page);
  assert.deepEqual(Object.keys(shown).slice(2), [
    "A: Weighted RGD (SORS, m = 40, p = 500, cut at iteration 2)",
    "B: RGD (SORS, m = 40, p = 500)",
    "C: RGD (SORS, m = 40, p = 600)",
  ]);
  const [cut, whole] = Object.values(shown).slice(2);
  assert.deepEqual([cut.length, whole.length], [3, plain.iteration + 1]);
  const colours = await page
    .locator("#race .swatch")
    .evaluateAll((all) => all.map((node) => getComputedStyle(node).color));
  assert.equal(new Set(colours).size, 5);

  await addressMatches(page, /p=900.*until:2/);
  await page.reload();
  await finished(page);
  await page.waitForSelector('.pins button[aria-busy="false"]:nth-child(3)');
  assert.deepEqual(await curves(page), shown);
  await press(page, "Unpin B: RGD (SORS, m = 40, p = 500)");
  await page.waitForSelector(".pins button:nth-child(3)", { state: "detached" });
});

test("a refused setting is marked on the plot, and holds for neither the address, Share nor the run buttons", async (t) => {
  const page = await open(t, `#${QUICK}`);
  const before = await finished(page);
  const refuse = async (text) => {
    await type(page, "p", text);
    await page.locator(".earlier", { hasText: `p = ${text}` }).waitFor();
  };
  for (const text of ["999999", "12.5"]) {
    await refuse(text);
    await press(page, "Share");
    assert.ok((await page.textContent("dialog .notice")).includes(`p = ${text}`));
    assert.match(await page.getByLabel("link", { exact: true }).inputValue(), /&p=500&/);
    await press(page, "Close");
    assert.match(page.url(), /&p=500&/);

    await press(page, "Reset");
    await page.waitForSelector('[data-method="rgd"][data-iteration="0"]');
    assert.equal(await page.inputValue("#setting-p"), "500");
    await press(page, "Run");
    assert.deepEqual(await finished(page), before);
    assert.ok(await page.isHidden(".earlier"));
  }
  await refuse("999999");
  await press(page, "Undo");
  await page.waitForSelector(".earlier", { state: "hidden" });
  await refuse("999999");
  await press(page, "New seed");
  assert.notDeepEqual(await finished(page), before);
  assert.match(page.url(), /&p=500&seed=/);
});

test("a number runs only when it is whole, and a comma is never guessed at", async (t) => {
  const page = await open(t, `#${QUICK}`);
  const before = await finished(page);
  const entries = await page.evaluate(() => history.length);
  await page.fill("#setting-p", "");
  await page.locator("#setting-p").pressSequentially("1,2", { delay: 500 });
  assert.deepEqual(await finished(page), before);
  await page.keyboard.type("00");
  await page.getByRole("button", { name: "Run", exact: true }).click({ delay: 100 });
  await finished(page);
  assert.match(page.url(), /&p=1200&/);
  assert.equal(await page.evaluate(() => history.length), entries + 1);

  await follow(page, "data=random&shape=40,40,3&rank=2&m=100,3&p=200&paused=yes");
  await phase(page, "paused");
  await type(page, "m", "1,200");
  await page.getByRole("button", { name: "1 and 200" }).waitFor();
  await press(page, "1200");
  await page.locator("#pipeline", { hasText: "1200×3" }).waitFor();

  await press(page, "Random");
  await page.evaluate(() => new Promise(requestAnimationFrame));
  assert.equal(await page.inputValue("#setting-shape"), "40,40,3", "choosing what is chosen changes nothing");
});

test("the winner is named, and a trial's link shows its method and goes by its target", async (t) => {
  const spec = { shape: [8, 8, 8, 8], rank: 2, operator: { m: 40, p: 500 }, method: "rgd", targetError: 1e-6 };
  const link = (more) =>
    `${playgroundLink({ ...spec, ...more }, { methods: ["weighted-rgd", "rgd", "cg"] })}&speed=full`;
  const page = await open(t, link({}));
  const race = await finished(page);
  assert.equal(await page.getByLabel("Method on show").inputValue(), "rgd");
  const fewest = Math.min(...race.map(({ iteration }) => iteration));
  assert.deepEqual(
    race.map(({ winner }) => winner),
    race.map(({ iteration }) => iteration === fewest),
  );
  assert.match(await page.textContent(".winner"), /^CG wins/);

  await follow(page, link({ maxIterations: race[1].iteration - 1 }).split("#")[1]);
  const [, short] = await finished(page);
  assert.ok(short.error < 1e-2 && short.verdict !== "recovered", short.text);
});

test("every method, vectorized or not, and every own rule has a label, a colour and a dash of its own", async (t) => {
  const styles = [
    ...Object.keys(METHODS).flatMap((method) => [methodStyle(method), methodStyle(method, "vectorized")]),
    ...[0, 1, 2, 3].map((index) => ownStyle(index, `rule ${index}`)),
  ];
  assert.equal(new Set(styles.map(({ label }) => label)).size, styles.length);
  assert.equal(new Set(styles.map(({ dash }) => dash.join())).size, styles.length);
  const page = await open(t, `#${QUICK}`);
  for (const theme of ["light", "dark"]) {
    const colours = await page.evaluate(
      ([name, tokens]) => {
        document.documentElement.dataset.theme = name;
        return tokens.map((token) => getComputedStyle(document.documentElement).getPropertyValue(token));
      },
      [theme, styles.map(({ colour }) => colour)],
    );
    assert.equal(new Set(colours.filter(Boolean)).size, styles.length, theme);
  }
});
