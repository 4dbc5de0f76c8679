// The samples, and how data are shown.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { atRest, recover } from "./playground-data-page.js";
import { drop, entry, finished, npy, pictures, press, QUICK, type } from "./playground-page.js";

const { open } = await useBrowser();

test("the kinetic sample is recovered on the SIMD path, with its credit and its floor", async (t) => {
  const page = await atRest(open, t);
  await press(page, "Kinetic");
  await page.getByLabel("speed").press("End");
  const [weighted] = await finished(page);
  assert.equal(weighted.method, "weighted-rgd");
  assert.ok(weighted.error <= 0.035, weighted.text);
  assert.equal(await page.getAttribute("body", "data-kernels"), "simd");
  assert.match(await page.textContent("#pipeline"), /29×12×10×60.*200×200.*SORS6,000/);
  assert.match(await page.innerText(".credit"), /Nikolajsen.*released for public use/);
  assert.match(await page.innerText("#spectrum"), /rank 3, 3, 3, 3 leaves an error of 0\.03\./);
  assert.match(await page.innerText(".indices"), /excitation\s+398 nm/);
  await assertAccessible(page);
});

test("the IL-2 sample goes to completion, with a word on why", async (t) => {
  const page = await open(t, "#data=il2&speed=full");
  const [auto] = await finished(page);
  assert.ok(auto.error <= 0.26, auto.text);
  assert.match(await page.textContent("#pipeline"), /measurements, p2,400/);
  assert.match(await page.innerText(".about"), /MIT licence.*missing/s);
  assert.match(await page.innerText("#race"), /beyond the paper/);
});

test("a dropped file is recovered by auto at a proposed rank, and nothing is sent", async (t) => {
  const page = await atRest(open, t);
  const requests = [];
  page.on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
  const [auto, ...others] = await recover(page, "scan.npy", npy());
  assert.deepEqual([auto.method, others], ["auto", []]);
  assert.ok(auto.error < 1e-6, auto.text);
  assert.match(await page.innerText("#spectrum"), /rank 2, 2, 2/);
  assert.deepEqual(
    requests.filter((request) => !/^GET .*\.(js|css|wasm|woff2|svg)$/.test(request)),
    [],
  );

  await drop(page, "cut.npy", npy().subarray(0, 500));
  await page.locator("#notices", { hasText: /not opened.*cut\.npy/ }).waitFor();
  assert.deepEqual(await finished(page), [auto]);
});

test("dropped files, one after another", async (t) => {
  const page = await atRest(open, t);

  await t.test("reaching the floor of a rank that holds little of the tensor is no success", async () => {
    const diagonal = Array.from({ length: 12 }, (_, i) => `${i + 1} ${i + 1} ${i + 1} ${1 + i / 100}\n`).join("");
    await recover(page, "diagonal.tns", Buffer.from(diagonal));
    await type(page, "rank", "1");
    const [auto] = await finished(page);
    assert.ok(auto.error > 0.9, auto.text);
    assert.doesNotMatch(auto.text, /floor/);
  });

  await t.test("a table's names and labels show on the slice controls, as text", async () => {
    const rows = ["row,column,<b>site</b>,value"];
    for (let n = 0; n < 720; n++) {
      const [i, j, k] = [Math.floor(n / 72), Math.floor(n / 8) % 9, n % 8];
      rows.push(`${i},${j},<img src=x${k}>,${n % 11 === 3 ? "NA" : entry(i, j, k)}`);
    }
    await recover(page, "<i>sites.csv", Buffer.from(rows.join("\n")));
    await page.getByLabel("<b>site</b>", { exact: true }).press("End");
    await page.locator(".index-label", { hasText: "<img src=x7>" }).waitFor();
    assert.equal(await page.locator("main img, .about i, .indices b").count(), 0);
    assert.match(await page.innerText("#pipeline"), /keep some entries/);
  });

  await t.test("a picture is shown in colour", async () => {
    const png = await page.evaluate(async () => {
      const context = new OffscreenCanvas(30, 20).getContext("2d");
      for (const [colour, width] of [
        ["blue", 30],
        ["red", 10],
      ]) {
        context.fillStyle = colour;
        context.fillRect(0, 0, width, 20);
      }
      return [...new Uint8Array(await (await context.canvas.convertToBlob()).arrayBuffer())];
    });
    await recover(page, "flag.png", png);
    const [, iterate] = await pictures(page);
    assert.deepEqual(
      [iterate.slice(0, 3), iterate.slice(-4, -1)],
      [
        [255, 0, 0],
        [0, 0, 255],
      ],
    );
  });
});

test("a link to a local file asks for it, and keeps its settings", async (t) => {
  const page = await open(t, "#data=file&file=scan.npy&rank=1&methods=cg&speed=full");
  await page.locator("#notices", { hasText: "scan.npy" }).waitFor();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open the file")]);
  await chooser.setFiles({ name: "scan.npy", mimeType: "application/octet-stream", buffer: npy() });
  const [cg] = await finished(page);
  assert.equal(cg.method, "cg");
  assert.match(await page.innerText("#spectrum"), /rank 1, 1, 1/);
});

test("the first page fetches nothing that only data need, and a link can hide the truth", async (t) => {
  const requests = [];
  const prepare = (page) => page.on("request", (request) => requests.push(request.url()));
  const page = await open(t, `#${QUICK}&hide=truth`, { prepare });
  await finished(page);
  assert.deepEqual(
    requests.filter((url) => /\/(open|read|about|gaps|factors|spectrum|snippets)\.js$|on-demand\.css$/.test(url)),
    [],
  );
  await page.locator(".sheet:visible").hover();
  assert.equal(await page.locator(".slice-readout b").count(), 1);
});
