// Whole jobs on the Fill page.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { BLOOD, PHOTO, SENSORS, WORKBOOK } from "./fill-cases.js";
import { dropAll, npyOf, save, valuesOf } from "./playground-data-page.js";

const { open } = await useBrowser();
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, colorScheme: "dark" };

const press = (page, name) => page.getByRole("button", { name }).first().click();
const says = (page, words) => page.locator(".sentence", { hasText: words }).waitFor();
const choose = (page, { name, content }) =>
  page.setInputFiles("input[type=file]", { name, mimeType: "", buffer: Buffer.from(content) });
const saved = async (page) => (await save(page, "Save the filled file")).content;
const numberIn = (text) => Number(/[\d,.]+/.exec(text)[0].replaceAll(",", ""));

test("a blood panel in mixed units is filled, and each analyte's stated error is near its real one", async (t) => {
  const page = await open(t, "fill.html");
  const sent = [];
  page.on("request", (request) => request.method() !== "GET" && sent.push(request.url()));
  await assertAccessible(page);
  await choose(page, BLOOD);
  await says(page, `${BLOOD.gaps} gaps filled; Sodium is good to about`);
  assert.equal(await page.getByRole("button", { name: /^Save/ }).first().innerText(), "Save the filled file");
  const file = await save(page, "Save the filled file");
  assert.equal(file.name, "blood-filled.csv");
  for (const [name, real] of Object.entries(BLOOD.check(file.content))) {
    const stated = numberIn(await page.locator("#variables tr", { hasText: name }).locator(".error").innerText());
    assert.ok(stated > real / 2 && stated < real * 2, `${name}: ${stated} is stated, and ${real} real`);
  }
  assert.doesNotMatch(await page.innerText("main"), /tensor|rank|tucker|\bmodes?\b/i);
  await assertAccessible(page);

  await press(page, "Potassium");
  await press(page, "Test");
  assert.match(await page.getAttribute(".chart canvas", "aria-label"), /Potassium/);
  const intervals = (await save(page, "The 90% intervals")).content.toString();
  assert.equal(intervals.trimEnd().split("\n").length, 1 + BLOOD.gaps);
  assert.equal(JSON.parse((await save(page, "The report")).content).filled, BLOOD.gaps);
  assert.match((await save(page, "Lines for a methods section")).content.toString(), /Of 720 values.*Sodium 0\.\d/);
  await page.getByText("How was this done?").click();
  assert.match(await page.innerText("#more"), /Tucker/);
  assert.deepEqual(sent, []);
});

test("on a phone, a sensor table is filled, limited and saved, and a wrong file costs nothing", async (t) => {
  const page = await open(t, "fill.html", PHONE);
  const chooser = await page.getByRole("button", { name: "Choose a file" }).boundingBox();
  assert.ok(chooser.y + chooser.height < 500);
  await choose(page, SENSORS);
  await says(page, `${SENSORS.gaps} gaps filled`);
  const file = await saved(page);
  SENSORS.check(file);
  assert.equal(await page.locator("#table .filled[title]").count(), SENSORS.gaps);
  assert.equal(await page.locator("#variables .name").nth(1).innerText(), "<b>east</b>");
  const northAt = (content, hour) => content.toString().split("\n")[1 + hour].split(",")[1];
  await page.locator("#table tbody tr").nth(54).getByText(northAt(file, 54), { exact: true }).first().waitFor();
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await assertAccessible(page);

  await choose(page, { name: "letter.pdf", content: "%PDF-1.7\0\0\0" });
  await page.locator("#problem", { hasText: "letter.pdf" }).waitFor();
  assert.deepEqual(await saved(page), file);

  await press(page, "limits for north");
  await page.getByLabel("At most").fill("18");
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "≤ 18" }).waitFor();
  assert.ok(northAt(file, 54) > 18);
  assert.equal(Number(northAt(await saved(page), 54)), 18);

  await page.getByText("Settings", { exact: true }).click();
  await page.getByLabel("Longest run of gaps").fill("12");
  await page.keyboard.press("Enter");
  await says(page, /and 2\d left unfilled/);
  assert.equal(northAt(await saved(page), 54), "");
  await press(page, "Undo the change");
  assert.equal(Number(northAt(await saved(page), 54)), 18);
});

