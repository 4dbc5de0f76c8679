import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { root, scratch } from "../support/site.js";

const { open } = await useBrowser();

const SMALL = {
  version: 1,
  trials: 30,
  panels: [{ shape: [8, 8, 8, 8], rank: 2, m: 40, p: [80, 400] }],
  series: [{ methods: ["weighted-rgd", "rgd"] }],
};
const TINY = { ...SMALL, trials: 2 };
const linkTo = (sweep) => `experiments.html#sweep=${encodeURIComponent(JSON.stringify(sweep))}&run=own`;

const cardOf = (page, id) => page.locator(`#${id} .sweep`);
const press = (within, name) => within.getByRole("button", { name, exact: true }).first().click();
const loaded = (page) => page.locator("table.claims").waitFor();
const finished = (page) => page.locator('#own .sweep[data-state=done][data-shown=live][data-pending="0"]').waitFor();
const trialsDone = (card) => card.locator("progress").evaluate((bar) => bar.value);
const withCores = (cores) => (page) =>
  page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);

async function saved(page, within, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(within, name)]);
  return readFileSync(await file.path());
}

/** Each run's problem, method and outcome, in an order that does not depend on who ran it. */
function runsOf(text) {
  const lines = String(text).trim().split("\n");
  const runs = lines.map((line) => JSON.parse(line)).filter((line) => !line.format);
  return runs.map((run) => `${run.p} ${run.seed} ${run.method} ${run.recovered && run.iterations}`).sort();
}

/** Waits until a plot has pixels in colour, which its axes and text are not. */
async function drawn(page, canvas) {
  const hasColour = (node) => {
    const { data } = node.getContext("2d").getImageData(0, 0, node.width, node.height);
    return data.some((red, i) => i % 4 === 0 && data[i + 3] > 200 && Math.abs(red - data[i + 2]) > 40);
  };
  await page.waitForFunction(hasColour, await canvas.elementHandle(), { polling: 100 });
}

const FIGURES = {
  gaussian: ["Figure 1 Recovery rate", "Figure 2 Mean iterations"],
  sors: ["Figure 3 Recovery rate", "Figure 4 Mean iterations"],
  time: ["Figure 5 Error against time"],
  methods: ["Figure 6, top Mean iterations", "Figure 6, bottom Final error"],
  phase: ["Recovery rate over p and m"],
};

