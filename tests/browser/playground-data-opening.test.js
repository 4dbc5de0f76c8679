// Questions, offers and refusals on the way in.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { root } from "../support/site.js";
import { atRest, dropAll, isGap, linked, npyOf, opened, range, recover } from "./playground-data-page.js";
import { entry, finished, moveInHistory, press, type } from "./playground-page.js";

const { open, site } = await useBrowser();

/** One sample's table of 5 × 4 values. */
function sample(i, columns = 4) {
  const rows = range(5).map((j) => [`${300 + 10 * j} nm`, ...range(columns).map((k) => entry(i, j, k))]);
  return [["", ...range(columns).map((k) => `ex ${k}`)], ...rows].join("\n");
}

test("a file that cannot run leaves the run as it was, and says so in sight on a phone", async (t) => {
  const page = await atRest(open, t, { viewport: { width: 390, height: 844 } });
  const [before, address] = [await finished(page), page.url()];
  assert.equal(await page.getAttribute("input[type=file]", "accept"), null);
  for (const [name, buffer] of [
    ["line.npy", npyOf([9], (i) => i)],
    ["blank.npy", npyOf([4, 4, 4], () => Number.NaN)],
    ["paper.pdf", Buffer.from("%PDF-1.7\n")],
  ]) {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open a file")]);
    await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer });
    await page.locator("#notices", { hasText: name }).waitFor();
    await page.waitForFunction(() => {
      const { top, bottom } = document.querySelector("#notices .notice").getBoundingClientRect();
      return top >= -1 && bottom <= innerHeight + 1;
    });
    assert.deepEqual([await finished(page), page.url()], [before, address]);
  }

  await page.evaluate(async (module) => {
    (await (await import(module)).readySolver()).memoryBudget = 2000;
  }, `${site.assets}playground/solver.js`);
  await dropAll(page, { "large.npy": npyOf([10, 9, 8]) });
  await page.locator("#notices", { hasText: "large.npy" }).waitFor();
  assert.deepEqual([await finished(page), page.url()], [before, address]);
  await press(page, "Raise the budget to 0.25 GiB");
  assert.ok((await opened(page, "large.npy"))[0].error < 1e-6);
});

test("another file inherits nothing, even under the same name, and Back returns to the first", async (t) => {
  const page = await atRest(open, t);
  await recover(page, "scan.npy", npyOf([10, 9, 8]));
  await type(page, "rank", "1");
  await type(page, "p", "300");
  const before = await finished(page);
  await dropAll(page, { "scan.npy": npyOf([7, 6, 5]) });
  await opened(page, "7×6×5");
  assert.deepEqual([linked(page).rank, linked(page).p], [undefined, undefined]);
  await moveInHistory(page, -1);
  assert.deepEqual((await opened(page, "10×9×8"))[0].error, before[0].error);
});

