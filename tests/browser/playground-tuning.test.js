// Self-tuning in the page, and what is said when data cannot be filled.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { curves, drop, entry, finished, npy, press } from "./playground-page.js";

const { open } = await useBrowser();
const SHAPE = [24, 12, 10];

/** Repeats from call to call, uniform on [0, 1). */
function generator() {
  let value = 1;
  return () => {
    value = (value * 48271) % 2147483647;
    return value / 2147483647;
  };
}

async function openData(t, valueAt, link = "") {
  const page = await open(t, `#data=file&file=lab.npy&speed=full${link}`);
  await page.getByRole("button", { name: "Open the file" }).waitFor();
  await drop(page, "lab.npy", npy(SHAPE, valueAt));
  await page.waitForSelector(".verdicts li");
  return page;
}

test("dropped data with gaps is fitted by self-tuning, which states the error to expect in the data's units", async (t) => {
  const random = generator();
  const noise = 5;
  const measured = (...index) => 100 * entry(...index) + noise * Math.sqrt(12) * (random() - 0.5);
  const page = await open(t, "#paused=yes&speed=full");
  await page.waitForSelector(".verdicts li");
  await drop(
    page,
    "lab.npy",
    npy(SHAPE, (...index) => (random() < 0.4 ? Number.NaN : measured(...index))),
  );
  await page.waitForSelector('[data-method="self-tuning"]');
  const [lane] = await finished(page);
  assert.equal(lane.verdict, "estimated");
  const rmse = Number(await page.getAttribute(".estimate", "data-rmse"));
  assert.ok(rmse > 0.7 * noise && rmse < 1.4 * noise, `no fit can predict the noise, and this one says ${rmse}`);
  const [, count] = /rests on ([\d,]+) held-out/.exec(await page.textContent("#tuning"));
  assert.ok(Number(count.replace(",", "")) > 50);
  assert.match(await page.textContent("#tuning"), /beyond the paper.*Rank found: \d+×\d+×\d+/);
  const shown = await curves(page);
  for (const curve of ["Self-tuning", "Self-tuning, on the fitted values"]) assert.ok(shown[curve].length > 2, curve);
  const drawing = await page.locator("#race").getByText("SVG");
  const [download] = await Promise.all([page.waitForEvent("download"), drawing.click()]);
  const text = (await (await download.createReadStream()).toArray()).join("");
  assert.match(text, /a plain guess/);
  assert.doesNotMatch(text, /recovered/, "no goal, so no line");
  await assertAccessible(page);
});

test("gaps that the data do not determine are named, even where a link hides advice", async (t) => {
  const page = await openData(
    t,
    (i, j, k) => (k === 3 ? Number.NaN : entry(i, j, k)),
    "&methods=auto&rank=2&hide=advice",
  );
  const [lane] = await finished(page);
  assert.equal(lane.verdict, "unfillable");
  assert.ok(await page.isVisible('#notices [data-cause="unfillable"]'));
});

test("a poor fit lists the entries that it misses most, and shows their slice", async (t) => {
  const random = generator();
  const spoilt = (i, j, k) => {
    if (`${[i, j, k]}` === "5,4,6") return 70;
    const draw = random();
    if (draw < 0.15) return Number.NaN;
    return draw > 0.99 ? 50 : entry(i, j, k);
  };
  const page = await openData(t, spoilt, "&methods=self-tuning");
  await finished(page);
  await press(page, "Largest misses");
  await page.waitForSelector(".misses tbody td");
  const first = await page.locator(".misses tbody tr:first-child td").allTextContents();
  assert.deepEqual(first.slice(0, 3), ["6", "5", "7"]);
  await assertAccessible(page);
  await page.getByRole("button", { name: "Show", exact: true }).first().click();
  await page.waitForURL(/at=6,5,7/, { waitUntil: "commit" });
});
