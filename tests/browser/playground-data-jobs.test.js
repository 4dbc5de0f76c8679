// Whole jobs with a user's own files: in, recovered, and out again.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { serve } from "../support/site.js";
import {
  atRest,
  decoded,
  dropAll,
  isGap,
  linked,
  npyOf,
  openExport,
  photo,
  range,
  recover,
  save,
} from "./playground-data-page.js";
import { addressMatches, entry, finished, phase, pictures, press, type } from "./playground-page.js";

const { open } = await useBrowser();
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true };

/** 10 strains × 9 doses × 8 days. Strain 4 was never measured. */
function wideTable() {
  const strains = range(10).map((i) => (i === 2 ? "=1+1" : `strain ${i}`));
  const lacks = (i, j, k) => i === 4 || isGap(i, j, k);
  const rows = range(90).map((n) => {
    const [i, j] = [Math.floor(n / 9), n % 9];
    return [strains[i], `${j} mM`, ...range(8).map((k) => (lacks(i, j, k) ? "" : entry(i, j, k)))];
  });
  return { strains, lacks, text: [["strain", "dose", ...range(8).map((k) => `day ${k}`)], ...rows].join("\n") };
}

test("a wide table with gaps is recovered under its own labels, and goes on to the Fill page", async (t) => {
  const { strains, lacks, text } = wideTable();
  const page = await atRest(open, t);
  await recover(page, "growth.csv", text);
  assert.match(await page.innerText(".pictures .down"), /strain 0\s+strain\s+strain 9/);
  assert.match(await page.innerText(".pictures .across"), /0 mM\s+dose\s+8 mM/);

  await page.locator(".pictures").focus();
  const readout = page.locator(".slice-readout");
  for (const i of range(6)) {
    await page.keyboard.press("ArrowDown");
    const kind = lacks(i, 0, 0) ? "missing" : "known";
    assert.ok((await readout.innerText()).includes(`dose: 0 mM (${kind})`), await readout.innerText());
    const filled = Number((await readout.locator("b").nth(1).innerText()).replace("−", "-"));
    assert.ok(i === 4 || Math.abs(filled - entry(i, 0, 0)) < 1e-3, `${i}: ${filled}`);
  }

  await page.locator('#factors[aria-busy="false"]').waitFor();
  await assertAccessible(page);
  const factors = page.locator("#factors");
  await factors.getByRole("button", { name: "Table" }).click();
  await page.locator("dialog table").waitFor();
  const plotted = await page.locator("dialog tbody td:nth-child(2)").allTextContents();
  assert.deepEqual(
    [...new Set(plotted)],
    strains.filter((_, i) => i !== 4),
  );
  await press(page, "Close");

  await openExport(page);
  await assertAccessible(page);

  for (const [label, name, words] of [
    ["The slice on show (.svg)", "growth-slice.svg", ["strain 9", "8 mM", "Iterate"]],
    ["Leading factors (.svg)", "growth-leading-factors-of-strain.svg", ["strain", "factor 1"]],
  ]) {
    const drawing = await save(page, label);
    const text = await page.evaluate(
      (source) => new DOMParser().parseFromString(source, "image/svg+xml").querySelector("svg:root").textContent,
      drawing.content.toString(),
    );
    assert.deepEqual([drawing.name, words.filter((word) => !text.includes(word))], [name, []]);
  }

  await press(page, "Close");
  await press(page, "Fill its gaps");
  const { name, content } = await save(page, "Save the filled file");
  assert.deepEqual([name, content.toString().split("\n").length], ["growth-filled.csv", 91]);
  assert.equal(page.url().split("/").at(-1), "fill.html");
});

test("a run that has not finished says so in the names of its files", async (t) => {
  const page = await open(t, "#data=file&file=growth.csv&methods=rgd&rank=2&speed=slow");
  await page.getByRole("button", { name: "Open the file" }).waitFor();
  await dropAll(page, { "growth.csv": wideTable().text });
  await page.locator(".about", { hasText: "growth.csv" }).waitFor();
  await press(page, "Reset");
  await phase(page, "paused");
  await openExport(page);
  assert.ok(await page.isVisible(".caution"));
  assert.match((await save(page, "Result for Python (.npz)")).name, /^growth-.*unfinished\.npz$/);

  await dropAll(page, { "other.npy": npyOf([6, 5, 4]) });
  await page.locator("dialog .subject", { hasText: "other.npy 6×5×4" }).waitFor();
});

test("pixels stay hidden when a rule is added at once, and the rule meets the paper's", async (t) => {
  const page = await atRest(open, t);
  await recover(page, "hills.png", await photo(page, 20, 16, "image/png"));
  await page.evaluate(() => {
    const slider = document.querySelector("#setting-hiddenPixels");
    slider.value = 70;
    slider.dispatchEvent(new Event("change"));
    document.querySelector("#add-rule").click();
  });
  await page.waitForURL(/hiddenPixels=70/, { waitUntil: "commit" });
  assert.equal(linked(page).methods, "weighted-rgd,self-tuning");
  assert.ok(linked(page).own);
});