test("files of every kind, one after another", async (t) => {
  const page = await atRest(open, t);

  await t.test("a table that could be read in two ways asks, with a preview of each", async () => {
    const rows = range(120).map((n) => {
      const [i, j, k] = [Math.floor(n / 20), Math.floor(n / 4) % 5, n % 4];
      return [`s${i}`, `d${j}`, `t${k}`, entry(i, j, k), 0.1 + n / 997];
    });
    await dropAll(page, { "assay.csv": ["strain,dose,time,mean,sd", ...rows].join("\n") });
    const choice = page.locator(".choice", { has: page.locator("button b", { hasText: /mean/ }) }).first();
    assert.match(await choice.locator(".preview").innerText(), /6×5×4.*s0/s);
    await assertAccessible(page);
    await choice.getByRole("button").click();
    await opened(page, "assay.csv 6×5×4");
    assert.equal(linked(page).values, "mean");
  });

  await t.test("files dropped together are stacked in natural order, and one that disagrees is named", async () => {
    const files = Object.fromEntries([10, 2, 1, 9].map((i) => [`s${i}.csv`, sample(i)]));
    await dropAll(page, { ...files, "s3.csv": "name,a,b\nx,1.5,2\ny,3,4.5\n" });
    await page.locator("#notices", { hasText: "s3" }).waitFor();
    await dropAll(page, files);
    await opened(page, "4×5×4");
    await page.getByLabel("Modes on show").selectOption("1,2");
    await page.locator(".pictures .down", { hasText: "s10" }).first().waitFor();
    await page.locator(".pictures").focus();
    for (const i of [1, 2, 9, 10]) {
      await page.keyboard.press("ArrowDown");
      const text = (await page.innerText(".slice-readout")).replaceAll("−", "-");
      assert.ok(text.includes(`s${i},`) && text.includes(Number(entry(i, 0, 0).toPrecision(4))), text);
    }
  });

  await t.test("a code for missing values is offered, never assumed, and can be taken back", async () => {
    const gaps = range(720).filter((n) => isGap(Math.floor(n / 72), Math.floor(n / 8) % 9, n % 8)).length;
    const coded = npyOf([10, 9, 8], (...index) => (isGap(...index) ? -9999 : entry(...index)));
    await dropAll(page, { "coded.npy": coded });
    await page.locator(".offer").waitFor();
    assert.doesNotMatch(await page.innerText(".about"), /Entries missing/);
    await page.locator(".offer button").click();
    await opened(page, `Entries missing: ${gaps} `);
    assert.equal(linked(page).missing, "-9999");
    await press(page, "Undo missing codes");
    await page.locator(".offer[data-code=missing-offer]").waitFor();

    await page.getByText("Mark values as missing").click();
    await type(page, "missing", "none");
    assert.ok(await page.isVisible(".reading .field-error"));
    await type(page, "missing", "−9999");
    await page.locator(".about", { hasText: `Entries missing: ${gaps} ` }).waitFor();

    await recover(page, "sparse.tns", "1 1 1 2\n2 2 2 3\n1 2 2 4\n2 1 2 1\n2 2 1 5\n");
    await page.locator(".offer[data-code=unlisted-zero] button").click();
    await page.locator(".about", { hasText: "Entries missing: 3 " }).waitFor();
  });

  await t.test("any array of a file can be chosen, and chosen again", async () => {
    await dropAll(page, { "two.npz": readFileSync(join(root, "pkg/tensorio/testdata/forms/two.npz")) });
    await page.locator(".choice").first().waitFor();
    const names = await page.locator(".choice button b").allTextContents();
    await page.locator(".choice button").last().click();
    await opened(page, `two.npz: ${names[1]}`);
    await type(page, "rank", "1");
    await page.locator("#setting-array").selectOption({ index: 0 });
    await opened(page, `two.npz: ${names[0]}`);
    assert.deepEqual([linked(page).array, linked(page).rank], [names[0], undefined]);
  });
});

test("a slow file can be cancelled, and does not replace what the user has chosen meanwhile", async (t) => {
  const page = await atRest(open, t);
  const before = await finished(page);
  // The whole file is read only once the test lets it be.
  await page.evaluate(() => {
    globalThis.held = [];
    File.prototype.arrayBuffer = function () {
      return new Promise((resolve) => globalThis.held.push(() => resolve(Blob.prototype.arrayBuffer.call(this))));
    };
  });
  const dropSlowly = async (name) => {
    await dropAll(page, { [name]: npyOf([6, 5, 4]) });
    await page.waitForFunction(() => globalThis.held.length > 0);
    await page.locator(".source", { hasText: name }).waitFor();
  };
  const release = () => page.evaluate(() => globalThis.held.pop()());

  await dropSlowly("first.npy");
  await press(page, "Cancel");
  assert.deepEqual(await finished(page), before);
  await release();

  await dropSlowly("second.npy");
  await type(page, "p", "600");
  await finished(page);
  await release();
  await page.locator(".busy button:not([hidden])").waitFor({ state: "detached" });
  await finished(page);
  assert.deepEqual([linked(page).file, linked(page).p], [undefined, "600"]);
});
