// What Export writes comes back in, and its programs run.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { build, root, scratch } from "../support/site.js";
import {
  atRest,
  decoded,
  dropAll,
  isGap,
  linked,
  npyOf,
  openExport,
  opened,
  photo,
  range,
  recover,
  save,
} from "./playground-data-page.js";
import { entry, finished, press, QUICK, type } from "./playground-page.js";

const { open } = await useBrowser();
const PYTHON = process.env.MODEWISE_PYTHON ?? "python3";

/** Runs programs in a folder of the test's own. */
function workshop(t) {
  const folder = scratch(t);
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
  return {
    folder,
    run: (command, args, cwd = folder) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" }),
    write: (name, content) => writeFileSync(join(folder, name), content),
  };
}

async function snippet(page, language) {
  await press(page, language);
  return page.getByLabel("code", { exact: true }).inputValue();
}

/** Three samples' noisy long tables, in which −1 stands for a gap. */
function samples(name) {
  const tableOf = (i) => {
    const rows = range(72).map((n) => [Math.floor(n / 8), n % 8]);
    const lines = rows.map(
      ([j, k]) => `d${j},t${k},${isGap(i, j, k) ? -1 : entry(i, j, k) + 0.01 * Math.sin(j * j + 7 * k * k + i)}`,
    );
    return ["dose,time,signal", ...lines].join("\n");
  };
  return Object.fromEntries(range(3).map((i) => [`${name}${i}.csv`, tableOf(i)]));
}

test("exports come back in: a bundle resumes with its own rule, and a result holds the tensor", async (t) => {
  const page = await open(t, `#${QUICK}&own=Mine;s^2;0.9&show=own-1`);
  const mine = (await finished(page)).at(-1);
  await openExport(page);
  const trace = await save(page, "Trace (.csv)");
  assert.equal(trace.content.toString().match(/^\d/gm).length, mine.iteration + 1);
  assert.match((await save(page, "Result for MATLAB (.mat)")).content.toString("latin1"), /^MATLAB 5/);
  const bundle = await save(page, "Problem as a measurement bundle (.npz)");
  await page.getByLabel("with the full tensor").check();
  const result = await save(page, "Result for Python (.npz)");
  await press(page, "Close");

  const resumed = await recover(page, bundle.name, bundle.content);
  assert.deepEqual(
    resumed.map(({ iteration }) => iteration),
    [mine.iteration],
  );
  assert.match(linked(page).own, /;s\^2;0\.9$/);
  assert.ok(await page.isHidden("#setting-p"), "a bundle brings its own operator");

  await dropAll(page, { [result.name]: result.content });
  await press(page, "Open it as data instead");
  await opened(page, result.name);
  assert.match(await page.innerText("#spectrum"), /rank 2, 2, 2, 2/);
});

test("the recovered animation is saved as a GIF", async (t) => {
  const page = await open(t, "#methods=rgd&maxIterations=1&speed=full");
  await finished(page);
  const { width, height } = await page
    .locator(".heatmap")
    .nth(1)
    .evaluate(({ width, height }) => ({ width, height }));
  await openExport(page);
  assert.ok(await page.isVisible(".caution"), "a run that failed is not handed over in silence");
  const { name, content } = await save(page, "Animation (.gif)");
  const picture = await decoded(page, content);
  assert.deepEqual([name, picture.width / picture.height], ["robot-recovered.gif", width / height]);
});

