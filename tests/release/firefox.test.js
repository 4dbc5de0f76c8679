// Playwright drives only its own build of Firefox; Puppeteer drives any, over WebDriver BiDi.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { npy, QUICK } from "../browser/playground-page.js";
import { until } from "../support/api.js";
import { findProgram } from "../support/programs.js";
import { scratch, serve } from "../support/site.js";

test("in Firefox the race runs, pauses, restarts, recovers a file, and works offline", async (t) => {
  const site = await serve();
  t.after(site.close);
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: findProgram("FIREFOX"),
    defaultViewport: { width: 1366, height: 768 },
    timeout: 120_000,
  });
  t.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));

  const lead = () =>
    page.evaluate(() => ({ ...document.body.dataset, ...document.querySelector(".verdicts li")?.dataset }));
  async function leadWhen(holds) {
    await until(async () => holds(await lead()), holds);
    return lead();
  }
  const recovered = ({ phase, error }) => phase === "finished" && Number(error) < 1e-6;

  await page.goto(site.url);
  assert.equal((await leadWhen(({ iteration }) => iteration >= 2)).kernels, "simd");
  await page.click("button::-p-text(Pause)");
  await sleep(500);
  const paused = await lead();
  await sleep(500);
  assert.deepEqual(await lead(), paused);

  await page.evaluate((hash) => Object.assign(location, { hash }) && null, QUICK);
  const before = await leadWhen(recovered);
  await page.click("#setting-p", { count: 3 });
  await page.keyboard.type("1000\n");
  await leadWhen((state) => recovered(state) && Number(state.iteration) < Number(before.iteration));

  const file = join(scratch(t), "scan.npy");
  writeFileSync(file, npy());
  await (await page.$("input[type=file]")).uploadFile(file);
  await leadWhen((state) => recovered(state) && state.method === "auto");

  await page.evaluate(async () => (await navigator.serviceWorker.ready) && null);
  site.close();
  await page.goto(`${site.url}?again#${QUICK}`);
  await leadWhen(recovered);
  assert.deepEqual(faults, []);
});