test("each figure shows its recorded results, and runs live", async (t) => {
  const page = await open(t, "experiments.html");
  await loaded(page);
  for (const [id, headings] of Object.entries(FIGURES)) {
    await t.test(id, async () => {
      const card = cardOf(page, id);
      assert.deepEqual(await card.locator("h3").allTextContents(), headings);
      assert.match(await card.locator(".status").textContent(), /^[\d,]+ runs, recorded, not computed here\.$/);
      assert.match(await card.locator(".caption").textContent(), /Made by modewise sweep site\/recorded\//);
      for (const counts of await card.locator(".trial-counts").allTextContents()) assert.match(counts, /^\d+.* trial/);
      for (const canvas of await card.locator("canvas[role=img][tabindex]").all()) await drawn(page, canvas);

      await press(card, "Live");
      await card.and(page.locator("[data-shown=live]")).waitFor();
      assert.equal(await card.locator(".trial-counts").first().textContent(), "No trials yet");
      await press(card, "Run live");
      await card.locator(".trial-counts", { hasText: /^\d/ }).first().waitFor();
      for (const figure of await card.locator("figure").all())
        await drawn(page, figure.locator(".plot-area canvas").first());
      assert.match(await card.locator(".plot-area canvas").first().getAttribute("aria-label"), /\(live\)/);
      assert.doesNotMatch(await card.locator(".caption").textContent(), /Made by/);
    });
  }
  assert.ok((await page.locator(".sweep[data-state=running]").count()) <= 1, "one sweep runs at a time");
});

test("the verdicts follow the recorded data", async (t) => {
  const verdict = async (page) => {
    await loaded(page);
    return page.locator(".claims tr", { hasText: "p ≈ 6000" }).locator("td").allTextContents();
  };
  const recorded = readFileSync(join(root, "site/recorded/methods-sors.jsonl"), "utf8");
  const doctored = (recovered) => (page) =>
    page.route(/\/(methods-sors|sors-equal)\.jsonl$/, (route) =>
      route.fulfill({ body: recorded.replace(/"recovered":\w+/g, `"recovered":${recovered}`) }),
    );
  const [measured, always] = await verdict(await open(t, "experiments.html", { prepare: doctored(true) }));
  assert.match(measured, /recovered 20 of 20 at p 6000/);
  assert.equal(always, "Held");
  const [, never] = await verdict(await open(t, "experiments.html", { prepare: doctored(false) }));
  assert.equal(never, "Did not hold");
});

test("a sweep that is stopped, resumed and loses workers gives what the command's shards do", async (t) => {
  const dir = scratch(t);
  writeFileSync(join(dir, "small.json"), JSON.stringify(SMALL));
  execFileSync("go", ["build", "-o", `${dir}/`, "./cmd/modewise"], { cwd: root });
  const modewise = (...args) => execFileSync(join(dir, "modewise"), args, { cwd: dir, stdio: "pipe" });
  for (const shard of ["1/2", "2/2"]) modewise("sweep", "small.json", "--shard", shard);
  const shards = ["small-1-of-2.jsonl", "small-2-of-2.jsonl"].map((name) => join(dir, name));

  // Each trial is held at a gate, so that the test and not the clock says how far the sweep gets.
  const prepare = async (page) => {
    await withCores(3)(page);
    await page.addInitScript(() => {
      const post = Worker.prototype.postMessage;
      Object.assign(globalThis, { allowed: 10, held: [] });
      Worker.prototype.postMessage = function (...args) {
        if (args[0].name !== "sweep.run" || globalThis.allowed-- > 0) post.apply(this, args);
        else globalThis.held.push(this);
      };
    });
  };
  const page = await open(t, linkTo(SMALL), { prepare });
  const card = cardOf(page, "own");
  const workersHeld = () => page.waitForFunction(() => globalThis.held.length === 3);
  await workersHeld();
  assert.match(await card.locator(".status").textContent(), /^10 of 60 trials on 3 workers, about \d+ (s|min) left\.$/);
  await press(card, "Stop");
  assert.equal(await card.locator(".status").textContent(), "Stopped at 10 of 60 trials.");
  assert.equal(runsOf(await saved(page, card, "Trials")).length, 20);

  await page.evaluate(() => Object.assign(globalThis, { allowed: 15, held: [] }) && null);
  await press(card, "Resume");
  await workersHeld();
  assert.equal(await trialsDone(card), 25);
  await page.evaluate(() => {
    globalThis.allowed = Number.POSITIVE_INFINITY;
    for (const worker of globalThis.held) worker.terminate();
  });
  await finished(page);
  assert.match(await card.locator(".status").textContent(), /Replaced 3 workers that died/);
  const expected = runsOf(modewise("merge", ...shards));
  assert.equal(expected.length, 120);
  assert.deepEqual(runsOf(await saved(page, card, "Trials")), expected);

  await card.locator("input[type=file]").setInputFiles(shards);
  await card.and(page.locator('[data-shown=opened][data-pending="0"]')).waitFor();
  assert.equal(String(await saved(page, card, "CSV")), String(modewise("report", "--csv", ...shards)));

  await card
    .locator("input[type=file]")
    .setInputFiles({ name: "<b>.jsonl", mimeType: "", buffer: Buffer.from("a,b\n") });
  assert.match(await card.getByRole("alert").textContent(), /^<b>\.jsonl: line 1: this is not the output/);
  assert.match(await card.locator(".status").textContent(), /^120 runs, opened/);
});

test("a trial that keeps killing its worker stops the sweep, with the reason", async (t) => {
  const prepare = async (page) => {
    await withCores(1)(page);
    await page.addInitScript(() => {
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (...args) {
        if (args[0].name === "sweep.run" && args[0].request === 2) this.terminate();
        else post.apply(this, args);
      };
    });
  };
  const card = cardOf(await open(t, linkTo(TINY), { prepare }), "own");
  assert.match(await card.getByRole("alert").textContent(), /worker was ended.*The finished trials are kept/);
  assert.match(await card.locator(".status").textContent(), /^Stopped at 2 of 4 trials/);
});

test("an edited sweep is checked, runs, has a link, and opens its trials in the playground", async (t) => {
  const page = await open(t, linkTo(TINY));
  const card = cardOf(page, "own");
  await finished(page);
  await press(card, "Edit");
  const editor = page.getByRole("dialog");
  await editor.getByLabel("Measurements, p").fill("300, 99999");
  await press(editor, "Run this sweep");
  assert.match(await editor.locator("[role=alert]:not(:empty)").textContent(), /p 99999/);
  assert.match(await card.locator(".status").textContent(), /^4 trials computed/);
  await editor.getByLabel("Measurements, p").fill("300");
  await editor.getByLabel("First seed").fill("5");
  await editor.getByLabel("TIHT").check();
  await press(editor, "Run this sweep");
  await card.locator(".status", { hasText: "2 trials computed" }).waitFor();
  await finished(page);
  const runs = runsOf(await saved(page, card, "Trials"));
  assert.match(runs.join(), /^300 5 rgd \d+,300 5 tiht \w+,300 5 weighted-rgd \d+,300 6 /);
  assert.equal(String((await saved(page, card, "PNG")).subarray(1, 4)), "PNG");

  await press(card, "Link");
  const again = await open(t, await page.getByRole("dialog").getByRole("textbox").inputValue());
  await finished(again);
  assert.deepEqual(runsOf(await saved(again, cardOf(again, "own"), "Trials")), runs);

  const plot = cardOf(again, "own").locator(".plot-area canvas").first();
  const byKeyboard = async () => {
    await plot.press("Home");
    await plot.press("Enter");
  };
  for (const pick of [() => plot.click(), byKeyboard]) {
    const [playground] = await Promise.all([again.context().waitForEvent("page"), pick()]);
    await playground
      .getByText(`ecovered in ${runs[2].split(" ").at(-1)} iterations`)
      .first()
      .waitFor();
    assert.match(playground.url(), /seed=5/);
    await playground.close();
  }
});

test("a damaged link says what is wrong; the page fits a phone, and axe finds no fault", async (t) => {
  const page = await open(t, linkTo({ ...TINY, trails: 3 }), {
    viewport: { width: 390, height: 844 },
    colorScheme: "dark",
  });
  const card = cardOf(page, "own");
  assert.match(await card.getByRole("alert").textContent(), /The link is damaged: unknown key "trails"/);
  await loaded(page);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  await assertAccessible(page);
  await page.setViewportSize({ width: 1366, height: 768 });
  await page.getByRole("button", { name: "Switch between light and dark" }).click();
  await assertAccessible(page);
  await press(card, "Edit");
  await page.getByText("As a file, for").click();
  await assertAccessible(page);
});
