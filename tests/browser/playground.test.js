import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { countCalls, watchWorkers } from "./article-page.js";
import { finished, follow, lanes, phase, pictures, press, QUICK, reaches, saved, type } from "./playground-page.js";

const { open } = await useBrowser();

const meanGap = (a, b) => a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;

test("the race starts by itself, pauses, steps, resets, and the picture emerges", async (t) => {
  const page = await open(t);
  await reaches(page, 2);
  const overflow = await page.evaluate(() =>
    [document.documentElement, document.getElementById("controls")].map(
      (node) => node.scrollHeight - node.clientHeight,
    ),
  );
  assert.deepEqual(overflow, [0, 0], "the first screen needs no scrolling");

  await press(page, "Pause");
  await page.waitForTimeout(300);
  const held = await lanes(page);
  assert.deepEqual(
    held.map(({ method }) => method),
    ["weighted-rgd", "rgd", "tiht"],
  );
  await page.waitForTimeout(400);
  assert.deepEqual(await lanes(page), held);

  await press(page, "Reset");
  await page.waitForSelector('[data-method="tiht"][data-iteration="0"]');
  const [truth, start] = await pictures(page);
  await press(page, "Step");
  await reaches(page, 1);
  assert.deepEqual(
    (await lanes(page)).map(({ iteration }) => iteration),
    [1, 1, 1],
  );

  await page.getByLabel("speed").press("End");
  await press(page, "Run");
  const [weighted] = await finished(page);
  assert.match(weighted.text, /recovered in \d+ iterations/);
  assert.match(await page.textContent(".winner"), /^Weighted RGD wins, from 7.6% as many numbers/);
  assert.ok(meanGap(truth, start) > 5);
  assert.ok(meanGap(truth, (await pictures(page))[1]) < 0.5);
  const weights = (await page.locator(".meters b").allTextContents()).map(Number);
  assert.equal(weights.filter((weight) => weight > 0).length, 5);
});

test("a changed control restarts; an impossible value is explained and leaves the result", async (t) => {
  const page = await open(t, `#${QUICK}`);
  const before = await finished(page);
  await type(page, "p", "1000");
  const after = await finished(page);
  assert.ok(after[0].iteration < before[0].iteration);
  assert.match(await page.textContent("#pipeline"), /measurements, p1,000/);

  for (const [text, reason] of [
    ["12.5", /whole number/],
    ["999999", /1,?600/],
  ]) {
    await type(page, "p", text);
    await page.locator("#setting-p-error", { hasText: reason }).waitFor();
    assert.deepEqual(await finished(page), after);
  }
  await type(page, "p", "500");
  assert.deepEqual(await finished(page), before);
  assert.ok(await page.isHidden("#setting-p-error"));
});

test("a plot is read by pointer, keyboard and table, and is saved as a picture", async (t) => {
  const page = await open(t, `#${QUICK}`, { deviceScaleFactor: 2 });
  const [weighted, plain] = await finished(page);
  const canvas = page.locator("#race canvas");
  const box = await canvas.boundingBox();
  assert.equal(await canvas.evaluate(({ width }) => width), Math.round(2 * box.width));
  assert.match(await canvas.getAttribute("aria-label"), /Weighted RGD: recovered in/);
  await canvas.hover({ position: { x: box.width / 3, y: 50 } });
  await page.locator("#race .plot-readout", { hasText: /iteration: \d+Weighted RGD[\d.e−]+RGD[\d.e−]+/ }).waitFor();
  await canvas.press("Home");
  await canvas.press("ArrowRight");
  await page.locator("#race .plot-readout", { hasText: /iteration: 1W/ }).waitFor();

  const picture = await saved(page, () => page.locator("#race").getByText("PNG").click());
  assert.equal(picture.toString("latin1", 1, 4), "PNG");
  await page.locator("#race").getByText("Table").click();
  await page.waitForSelector("dialog tbody tr");
  assert.equal(await page.locator("dialog tbody tr").count(), weighted.iteration + plain.iteration + 2);
});

test("a slow method does not hold the others back", async (t) => {
  const large = "data=random&shape=30,30,30,30&rank=2&m=100&p=2500&targetError=1e-4&speed=full";
  const page = await open(t, `#${large}&methods=weighted-rgd,tiht`);
  await page.waitForFunction(() => Number(document.querySelector(".verdicts li")?.dataset.error || 1) < 1e-4);
  const [weighted, tiht] = await lanes(page);
  assert.ok(tiht.iteration < weighted.iteration / 2 + 5, `${tiht.iteration} against ${weighted.iteration}`);
});

test("the preset of a hundred million entries is recovered with its slices on show", async (t) => {
  const page = await open(t, `#${QUICK}`);
  await finished(page);
  await page.getByLabel("Large presets").selectOption({ label: "SORS 100⁴: 100 million entries" });
  const [weighted] = await finished(page);
  assert.ok(weighted.error <= 1e-4);
  const [truth, iterate] = await pictures(page);
  assert.equal(iterate.length, 100 * 100 * 4);
  assert.ok(meanGap(truth, iterate) < 0.5);
});