test("the sample is read and zoomed by keyboard, and work can be stopped and started again", async (t) => {
  const page = await open(t, "fill.html");
  // The sample is done too soon to reach the button by hand.
  await page.evaluate(() => {
    const watcher = new MutationObserver(() => {
      if (document.body.dataset.phase !== "filling") return;
      watcher.disconnect();
      document.querySelector("#summary button").click();
    });
    watcher.observe(document.body, { attributes: true });
  });
  await page.getByRole("button", { name: "Try a sample" }).press("Enter");
  await says(page, "Stopped");
  assert.match(await page.innerText("h1"), /generated/);
  await press(page, "Start again");
  await says(page, "gaps filled");
  await page.locator("#table .outlier", { hasText: "48.5" }).waitFor();

  const plot = page.locator(".chart canvas");
  for (const key of ["Home", "PageDown", "PageDown", "PageDown", "+"]) await plot.press(key);
  const [, value, low, high] = /2025-06-04 12:00: filled with (\S+) \((\S+) to (\S+)\)/
    .exec(await page.innerText(".readout"))
    .map(Number);
  assert.ok(low < value && value < high);
  assert.equal(await page.getByLabel("Move along the series").getAttribute("max"), "84");
});

test("pasted cells get their codes marked and their roles changed by clicks", async (t) => {
  const page = await open(t, "fill.html");
  const lines = SENSORS.content.trimEnd().split("\n");
  const cells = lines.map((line, i) => [...line.split(",").map((cell) => cell || "77"), i ? (i * i) % 19 : "battery"]);
  await press(page, "Paste cells");
  await page
    .getByLabel("Cells", { exact: true })
    .first()
    .fill(cells.map((row) => row.join("\t")).join("\n"));
  await press(page, "Fill their gaps");
  await says(page, "no gaps");
  await page.locator("#table td", { hasText: /^77$/ }).first().click();
  await press(page, "Treat every 77 as a gap");
  await says(page, `${SENSORS.gaps} gaps filled`);
  assert.equal(await page.locator("#variables tbody").count(), 4);
  await page.getByLabel("Role of battery").selectOption("Leave alone");
  await page.locator("#table th.carried").waitFor();
  await says(page, `${SENSORS.gaps} gaps filled`);
  assert.equal(await page.locator("#variables tbody").count(), 3);
  const rows = (await saved(page))
    .toString()
    .split("\n")
    .map((line) => line.split("\t"));
  assert.deepEqual(
    rows.map((row) => row[4]),
    cells.map((row) => String(row[4])),
  );
  SENSORS.check(rows.map((row) => row.slice(0, 4).join(",")).join("\n"));
});

test("a grid shows as a picture before and after, and comes back as an array", async (t) => {
  const page = await open(t, "fill.html");
  const truth = (i, j, k) => 10 + Math.sin(i / 4 + k) * Math.cos(j / 5);
  await page.getByRole("button", { name: "Try a sample" }).waitFor();
  await dropAll(page, {
    "sea.npy": npyOf([20, 24, 3], (i, j, k) => ((i * 7 + j * j + k) % 5 ? truth(i, j, k) : Number.NaN)),
  });
  await says(page, "gaps filled");
  const empty = await page.locator(".before-after canvas").evaluateAll((canvases) =>
    canvases.map(
      (canvas) =>
        canvas
          .getContext("2d")
          .getImageData(0, 0, 24, 20)
          .data.filter((value, i) => i % 4 === 3 && !value).length,
    ),
  );
  assert.deepEqual(empty, [96, 0]);
  const values = valuesOf(await saved(page));
  assert.ok(
    values.length === 1440 &&
      values.every((value, n) => Math.abs(value - truth(Math.floor(n / 72), Math.floor(n / 3) % 24, n % 3)) < 0.01),
  );
});

test("a workbook and a photo come back as what they were, and a table gets the rows that it lacks if asked", async (t) => {
  const page = await open(t, "fill.html");
  await choose(page, WORKBOOK);
  await says(page, `${SENSORS.gaps} gaps filled`);
  const book = await save(page, "Save the filled file");
  assert.equal(book.name, "sensors-filled.xlsx");
  await WORKBOOK.check(book.content);

  await choose(page, PHOTO);
  await says(page, "85 pixels filled");
  const picture = await save(page, "Save the filled picture");
  assert.equal(picture.name, "hills-filled.png");
  await PHOTO.check(picture.content);
  await assertAccessible(page);

  const lines = SENSORS.content.split("\n");
  await choose(page, { name: "outage.csv", content: lines.toSpliced(100, 4).join("\n") });
  await page.getByText("12 gaps will not be in it").waitFor();
  const timesIn = (content) => content.toString().match(/^[^,\n]+/gm);
  assert.deepEqual(timesIn(await saved(page)), timesIn(SENSORS.content).toSpliced(100, 4));
  await page.getByLabel("Add the rows").check();
  assert.deepEqual(timesIn(await saved(page)), timesIn(SENSORS.content));
});
