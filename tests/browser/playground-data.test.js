import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { build, root } from "../support/site.js";
import { drop, entry, finished, lanes, npy, pictures, press, QUICK, saved, type } from "./playground-page.js";

const { open } = await useBrowser();

/** Drops a file on a page at rest, and waits for its race to end. */
async function recover(page, name, bytes) {
  await drop(page, name, bytes);
  await page.locator(".about", { hasText: name }).waitFor();
  await page.getByLabel("speed").press("End");
  return finished(page);
}

async function atRest(t, options) {
  const page = await open(t, `#${QUICK}`, options);
  await finished(page);
  return page;
}

test("the kinetic sample is recovered on the SIMD path, with its credit and its floor", async (t) => {
  const page = await atRest(t);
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
  const page = await atRest(t);
  const requests = [];
  page.on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
  const [auto, ...others] = await recover(page, "scan.npy", npy());
  assert.deepEqual([auto.method, others], ["auto", []]);
  assert.ok(auto.error < 1e-6, auto.text);
  assert.match(await page.innerText("#spectrum"), /rank 2, 2, 2/);
  assert.deepEqual(
    requests.filter((request) => !/^GET .*\.(js|wasm|woff2|svg)$/.test(request)),
    [],
  );

  await drop(page, "cut.npy", npy().subarray(0, 500));
  await page.locator("#notices", { hasText: /not opened.*cut\.npy/ }).waitFor();
  assert.deepEqual(await finished(page), [auto]);
});

test("a file that cannot run yet does not show the last tensor's result as its own", async (t) => {
  const page = await atRest(t);
  await drop(page, "line.tns", Buffer.from("1 0.5\n2 1.5\n3 2.5\n"));
  await page.locator("#notices", { hasText: "cannot run" }).waitFor();
  assert.deepEqual(await lanes(page), []);
  await page.goBack();
  await page.locator(".verdicts li").first().waitFor();
  assert.ok((await finished(page))[0].error < 1e-8);
});

