// Sketching in the playground and in the article, as a user does it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { npyHeader, npyOfWaves } from "../support/waves.js";
import { atRest, dropAll, linked, opened, save } from "./playground-data-page.js";
import { addressMatches, finished, phase, press, type } from "./playground-page.js";

const { open } = await useBrowser();

/** The values of truth, iterate and difference at the slice's first entry. */
async function valuesAtCorner(page) {
  await page.locator(".pictures").press("ArrowLeft");
  const texts = await page.locator(".slice-readout b").allTextContents();
  return texts.map((text) => Number(text.replace("−", "-")));
}

test("a file that is too large to hold is sketched, compared with its true slices, saved and opened again", async (t) => {
  const page = await atRest(open, t);
  // The least budget that the page offers would need a file of 70 MB, and a long race.
  await page.evaluate(async () => {
    const { readySolver } = await import(document.querySelector("script[src$='solver.js']").src);
    (await readySolver()).memoryBudget = 1e6;
  });
  const file = npyOfWaves([20, 40, 45]);
  await dropAll(page, { "cube.npy": file });
  await press(page, "Sketch it in one pass");
  await page.locator("#notices", { hasText: "sketching a 20×40×45 tensor" }).waitFor();
  await press(page, "Raise the budget to 0.25 GiB");
  await addressMatches(page, /sketchSize=640/);
  await type(page, "sketchSize", "2");
  await page.locator("#setting-sketchSize-error", { hasText: "too small" }).waitFor();
  await type(page, "sketchSize", "20");
  const [lane] = await opened(page, "288 kB → 20 kB");
  assert.deepEqual([lane.method, lane.verdict], ["self-tuning", "estimated"]);

  await press(page, "11");
  await addressMatches(page, /at=11,1,1/);
  const [truth, iterate] = await valuesAtCorner(page);
  assert.ok(Math.abs(truth - (Math.sin(10 / 3) + 27 / 19)) < 1e-3 && truth === iterate, `${truth}, ${iterate}`);
  await page.locator(".indices input").press("ArrowRight");
  await page.locator("figcaption", { hasText: "not kept" }).waitFor();
  await assertAccessible(page);

  const { name, content } = await save(page, "Save the sketch");
  assert.equal(name, "cube-sketch.npz");
  await dropAll(page, { [name]: content });
  const [again] = await opened(page, name);
  assert.deepEqual([again.text, linked(page).sketchSize], [lane.text, undefined]);
});

test("a file of 1.2 GB is sketched unasked, and a gap in it is named and leaves the run on show", async (t) => {
  const page = await atRest(open, t);
  await page.evaluate(
    (header) => {
      // The slabs share one Blob, so they take no room.
      const slabs = Array(600).fill(new Blob([new Float64Array(500 * 500)]));
      slabs[7] = new Float64Array(500 * 500).fill(Number.NaN, 3, 4);
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(header), ...slabs], "large.npy"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [...npyHeader([600, 500, 500])],
  );
  const notice = page.locator("#notices", { hasText: "cannot sketch large.npy: entry [7, 0, 3]" });
  await notice.getByRole("button", { name: "Open it whole" }).waitFor();
  assert.equal((await finished(page))[0].verdict, "recovered");
});

test("the preset streams a film with progress, and can be cancelled or left for another tensor", async (t) => {
  const page = await atRest(open, t);
  const isUnderWay = () => page.waitForFunction(() => document.querySelector(".busy progress").value > 0);
  await page.getByLabel("Large presets").selectOption({ label: "A film of 1.2 GB, sketched in one pass" });
  await isUnderWay();
  assert.equal(await page.locator("#wait").textContent(), "Sketching 1.2 GB → 640 kB…");
  await press(page, "Cancel");
  await page.getByText("Cancelled.").waitFor();
  await phase(page, "finished");
  await press(page, "Run");
  await isUnderWay();
  await page.getByText("Random", { exact: true }).click();
  await addressMatches(page, /data=random/);
  await page.getByLabel("speed").press("End");
  assert.equal((await finished(page))[0].verdict, "recovered");
});

test("the article's film returns from its sketch", async (t) => {
  const page = await open(t, "article.html#figure-sketch", { reducedMotion: "reduce" });
  const verdict = page.locator("#figure-sketch .verdict", { hasText: "From the sketch alone" });
  const [, error] = /^1\.3\sMB → 40\skB\..* expected error of (\S+) after/.exec(await verdict.textContent());
  assert.ok(Number(error) < 1e-5, error);
});