test("a photo with 70% of its pixels hidden comes back, and is saved", async (t) => {
  const page = await atRest(open, t, PHONE);
  const file = await photo(page, 80, 60, "image/webp");
  const original = await decoded(page, file);
  await recover(page, "hills.webp", file);
  await page.getByLabel("Hide pixels").fill("70");
  await page.locator(".pictures", { hasText: "30% of the pixels" }).waitFor();
  await page.getByLabel("speed").press("End");
  await finished(page);
  assert.equal(linked(page).hiddenPixels, "70");
  const [seen] = await pictures(page);

  await page
    .locator(".sheet")
    .first()
    .tap({ position: { x: 1, y: 1 } });
  assert.match(await page.innerText(".slice-readout"), /row: [12], column: [12]/);

  await openExport(page);
  const { name, content } = await save(page, "Picture (.png)");
  const { width, height, pixels } = await decoded(page, content);
  assert.deepEqual([name, width, height], ["hills-recovered.png", 80, 60]);
  const hidden = range(pixels.length).filter((i) => i % 4 < 3 && seen[i - (i % 4) + 3] < 255);
  assert.equal(hidden.length, 0.7 * 80 * 60 * 3);
  const isHidden = new Set(hidden);
  assert.ok(pixels.every((value, i) => isHidden.has(i) || value === original.pixels[i]));
  const rmse = Math.sqrt(hidden.reduce((sum, i) => sum + (pixels[i] - original.pixels[i]) ** 2, 0) / hidden.length);
  assert.ok(rmse > 0 && rmse < 20, `${rmse} of 255`);
  const size = Math.sqrt(hidden.reduce((sum, i) => sum + original.pixels[i] ** 2, 0) / hidden.length);
  const [, stated] = /error ([\d.]+)/.exec(await page.innerText(".pictures"));
  assert.ok(Math.abs(stated / (rmse / size) - 1) < 0.1, `${stated} against ${rmse / size}`);
});

test("homework: a bundle without its truth is solved elsewhere, and the result is scored on the problem", async (t) => {
  const teacher = await atRest(open, t);
  await openExport(teacher);
  await teacher.getByLabel("Method", { exact: true }).selectOption("RGD");
  await teacher.getByLabel("without its truth").click();
  await teacher.getByText("This problem has a secret seed").waitFor();
  await addressMatches(teacher, /seed=\d{15}/);
  const problem = await save(teacher, "Problem as a measurement bundle (.npz)");
  assert.ok(!problem.content.includes("truth.npy"));
  await press(teacher, "Close");

  const student = await atRest(open, t);
  const [blind] = await recover(student, problem.name, problem.content);
  assert.equal(blind.method, "rgd");
  assert.match(await student.getAttribute("#race canvas", "aria-label"), /^Relative residual/);
  assert.equal(await student.locator(".pictures figure:visible").count(), 1);
  await student.getByText("More settings").click();
  const handIn = async () => {
    await openExport(student);
    const { content } = await save(student, "Result for Python (.npz)");
    await press(student, "Close");
    return content;
  };
  const good = await handIn();
  await type(student, "maxIterations", "2");
  await finished(student);
  const hasty = await handIn();

  await teacher.getByText("More settings").click();
  await type(teacher, "maxIterations", "2");
  const before = await finished(teacher);
  await dropAll(teacher, { "2-hasty.npz": hasty, "1-good.npz": good, "0-notes.npy": npyOf([3, 3, 3]) });
  await teacher.locator(".scores").waitFor();
  const [notes, first, second] = await teacher
    .locator(".scores tbody tr")
    .evaluateAll((rows) => rows.map(({ dataset }) => Number(dataset.error)));
  assert.ok(Number.isNaN(notes) && first < 1e-8, `${notes}, ${first}`);
  assert.ok(Math.abs(second / before[1].error - 1) < 1e-6, `${second} against ${before[1].error}`);
  await assertAccessible(teacher);
  await press(teacher, "Close");
  assert.deepEqual(await finished(teacher), before);
});

test("homework set on the robot has another truth, and no hand-in takes its place", async (t) => {
  const page = await open(t, "#shape=16,16,3,4&speed=full&methods=cg");
  const result = async () => {
    await finished(page);
    return (await save(page, "Result for Python (.npz)")).content;
  };
  await openExport(page);
  const robot = await result();
  await page.getByLabel("without its truth").click();
  await page.getByText("This problem has a secret seed").waitFor();
  const perfect = await result();
  await addressMatches(page, /data=random.*seed=\d{15}/);
  const address = page.url();

  await page.reload();
  const scoreOf = async (name, content) => {
    await dropAll(page, { [name]: content });
    const row = page.locator(".scores tbody tr", { hasText: name });
    return Number((await row.getAttribute("data-error")) ?? Number.NaN) || row.textContent();
  };
  await page.getByLabel("speed").waitFor();
  assert.match(await scoreOf("turned.npy", npyOf([4, 3, 16])), /has shape .*, but the problem's is/);
  assert.ok(
    Math.abs(
      (await scoreOf(
        "zeros.npy",
        npyOf([16, 16, 3, 4], () => 0),
      )) - 1,
    ) < 1e-9,
  );
  assert.ok((await scoreOf("robot.npz", robot)) > 1);
  assert.ok((await scoreOf("perfect.npz", perfect)) < 0.01);
  assert.equal(page.url(), address);
});

test("with no network, a table is still opened, handed to the Fill page, filled and saved", async (t) => {
  const site = await serve();
  t.after(site.close);
  const page = await atRest(open, t, { site, serviceWorkers: "allow", allow: /ERR_CONNECTION_REFUSED/ });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  site.close();
  await recover(page, "growth.csv", wideTable().text);
  assert.equal(await page.locator(".reading").evaluate((node) => getComputedStyle(node).display), "grid");
  await press(page, "Fill its gaps");
  assert.match((await save(page, "Save the filled file")).content.toString(), /^strain,dose,day 0/);
});
