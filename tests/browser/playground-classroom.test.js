import assert from "node:assert/strict";
import { test } from "node:test";
import jsQR from "jsqr";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { serve } from "../support/site.js";
import {
  addressMatches,
  finished,
  follow,
  lanes,
  moveInHistory,
  phase,
  press,
  QUICK,
  reaches,
  type,
} from "./playground-page.js";

const { open } = await useBrowser();
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

test("the address reproduces the run, and Back and Forward move through the runs", async (t) => {
  const page = await open(t, `#${QUICK}`);
  const first = await finished(page);
  await press(page, "New seed");
  const second = await finished(page);
  assert.notDeepEqual(second, first);
  const drawn = await page.inputValue("#setting-seed");
  const student = await open(t, page.url());
  assert.deepEqual(await finished(student), second);
  await follow(student, QUICK);
  await press(student, "New seed");
  await finished(student);
  assert.notEqual(await student.inputValue("#setting-seed"), drawn, "each student gets a seed of their own");
  for (const [steps, seed, expected] of [
    [-1, "", first],
    [1, drawn, second],
  ]) {
    await moveInHistory(page, steps);
    await page.waitForFunction((text) => document.getElementById("setting-seed").value === text, seed);
    assert.deepEqual(await finished(page), expected);
  }

  await page.getByLabel("speed").evaluate((speed) => {
    const slowDown = () => {
      speed.stepDown();
      speed.dispatchEvent(new Event("input"));
    };
    addEventListener("hashchange", slowDown, { once: true });
  });
  await moveInHistory(page, -1);
  await addressMatches(page, ({ hash }) => hash.includes("speed=fast") && !hash.includes("seed="));
});

test("a damaged link says what was wrong, as text, and loads the rest", async (t) => {
  const page = await open(t, `#${QUICK.replace("p=500", "p=99999")}&seed=x&<img%20src%3Dx>=1`);
  assert.ok((await finished(page))[0].error < 1e-8);
  assert.match(await page.textContent("#notices"), /seed is “x”.*“<img src=x>” is not a setting.*p is 99999/);
  assert.equal(await page.locator("#notices img").count(), 0);
  assert.equal(await page.inputValue("#setting-m"), "40");
});

test("Share copies the link and shows it as a QR code, and the link hides what was ticked", async (t) => {
  const page = await open(t, `#${QUICK}`, { permissions: ["clipboard-read", "clipboard-write"] });
  await finished(page);
  await press(page, "Share");
  await page.getByText("Copied.").waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  assert.equal(link, page.url());
  const shot = await page.locator(".qr svg").screenshot();
  const { pixels, width, height } = await page.evaluate(
    async (bytes) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      return { pixels: data.join(), width: image.width, height: image.height };
    },
    [...shot],
  );
  assert.equal(jsQR(Uint8ClampedArray.from(pixels.split(",")), width, height).data, link);

  await page.getByText("Hide parts of the page").click();
  for (const name of ["the block weights", "rank, r", "New seed"])
    await page.getByRole("checkbox", { name, exact: true }).check();
  await assertAccessible(page);
  const student = await open(t, await page.getByLabel("link", { exact: true }).inputValue());
  const run = await finished(student);
  for (const part of ["#weights", "#setting-rank", "text=New seed"]) assert.ok(await student.isHidden(part), part);
  assert.ok(await student.isVisible("#setting-p"));
  await student.keyboard.press("n");
  assert.deepEqual(await finished(student), run);
});

test("the offered snippet embeds one panel in a course page", async (t) => {
  let course = "";
  const intercept = (path, response) =>
    path === "course.html" && response.writeHead(200, { "Content-Type": "text/html" }).end(course);
  const site = await serve({ intercept });
  t.after(site.close);
  const page = await open(t, `#${QUICK}`, { site });
  const expected = await finished(page);
  await press(page, "Share");
  await page.getByText("Embed in another page").click();
  const offered = await page.locator("dialog option").evaluateAll((options) => options.map(({ value }) => value));
  assert.deepEqual(offered.sort(), ["", "pipeline", "race", "slices", "weights"], "no panel that would be empty");
  await page.getByLabel("What to embed").selectOption("race");
  course = `<!doctype html>${await page.getByLabel("snippet").inputValue()}`;
  await page.goto(`${site.url}course.html`);
  const frame = await (await page.$("iframe")).contentFrame();
  assert.deepEqual(await finished(frame), expected);
  for (const part of ["#header", "#slices", "#controls"]) assert.ok(await frame.isHidden(part), part);
  assert.ok(await frame.evaluate(() => document.documentElement.scrollHeight <= innerHeight));
});

test("a lecturer presents by keyboard", async (t) => {
  const page = await open(t, `#${QUICK}&paused=yes`);
  await phase(page, "paused");
  await reaches(page, 0);
  await page.keyboard.press("p");
  await page.keyboard.press("s");
  await reaches(page, 1);
  assert.ok((await page.evaluate(() => Number.parseFloat(getComputedStyle(document.body).fontSize))) > 20);
  await page.keyboard.press("Space");
  const first = await finished(page);
  const { y, height } = await page.locator("#race").boundingBox();
  assert.ok(y + height <= 768, "the race fits the screen");
  await page.keyboard.press("r");
  await page.waitForSelector('[data-method="rgd"][data-iteration="0"]');
  await page.keyboard.press("n");
  assert.notDeepEqual(await finished(page), first);
  assert.match(page.url(), /seed=\d+.*present=yes/);
});

test("a link pasted into an open tab restarts and pauses, each time", async (t) => {
  const page = await open(t, `#${QUICK}`);
  for (let time = 0; time < 2; time++) {
    await finished(page);
    await follow(page, `${QUICK}&paused=yes&present=yes`);
    await page.waitForSelector('body[data-phase="paused"] [data-method="rgd"][data-iteration="0"]');
    await page.keyboard.press("Space");
    await addressMatches(page, /full&present=yes$/);
  }
});

