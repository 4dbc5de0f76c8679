import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { root, scratch } from "../support/site.js";
import {
  cardOf,
  finished,
  linkTo,
  loaded,
  press,
  quick,
  recording,
  runsOf,
  SMALL,
  saved,
  TINY,
  trialsDone,
  withCores,
  withGate,
} from "./experiments-page.js";

const { open, site } = await useBrowser();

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
  control: ["Mean iterations"],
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
    return page.locator("[data-claim=from-6000]").locator("td").allTextContents();
  };
  const recorded = recording("methods-sors.jsonl");
  const doctored = (recovered) => (page) =>
    page.route(/\/(methods-sors|sors-equal)\.jsonl$/, (route) =>
      route.fulfill({ body: recorded.replace(/"recovered":\w+/g, `"recovered":${recovered}`) }),
    );
  const [measured, always] = await verdict(await open(t, "experiments.html", quick(doctored(true))));
  assert.match(measured, /recovered 20 of 20 at p 6000/);
  assert.equal(always, "Held");
  const [, never] = await verdict(await open(t, "experiments.html", quick(doctored(false))));
  assert.equal(never, "Did not hold");
});

test("a sweep that is stopped, resumed and loses workers gives what the command's shards do", async (t) => {
  const dir = scratch(t);
  writeFileSync(join(dir, "small.json"), JSON.stringify(SMALL));
  execFileSync("go", ["build", "-o", `${dir}/`, "./cmd/modewise"], { cwd: root });
  const modewise = (...args) => execFileSync(join(dir, "modewise"), args, { cwd: dir, stdio: "pipe" });
  for (const shard of ["1/2", "2/2"]) modewise("sweep", "small.json", "--shard", shard);
  const shards = ["small-1-of-2.jsonl", "small-2-of-2.jsonl"].map((name) => join(dir, name));

  const page = await open(t, linkTo(SMALL), quick(withCores(3), withGate(10)));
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

  await card.locator("input[type=file]").setInputFiles(shards[0]);
  await card.and(page.locator('[data-shown=opened][data-missing="30"]')).waitFor();
  await page.goto(page.url().replace(/#.*/, ""));
  await card.and(page.locator('[data-shown=opened][data-missing="30"]')).waitFor();
  await card.locator("input[type=file]").setInputFiles(shards[1]);
  await card.and(page.locator('[data-shown=opened][data-missing="0"]')).waitFor();
  assert.equal(String(await saved(page, card, "CSV")), String(modewise("report", "--csv", ...shards)));

  await card
    .locator("input[type=file]")
    .setInputFiles({ name: "<b>.jsonl", mimeType: "", buffer: Buffer.from("a,b\n") });
  assert.match(await card.getByRole("alert").textContent(), /^<b>\.jsonl: line 1: this is not the output/);
  assert.match(await card.locator(".status").textContent(), /^120 runs, opened/);

  await card.locator("input[type=file]").setInputFiles(join(root, "site/recorded/control.jsonl"));
  await card.locator(".notice", { hasText: "take their place" }).waitFor();
  await press(card, "Close results");
  await finished(page);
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
  const card = cardOf(await open(t, linkTo(TINY), quick(prepare)), "own");
  assert.match(await card.getByRole("alert").textContent(), /worker was ended.*The finished trials are kept/);
  assert.match(await card.locator(".status").textContent(), /^Stopped at 2 of 4 trials/);
});

test("a sweep's trials outlast Back, another page and a reload, and none runs twice", async (t) => {
  const page = await open(t, linkTo(TINY), quick(withCores(1), withGate(3)));
  const card = cardOf(page, "own");
  const trialsStarted = () => page.evaluate(() => 3 - globalThis.allowed);
  await page.waitForFunction(() => globalThis.held.length === 1);
  await page.reload();
  await finished(page);
  assert.equal(await trialsStarted(), 1);
  const trials = String(await saved(page, card, "Trials"));

  await page.getByRole("link", { name: "Phase map" }).click();
  await page.goBack();
  await press(card, "Edit");
  await page.getByLabel("Trials a point").fill("1");
  await press(page, "Run this sweep");
  await card.locator(".status", { hasText: "2 trials computed" }).waitFor();
  await page.goBack();
  await card.locator(".status", { hasText: "4 trials computed" }).waitFor();
  assert.equal(await trialsStarted(), 3);

  await page.goto(new URL("shared/sweeps/link.js", site.assets).href);
  await page.goBack();
  await finished(page);
  assert.equal(String(await saved(page, card, "Trials")), trials);

  await press(card, "Run again");
  await page.waitForFunction(() => globalThis.held.length === 1);
  await press(card, "Stop");
  await page.reload();
  await loaded(page);
  assert.equal(await card.locator(".status").textContent(), "Stopped at 3 of 4 trials.");
});

test("Back returns from an edited sweep to the classroom sweep that was run before it", async (t) => {
  const page = await open(t, "experiments.html#own", quick(withCores(1), withGate(3)));
  const card = cardOf(page, "own");
  await press(card, "Run live");
  await page.waitForFunction(() => globalThis.held.length === 1);
  await press(card, "Stop");
  await press(card, "Edit");
  await page.getByLabel("Trials a point").fill("1");
  await press(page, "Run this sweep");
  await card.locator(".status", { hasText: "0 of 5 trials" }).waitFor();
  await page.goBack();
  await card.locator(".status", { hasText: "Stopped at 3 of 50 trials" }).waitFor();
});

test("with opened results on show, every button and a reload are about those", async (t) => {
  const page = await open(t, linkTo(TINY), quick());
  const card = cardOf(page, "own");
  const openText = (text) =>
    card.locator("input[type=file]").setInputFiles({ name: "runs.jsonl", mimeType: "", buffer: Buffer.from(text) });
  await finished(page);
  const results = String(await saved(page, card, "Trials"));
  await page.goto(new URL(linkTo({ ...TINY, trials: 1 }), page.url()).href);
  await card.locator(".status", { hasText: "2 trials computed" }).waitFor();

  for (const empty of ["", "\n"]) {
    await openText(empty);
    assert.match(await card.getByRole("alert").textContent(), /^runs\.jsonl is empty/);
  }
  await openText(`${results.split("\n")[0]}\n`);
  await card.locator(".notice", { hasText: "That holds no runs." }).waitFor();
  await openText(results);
  await card.locator(".status", { hasText: "8 runs, opened" }).waitFor();
  await page.reload();
  await loaded(page);
  assert.match(await card.locator(".status").textContent(), /^8 runs, opened/);

  await press(card, "Link");
  assert.match(await page.getByRole("dialog").textContent(), /runs it afresh/);
  assert.match(await page.getByRole("dialog").getByRole("textbox").inputValue(), /trials%22%3A2|trials%22:2/);
  await press(page, "Close");
  await press(card, "Run it here");
  await card.locator(".status", { hasText: "4 trials computed" }).waitFor();
});

test("a tab that cannot store trials says so", async (t) => {
  const full = (page) =>
    page.addInitScript(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException("Full", "QuotaExceededError");
      };
    });
  const page = await open(t, linkTo(TINY), quick(full));
  await finished(page);
  assert.ok(await cardOf(page, "own").locator(".notice", { hasText: "reload" }).isVisible());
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