test("a long set-up or start says so, and can be cancelled", async (t) => {
  // The first draw of the preset never reaches its worker, so it lasts however fast the machine is.
  const prepare = (page) =>
    page.addInitScript(() => {
      const { postMessage } = Worker.prototype;
      let draws = 0;
      Worker.prototype.postMessage = function (message, ...rest) {
        if (message.name !== "problem.draw" || ++draws !== 2) postMessage.call(this, message, ...rest);
        else globalThis.held = true;
      };
    });
  const page = await open(t, `#${QUICK}`, { prepare });
  const before = await finished(page);
  await page.getByLabel("Large presets").selectOption({ label: "SORS 300⁴: 8 billion entries" });
  await page.waitForFunction(() => globalThis.held);
  await press(page, "Cancel");
  await page.waitForSelector(".earlier");
  assert.deepEqual(await lanes(page), before);
  assert.equal(await page.inputValue("#setting-p"), "60000");

  // The paper's start takes many seconds at this size.
  await page.getByRole("checkbox", { name: "RGD", exact: true }).check();
  await page.locator(".busy:has(progress[value])", { hasText: "start of RGD" }).waitFor();
  await press(page, "Cancel");
  await phase(page, "stopped");
  await follow(page, QUICK);
  await page.waitForSelector('[data-method="weighted-rgd"]');
  assert.deepEqual(await finished(page), before);
});

test("a failed run is given its likely cause, and a change that mends it", async (t) => {
  const page = await open(t, `#${QUICK.replace("p=500", "p=60")}&maxIterations=300`);
  assert.ok((await finished(page))[0].error > 0.1);
  assert.match(await page.textContent("#notices"), /degrees of freedom/);
  await page.locator(".advice button").first().click();
  assert.ok((await finished(page))[0].error < 1e-2);
});

test("the memory budget refuses, and can be raised", async (t) => {
  const page = await open(t, `#${QUICK}`);
  await finished(page);
  await page.click("summary");
  await page.getByLabel("memory budget").selectOption({ label: "0.25 GiB" });
  const before = await finished(page);
  await type(page, "maxIterations", "300000");
  await page.locator("#setting-maxIterations-error", { hasText: "memory budget" }).waitFor();
  await press(page, "Raise the budget to 0.5 GiB");
  await page.waitForSelector("#setting-maxIterations-error", { state: "hidden" });
  // That is room for one run's trace, and the race has two.
  assert.match((await finished(page))[1].text, /memory budget/);
  await press(page, "Raise the budget to 1 GiB");
  assert.deepEqual(await finished(page), before);

  await page.evaluate(() => {
    location.hash = "data=random&shape=40,40,40,40&rank=6&operator=vectorized&ensemble=gaussian&p=8000";
  });
  await page.locator("#setting-ensemble-error", { hasText: "164 GB" }).waitFor();
  assert.doesNotMatch(await page.textContent("#notices"), /Raise/, "no budget would be enough");
});

test("each method is rehearsed once before it is timed, which leaves its curve as it was", async (t) => {
  const page = await open(t, `#${QUICK}`, { prepare: watchWorkers });
  const first = await finished(page);
  const calls = await page.evaluate(() => globalThis.calls.filter((name) => /^run\.(start|close)/.test(name)));
  assert.deepEqual(calls, ["run.start", "run.start", "run.close", "run.close", "run.start", "run.start"]);
  await press(page, "Run");
  assert.deepEqual(await finished(page), first);
  assert.equal(await countCalls(page, "run.start"), 6);
});

test("a step asked for while the methods are starting moves them all", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => {
      const { postMessage } = Worker.prototype;
      let starts = 0;
      Worker.prototype.postMessage = function (message, ...rest) {
        const send = () => postMessage.call(this, message, ...rest);
        if (message.name === "run.start" && ++starts === 2) globalThis.release = send;
        else send();
      };
    });
  const page = await open(t, `#${QUICK}&paused=yes`, { prepare });
  await page.waitForFunction(() => "release" in globalThis);
  await press(page, "Step");
  await page.evaluate(() => globalThis.release());
  await reaches(page, 1);
  assert.deepEqual(
    (await lanes(page)).map(({ iteration }) => iteration),
    [1, 1],
  );
});

test("a dead worker leaves the settings and the curves, and Run starts again", async (t) => {
  const page = await open(t, `#${QUICK.replace("full", "slow")}`, { allow: /killed/ });
  await reaches(page, 1);
  for (const worker of page.workers()) {
    await worker.evaluate(() =>
      setTimeout(() => {
        throw new Error("killed by the test");
      }),
    );
  }
  await phase(page, "stopped");
  assert.match(await page.textContent("#notices"), /The solver stopped.*killed by the test/);
  assert.ok((await lanes(page)).every(({ iteration }) => iteration >= 1));
  assert.equal(await page.inputValue("#setting-p"), "500");
  await page.getByLabel("speed").press("End");
  await press(page, "Run");
  assert.ok((await finished(page))[0].error < 1e-8);
});

test("200 quick changes leave the last one's curves, and no stray worker, node or listener", async (t) => {
  const page = await open(t, `#${QUICK}`);
  const expected = await finished(page);
  const devTools = await page.context().newCDPSession(page);
  const census = async () => {
    await devTools.send("HeapProfiler.collectGarbage");
    return devTools.send("Memory.getDOMCounters");
  };
  const before = await census();
  await page.evaluate(async () => {
    const field = document.getElementById("setting-p");
    for (let p = 699; p >= 500; p--) {
      field.value = String(p);
      field.dispatchEvent(new Event("change"));
      await new Promise((resolve) => setTimeout(resolve, (p % 5) * 6));
    }
  });
  assert.deepEqual(await finished(page), expected);
  await page.waitForTimeout(300);
  assert.deepEqual(await lanes(page), expected);
  const after = await census();
  for (const kind of ["nodes", "jsEventListeners"])
    assert.ok(after[kind] < before[kind] + 100, `${kind}: ${after[kind]}`);
  assert.ok(page.workers().length <= 3, `${page.workers().length} workers`);
  // A pause of 800 ms, which a busy machine can cause, rightly begins a new step.
  const [steps, elapsed] = await page.evaluate(() => [history.length, performance.now()]);
  assert.ok(steps <= 3 + elapsed / 800, `a drag is not 200 steps of history, but made ${steps}`);
});