test("reaching the floor of a rank that holds little of the tensor is no success", async (t) => {
  const page = await atRest(t);
  const diagonal = Array.from({ length: 12 }, (_, i) => `${i + 1} ${i + 1} ${i + 1} ${1 + i / 100}\n`).join("");
  await recover(page, "diagonal.tns", Buffer.from(diagonal));
  await type(page, "rank", "1");
  const [auto] = await finished(page);
  assert.ok(auto.error > 0.9, auto.text);
  assert.doesNotMatch(auto.text, /floor/);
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

test("a table's names and labels show on the slice controls, as text", async (t) => {
  const rows = ["row,column,<b>site</b>,value"];
  for (let n = 0; n < 720; n++) {
    const [i, j, k] = [Math.floor(n / 72), Math.floor(n / 8) % 9, n % 8];
    rows.push(`${i},${j},<img src=x${k}>,${n % 11 === 3 ? "NA" : entry(i, j, k)}`);
  }
  const page = await atRest(t);
  await recover(page, "<i>sites.csv", Buffer.from(rows.join("\n")));
  await page.getByLabel("<b>site</b>", { exact: true }).press("End");
  await page.locator(".index-label", { hasText: "<img src=x7>" }).waitFor();
  assert.equal(await page.locator("main img, .about i, .indices b").count(), 0);
  assert.match(await page.innerText("#pipeline"), /keep some entries/);
});

test("a sparse file's unlisted entries can be taken as missing; zeros and vectors get plain answers", async (t) => {
  const page = await atRest(t);
  await recover(page, "sparse.tns", Buffer.from("1 1 1 2\n2 2 2 3\n1 2 2 4\n2 1 2 1\n2 2 1 5\n"));
  assert.equal(await page.inputValue("#setting-unlisted"), "zero");
  await page.selectOption("#setting-unlisted", "missing");
  await page.locator(".about", { hasText: "Entries missing: 3" }).waitFor();

  const [auto] = await recover(page, "zeros.npy", npy().fill(0, 128));
  assert.match(auto.text, /recovered at the start/);
  assert.match(await page.innerText(".about"), /the tensor of zeros/);

  await drop(page, "thin.csv", Buffer.from("who,what,value\na,x,1\nb,y,2\nc,x,3\nd,z,4\n"));
  await page.getByRole("button", { name: /unlisted entries are zero/ }).click();
  await page.locator(".about", { hasText: "thin.csv 4×3" }).waitFor();
  await drop(page, "vector.tns", Buffer.from("1 2\n2 3\n3 4\n"));
  await page.locator("#notices", { hasText: /modes/ }).waitFor();
});

test("a picture is shown in colour", async (t) => {
  const page = await atRest(t);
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

test("exports come back in: a bundle gives the same run, and a result holds the tensor", async (t) => {
  const page = await atRest(t);
  const [weighted] = await finished(page);
  await press(page, "Export");
  await assertAccessible(page);
  const trace = await saved(page, () => press(page, "Trace (.csv)"));
  assert.equal(
    trace
      .toString()
      .trim()
      .split("\n")
      .filter((line) => /^\d/.test(line)).length,
    weighted.iteration + 1,
  );
  assert.match((await saved(page, () => press(page, "Result for MATLAB (.mat)"))).toString("latin1"), /^MATLAB 5/);
  const bundle = await saved(page, () => press(page, "Problem as a measurement bundle (.npz)"));
  await page.getByLabel("with the full tensor").check();
  const result = await saved(page, () => press(page, "Result for Python (.npz)"));
  await press(page, "Close");

  await recover(page, "problem.npz", bundle);
  await page.getByRole("checkbox", { name: "Weighted RGD" }).check();
  assert.equal((await finished(page))[0].iteration, weighted.iteration);
  assert.ok(await page.isHidden("#setting-p"), "a bundle brings its own operator");

  await recover(page, "result.npz", result);
  assert.match(await page.innerText("#spectrum"), /Shape 8×8×8×8; proposed rank 2, 2, 2, 2/);

  await drop(page, "two.npz", readFileSync(join(root, "pkg/tensorio/testdata/forms/two.npz")));
  const choice = page.getByRole("dialog").locator(".choices button").last();
  const array = await choice.evaluate(({ firstChild }) => firstChild.textContent);
  await choice.click();
  await page.locator(".about", { hasText: `two.npz: ${array}` }).waitFor();
  assert.ok(page.url().includes(`array=${array}`));
});

test("a bundle with no truth has the residual as its curve", async (t) => {
  // In a zip, the same name stands in the entry and in the directory.
  const bundle = readFileSync(join(root, "tests/reference/cases/two_stage_sors.npz"), "latin1");
  const page = await atRest(t);
  const [auto] = await recover(page, "blind.npz", Buffer.from(bundle.replaceAll("truth.npy", "other.npy"), "latin1"));
  assert.match(auto.text, /residual/);
  assert.match(await page.getAttribute("#race canvas", "aria-label"), /^Relative residual/);
  assert.equal(await page.locator(".pictures figure:visible").count(), 1);
});

test("the snippets run, whatever the file is called, and give the page's result", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "modewise-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
  const run = (command, args, cwd = folder) =>
    execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
  const name = '-it\'s "$(odd)" `x`.npy';
  writeFileSync(join(folder, name), npy());
  symlinkSync(build().dir, join(folder, "dist"));
  run("go", ["build", "-o", folder, "./cmd/modewise"], root);

  const page = await atRest(t);
  for (const withFile of [false, true]) {
    if (withFile) await recover(page, name, npy());
    else await page.click("summary");
    await type(page, "maxIterations", "4");
    const [{ error }] = await finished(page);
    await press(page, "Export");
    for (const [language, file] of Object.entries({ JavaScript: "run.mjs", Go: "main.go", Shell: "run.sh" })) {
      await press(page, language);
      writeFileSync(join(folder, file), await page.getByLabel("code").inputValue());
    }
    await press(page, "Close");
    run("go", ["build", "-o", join(folder, "snippet"), join(folder, "main.go")], root);
    const printed = [run(process.execPath, ["run.mjs"]), run("snippet", [])].map((line) => Number(line.split(" ")[2]));
    for (const other of [...printed, JSON.parse(run("sh", ["run.sh"])).error]) {
      assert.ok(Math.abs(other / error - 1) < 1e-6, `${other} against ${error}`);
    }
  }
});