test("Space runs after a click and presses after Tab; Escape in a plot stays there", async (t) => {
  const page = await open(t, `#${QUICK}&paused=yes&present=yes`);
  await reaches(page, 0);
  await press(page, "Reset");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Space");
  await reaches(page, 1);
  await phase(page, "paused");
  await press(page, "Step");
  await page.keyboard.press("Space");
  await finished(page);

  await page.locator("#race canvas").press("Home");
  await page.waitForSelector("#race .plot-readout:not(:empty)");
  await page.keyboard.press("Escape");
  await page.waitForSelector("#race .plot-readout:empty", { state: "attached" });
  assert.equal(await page.locator("html[data-present]").count(), 1);
  await page.keyboard.press("Escape");
  await page.waitForSelector("html:not([data-present])");
});

test("a step that follows Reset at once goes to the new run", async (t) => {
  const page = await open(t, `#${QUICK}&paused=yes`);
  await reaches(page, 0);
  await page.evaluate(() => {
    for (const key of "rs") document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  });
  await reaches(page, 1);
  await phase(page, "paused");
});

test("on a small projector, a lesson's answer, verdicts, weights and rules are all in sight", async (t) => {
  const page = await open(t, "#lesson=weights&present=yes&speed=full", { viewport: { width: 1024, height: 768 } });
  await finished(page);
  await press(page, "p = 700");
  const [weighted] = await finished(page);
  assert.ok(weighted.winner, "the verdict agrees with the answer");
  await press(page, "Answer");
  await page.waitForFunction(() =>
    ["#answer", "#race", "#weights canvas"].every(
      (part) => document.querySelector(part).getBoundingClientRect().bottom <= innerHeight,
    ),
  );
  for (const plot of ["#race canvas", "#weights canvas"]) {
    const { width, height } = await page.locator(plot).boundingBox();
    assert.ok(width > 300 && height > 200, `${plot}: ${width} × ${height}`);
  }

  await follow(page, "lesson=beat&present=yes&speed=full&own=A;s^2;1|B;1;0.9");
  await page.waitForSelector('[data-method="own-2"]');
  await finished(page);
  await page.waitForFunction(() =>
    ["#race", "#rules"].every((part) => document.querySelector(part).getBoundingClientRect().bottom <= innerHeight),
  );
});

test("on a wide projector, a lesson leaves the slice and its sliders in sight", async (t) => {
  const page = await open(t, "#lesson=measurements&present=yes&speed=full");
  await finished(page);
  await page.waitForFunction(() => document.querySelector("#slices").getBoundingClientRect().bottom <= innerHeight);
  assert.ok((await page.locator(".pictures figure").nth(1).boundingBox()).width > 240);
});

test("a lesson moves its control, keeps the last curve, and gives its answer", async (t) => {
  const page = await open(t, "#lesson=measurements&speed=full");
  assert.equal((await finished(page)).length, 1);
  assert.equal(await page.inputValue("#setting-p"), "3000");
  await press(page, "Lessons");
  await page.getByRole("button", { name: /What does noise do/ }).click();
  await page.getByLabel("speed").press("End");
  assert.ok((await finished(page))[0].error < 1e-8);
  assert.ok(await page.isVisible("#setting-noise"));
  await press(page, "10% noise");
  assert.ok((await finished(page))[0].error > 1e-2);
  assert.equal(await page.inputValue("#setting-noise"), "0.1");
  assert.equal(await page.textContent(".pins"), "noise = 0");
  await press(page, "Answer");
  await page.waitForSelector("#answer");
  await assertAccessible(page);
});

test("on a phone, in the dark, with reduced motion, all fits and is accessible", async (t) => {
  const page = await open(t, `#${QUICK.replace("&speed=full", "")}`, {
    ...PHONE,
    colorScheme: "dark",
    reducedMotion: "reduce",
  });
  await finished(page);
  assert.equal(await page.getByLabel("speed").getAttribute("aria-valuetext"), "full speed");
  await page.locator("#race canvas").tap();
  await page.locator("#race .plot-readout", { hasText: "iteration" }).waitFor();
  await page.tap("summary");
  const withoutPad = await page
    .locator('input[id^="setting-"]:not([inputmode])')
    .evaluateAll((all) => all.map(({ id }) => id));
  assert.deepEqual(withoutPad, []);
  await type(page, "seed", "x");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  assert.equal(await page.getAttribute("html", "data-theme"), "dark");
  await assertAccessible(page);
  await page.getByLabel("Switch between light and dark").tap();
  await assertAccessible(page);
  await page.reload();
  assert.equal(await page.getAttribute("html", "data-theme"), "light");
});

test("on a phone, a header with only the theme switch takes one row", async (t) => {
  const page = await open(t, "article.html", PHONE);
  const theme = await page.getByLabel("Switch between light and dark").boundingBox();
  const home = await page.getByRole("link", { name: "Modewise", exact: true }).boundingBox();
  assert.ok(theme.y < home.y + home.height && home.width >= 24, JSON.stringify({ theme, home }));
});

test("when the binary does not load, the page says what to do, and Run tries again", async (t) => {
  const prepare = (page) => page.route("**/modewise.wasm", (route) => route.abort());
  const page = await open(t, "", { prepare, allow: /Failed to load|ERR_FAILED/ });
  await page.locator("#failure", { hasText: "reload the page" }).waitFor();
  assert.deepEqual(await lanes(page), []);
  await page.unrouteAll();
  await press(page, "Run");
  await reaches(page, 0);
  assert.ok(await page.isHidden("#failure"));
});
