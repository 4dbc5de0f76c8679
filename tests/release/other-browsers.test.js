// Each page's main job, in Firefox and in WebKit.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { linkTo, TINY } from "../browser/experiments-page.js";
import { WHOLE_JOBS } from "../browser/fill-cases.js";
import { npy, QUICK } from "../browser/playground-page.js";
import { OTHER_BROWSERS, openIn } from "../support/other-browsers.js";
import { root, scratch, serveUnparsable } from "../support/site.js";
import { until } from "../support/wait.js";

const firstLane = (page) =>
  page.evaluate(() => ({ ...document.body.dataset, ...document.querySelector(".verdicts li")?.dataset }));
const recovered = ({ phase, error }) => phase === "finished" && Number(error) < 1e-6;

function firstLaneWhen(page, holds) {
  return until(async () => {
    const lane = await firstLane(page);
    return holds(lane) && lane;
  }, holds);
}

async function playground(page, t) {
  await page.goto("");
  assert.equal((await firstLaneWhen(page, ({ iteration }) => iteration >= 2)).kernels, "simd");
  assert.equal(await page.evaluate(() => document.getElementById("boot-message")), null);
  await page.press("Pause");
  await until(async () => {
    const before = await firstLane(page);
    await sleep(500);
    return before.phase === "paused" && before.iteration === (await firstLane(page)).iteration;
  }, "the race stands still");

  await page.evaluate((hash) => Object.assign(location, { hash }) && null, QUICK);
  const before = await firstLaneWhen(page, recovered);
  await page.click("#setting-p");
  await page.evaluate(() => document.activeElement.select());
  await page.type("1000\n");
  await firstLaneWhen(page, (lane) => recovered(lane) && Number(lane.iteration) < Number(before.iteration));

  const file = join(scratch(t), "scan.npy");
  writeFileSync(file, npy());
  await page.upload("input[type=file]", file);
  await firstLaneWhen(page, (lane) => recovered(lane) && lane.method !== before.method);
}

async function article(page) {
  await page.goto("article.html");
  const figures = await page.evaluate(() => [...document.querySelectorAll("figure[id]")].map(({ id }) => id));
  assert.ok(figures.length >= 9);
  // The figure of step scales takes many seconds, and uses nothing that the others do not.
  for (const id of figures.filter((each) => each !== "figure-scales")) {
    await page.until((name) => {
      const figure = document.getElementById(name);
      figure.scrollIntoView({ behavior: "instant" });
      const shown = '.verdict:not(:empty), .line-numbers math, canvas[aria-label*=": from"]';
      return figure.querySelector(shown) !== null;
    }, id);
  }
  const faults = await page.evaluate(() => {
    const isOutside = ({ left, right }) => left < 0 || right > document.documentElement.clientWidth;
    return [
      ...document.querySelectorAll(".tex:not(:has(math)), merror"),
      ...[...document.querySelectorAll("math, figure")].filter((node) => isOutside(node.getBoundingClientRect())),
    ].map((node) => node.textContent);
  });
  assert.deepEqual(faults, []);
}

async function experiments(page) {
  await page.goto(linkTo(TINY));
  await page.until(() => document.querySelector('#own .sweep[data-state=done][data-missing="0"]') !== null);
  assert.match(await page.evaluate(() => document.querySelector("#own .trial-counts").textContent), /^2 trials/);
  await page.until(() => document.querySelectorAll("table.claims tbody tr").length >= 5);
}

async function filling(page, t) {
  const folder = scratch(t);
  await page.goto("fill.html");
  await page.until(() => document.querySelector("input[type=file]") !== null);
  // These drivers cannot fetch a download, so the page keeps what it would have saved.
  await page.evaluate(() => {
    HTMLAnchorElement.prototype.click = () => {};
    URL.createObjectURL = (blob) => Object.assign(globalThis, { saved: blob }) && "";
  });
  for (const { name, content, check } of WHOLE_JOBS) {
    writeFileSync(join(folder, name), content);
    await page.upload("input[type=file]", join(folder, name));
    await page.until(
      (wanted) => document.body.dataset.phase === "done" && document.querySelector("h1").textContent === wanted,
      name,
    );
    await page.press("Save");
    const bytes = await page.until(async () => {
      const { saved } = globalThis;
      globalThis.saved = undefined;
      return saved && [...new Uint8Array(await saved.arrayBuffer())];
    });
    await check(Buffer.from(bytes));
  }
}

async function readers(page) {
  await page.evaluate(() =>
    document.body.append(Object.assign(document.createElement("input"), { type: "file", id: "own-file" })),
  );
  const read = async (name) => {
    await page.upload("#own-file", join(root, "tests/api/testdata", name));
    return page.evaluate(async () => {
      const file = [...document.getElementById("own-file").files].at(-1);
      const solver = await (await import(new URL("modewise.js", location.href).href)).load();
      const { modes, data } = await solver.read(await file.arrayBuffer(), file.name).finally(solver.close);
      return { modes, levels: [...data.slice(0, 3)].map((value) => Math.round(255 * value)) };
    });
  };
  assert.deepEqual((await read("climate.nc")).modes, ["time", "site", "depth"]);
  assert.deepEqual((await read("cf-classic.nc")).modes, ["time", "station", "depth"]);
  assert.deepEqual((await read("profiled-animation.webp")).levels, [200, 100, 50]);
}

async function unparsable(page, t) {
  await page.goto((await serveUnparsable(t)).url);
  await page.until(() => /too old/.test(document.getElementById("boot-message")?.textContent));
}

async function offline(page) {
  await page.evaluate(async () => (await navigator.serviceWorker.ready) && null);
  page.site.close();
  await page.goto(`?again#${QUICK}`);
  await firstLaneWhen(page, recovered);
}

for (const name of OTHER_BROWSERS) {
  const skip = name === "WebKit" && process.platform !== "linux" && "WebKitGTK's driver runs only on Linux";
  test(`in ${name}`, { skip }, async (t) => {
    const page = await openIn(t, name);
    await t.test("a script that cannot be parsed gets a message", () => unparsable(page, t));
    await t.test("the race runs, pauses, restarts and recovers a file", () => playground(page, t));
    await t.test("the article is typeset, and each figure computes", () => article(page));
    await t.test("a sweep runs, and the claims are judged", () => experiments(page));
    await t.test("files of each kind come back with their gaps filled", () => filling(page, t));
    await t.test("the files that JavaScript opens are read", () => readers(page));
    await t.test("the playground works offline", () => offline(page));
  });
}