test("the snippets run, whatever the files are called, and give the page's result", async (t) => {
  const { folder, run, write } = workshop(t);
  symlinkSync(build().dir, join(folder, "dist"));
  run("go", ["build", "-o", folder, "./cmd/modewise"], root);
  const page = await atRest(open, t);
  await page.getByText("More settings").click();

  const odd = '-it\'s "$(odd)" `x`';
  for (const files of [{}, { [`${odd}.npy`]: npyOf([10, 9, 8]) }, samples(odd)]) {
    const names = Object.keys(files);
    for (const name of names) write(name, files[name]);
    await dropAll(page, files);
    if (names.length > 0) await opened(page, names[0]);
    if (names.length > 1) {
      await page.getByText("Mark values as missing").click();
      await type(page, "missing", "-1");
      await opened(page, "Entries missing");
    }
    await type(page, "maxIterations", "4");
    await finished(page);
    await openExport(page);
    const [columns, ...rows] = (await save(page, "Trace (.csv)")).content.toString().match(/^[^#].*/gm);
    const residual = Number(rows.at(-1).split(",")[columns.split(",").indexOf("residual")]);
    for (const [language, file] of Object.entries({ JavaScript: "run.mjs", Go: "main.go", Shell: "run.sh" })) {
      write(file, await snippet(page, language));
    }
    await press(page, "Close");
    run("go", ["build", "-o", join(folder, "snippet"), join(folder, "main.go")], root);
    const printed = [run(process.execPath, ["run.mjs"]), run("snippet", [])].map((line) => Number(line.split(/\s/)[2]));
    for (const other of [...printed, JSON.parse(run("sh", ["run.sh"])).residual]) {
      assert.ok(Math.abs(other / residual - 1) < 1e-6, `${other} against ${residual}`);
    }
  }
});

test("the snippets for a stack of pictures run on the tensor that the page hands over", async (t) => {
  const { folder, run, write } = workshop(t);
  symlinkSync(build().dir, join(folder, "dist"));
  const page = await open(t, `#${QUICK}&paused=yes`);
  const picture = await photo(page, 300, 12, "image/webp");
  await dropAll(page, { "a.webp": picture, "b.webp": picture });
  await page.locator(".about", { hasText: "a.webp" }).waitFor();
  await page.getByText("More settings").click();
  await type(page, "maxIterations", "1");
  await finished(page);
  await openExport(page);
  const { name, content } = await save(page, "Its input, a-to-b-input.npy");
  write(name, content);
  write("run.mjs", await snippet(page, "JavaScript"));
  assert.match(run(process.execPath, ["run.mjs"]), /^\S+ \d+ /);
  assert.match(await snippet(page, "Shell"), /--data='a-to-b-input\.npy' --out/);
});

test("the Python snippet loads the result, with its labels", async (t) => {
  if (!process.env.MODEWISE_PYTHON && spawnSync(PYTHON, ["-c", "import numpy"]).status !== 0) {
    return t.skip("python3 has no NumPy; MODEWISE_PYTHON may name one that has");
  }
  const { run, write } = workshop(t);
  const page = await atRest(open, t);
  const rows = range(120).map((n) => [Math.floor(n / 20), Math.floor(n / 4) % 5, n % 4]);
  const lines = rows.map(([i, j, k]) => `s${i},d${j},µ${k},${entry(i, j, k)}`);
  await recover(page, 'lab "😀".csv', ["strain,dose,time,signal", ...lines].join("\n"));
  await openExport(page);
  const { name, content } = await save(page, "Result for Python (.npz)");
  write(name, content);
  const report = "import json\nprint(json.dumps([list(modes), list(labels[2]), X.ravel().tolist()]))";
  write("run.py", `${await snippet(page, "Python")}\n${report}`);
  const [modes, times, values] = JSON.parse(run(PYTHON, ["run.py"]).trim().split("\n").at(-1));
  assert.deepEqual(
    [modes, times],
    [
      ["strain", "dose", "time"],
      ["µ0", "µ1", "µ2", "µ3"],
    ],
  );
  assert.ok(rows.every((index, n) => Math.abs(values[n] - entry(...index)) < 1e-6));

  await press(page, "Close");
  await recover(page, "bare.csv", lines.join("\n"));
  await openExport(page);
  const bare = await save(page, "Result for Python (.npz)");
  write(bare.name, bare.content);
  write("run.py", await snippet(page, "Python"));
  assert.match(run(PYTHON, ["run.py"]), /\(6, 5, 4\)/);
});
