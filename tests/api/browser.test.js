import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ENDLESS, SMALL, until } from "../support/api.js";
import { useBrowser } from "../support/browser.js";
import { codeBlocks } from "../support/docs.js";
import { build, serve } from "../support/site.js";

const { open } = await useBrowser();

/** Opens somebody's own page, which stands beside the folder dist. */
async function openBeside(t, html, options) {
  const site = await serve({ base: "/dist/", pages: { "/own.html": html } });
  t.after(site.close);
  return open(t, "/own.html", { site, ...options });
}

const BLANK = "<!doctype html><title>Blank</title>";

/** Runs in the page. */
async function solveOnce([from, spec]) {
  const solver = await (await import(from)).load();
  return [solver.simd, (await solver.solve(spec)).status];
}

test("the page of twenty lines in the manual works", async (t) => {
  const [html] = codeBlocks("api.md", "html");
  assert.ok(html.trim().split("\n").length <= 20);
  const page = await openBeside(t, html);
  await page.getByText(/^converged: error .*e-1?\d$/).waitFor();
  await page.getByLabel("Measurements").fill("-5");
  await page.keyboard.press("Enter");
  await page.getByText(/operator\.p/).waitFor();
});

test("a browser without SIMD gets the portable kernels", async (t) => {
  const page = await openBeside(t, BLANK);
  await page.route("**/kernels.wasm", (route) => route.abort());
  await page.evaluate(() => Object.assign(WebAssembly, { validate: () => false }) && null);
  assert.deepEqual(await page.evaluate(solveOnce, ["/dist/modewise.js", SMALL]), [false, "converged"]);
});

test("a page may import the API from another origin", async (t) => {
  const other = await serve({ headers: { "Access-Control-Allow-Origin": "*" } });
  t.after(other.close);
  const page = await openBeside(t, BLANK, { allow: /^another origin/ });
  assert.deepEqual(await page.evaluate(solveOnce, [`${other.url}modewise.js`, SMALL]), [true, "converged"]);
});

test("a worker that ends without a word rejects its solve", async (t) => {
  const page = await openBeside(t, BLANK);
  const outcome = await page.evaluate(
    async ([endless, small]) => {
      const started = [];
      globalThis.Worker = class extends Worker {
        constructor(...args) {
          super(...args);
          started.push(this);
        }
      };
      const solver = await (await import("/dist/modewise.js")).load();
      const error = await solver.solve(endless, { onStep: () => started[0].terminate() }).catch((e) => e);
      const { status } = await solver.solve(small);
      solver.close();
      return [error.crashed, status];
    },
    [ENDLESS, SMALL],
  );
  assert.deepEqual(outcome, [true, "converged"]);
  await until(() => page.workers().length === 0, "every worker has ended");
});

test("a damaged binary in the HTTP cache is explained, then fetched afresh", async (t) => {
  const { dir, assets } = build();
  const binary = `${assets}/api/modewise.wasm`;
  const site = await serve({ pages: { "/own.html": BLANK } });
  t.after(site.close);
  site.intercept = (path, response) =>
    path === binary &&
    response.writeHead(200, { "Cache-Control": "max-age=600" }).end(readFileSync(join(dir, binary)).subarray(0, 9999));
  const page = await open(t, "/own.html", { site });
  const job = [`${site.url}modewise.js`, SMALL];
  await assert.rejects(page.evaluate(solveOnce, job), /could not be loaded \(modewise\.wasm: .*reload the page/);
  site.intercept = undefined;
  assert.deepEqual(await page.evaluate(solveOnce, job), [true, "converged"]);
});

test("a small device gets a smaller budget, also an iPad that calls itself a Mac", async (t) => {
  const page = await openBeside(t, BLANK);
  const MAC = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Version/17.4 Safari/605.1.15";
  for (const [device, budget] of [
    [{ deviceMemory: 2 }, 2 ** 29],
    [{ deviceMemory: undefined, userAgent: MAC, maxTouchPoints: 5 }, 2 ** 29],
    [{ maxTouchPoints: 0 }, 2 ** 31],
  ]) {
    const budgetWith = async (changes) => {
      for (const [name, value] of Object.entries(changes))
        Object.defineProperty(navigator, name, { value, configurable: true });
      return (await (await import("/dist/modewise.js")).load()).memoryBudget;
    };
    assert.equal(await page.evaluate(budgetWith, device), budget, JSON.stringify(device));
  }
});

test("the full binary is fetched only once a file is needed", async (t) => {
  const page = await openBeside(t, BLANK);
  const outcome = await page.evaluate(async (spec) => {
    const fetched = () => performance.getEntriesByType("resource").some(({ name }) => name.endsWith("-full.wasm"));
    const solver = await (await import("/dist/modewise.js")).load();
    const problem = await solver.draw(spec);
    const before = fetched();
    const bytes = await problem.exportBundle();
    const data = await solver.read(bytes, "problem.npz");
    const earlier = await (await problem.start()).resume();
    problem.close();
    return [before, earlier, (await solver.solve({}, { data })).status, fetched()];
  }, SMALL);
  assert.deepEqual(outcome, [false, "converged", "converged", true]);
});

test("the HDF5 library is fetched only once such a file arrives, and needs no eval", async (t) => {
  const headers = { "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" };
  const asked = [];
  const site = await serve({ pages: { "/own.html": BLANK }, headers, intercept: (path) => !asked.push(path) });
  t.after(site.close);
  const page = await open(t, "/own.html", { site });
  const shapeOf = (name) =>
    page.evaluate(
      async ([from, bytes]) => (await (await (await import(from)).load()).read(Uint8Array.from(bytes), "data")).shape,
      [`${site.url}modewise.js`, [...readFileSync(new URL(`testdata/${name}`, import.meta.url))]],
    );
  assert.deepEqual(await shapeOf("lab.csv"), [6, 5, 7]);
  assert.doesNotMatch(asked.join(), /h5wasm|hdf5/);
  assert.deepEqual(await shapeOf("climate.nc"), [2, 3, 4]);
  assert.match(asked.join(), /h5wasm/);
});

test("the browser decodes a picture that Go cannot, to the tensor that its PNG gives", async (t) => {
  const page = await openBeside(t, BLANK);
  const { shapes, difference, spoilt } = await page.evaluate(async () => {
    const canvas = new OffscreenCanvas(300, 150);
    const context = canvas.getContext("2d");
    for (const [i, fillStyle] of ["red", "#0f08", "blue"].entries())
      Object.assign(context, { fillStyle }).fillRect(100 * i, 0, 100, 50 + 50 * i);
    const solver = await (await import("/dist/modewise.js")).load();
    const bytesAs = async (type) => (await canvas.convertToBlob({ type, quality: 1 })).arrayBuffer();
    const [webp, png] = [await bytesAs("image/webp"), await bytesAs("image/png")];
    const [ours, theirs] = [await solver.read(png, "a.png"), await solver.read(webp, "a.webp")];
    return {
      shapes: [theirs.shape, (await solver.read(webp, "a.webp", { maxSide: 256 })).shape],
      difference: Math.max(...ours.data.map((value, n) => Math.abs(value - theirs.data[n]))),
      spoilt: await solver.read(webp.slice(0, 24), "cut.webp").catch(({ code }) => code),
    };
  });
  assert.deepEqual(shapes, [
    [32, 64, 3],
    [128, 256, 3],
  ]);
  assert.ok(difference < 0.01, `${difference}`);
  assert.equal(spoilt, "undecodable-picture");
});

test("such a picture's colour profile is not applied, its lost frames are noted, and it comes back as a PNG", async (t) => {
  const page = await openBeside(t, BLANK);
  const bytes = [...readFileSync(new URL("testdata/profiled-animation.webp", import.meta.url))];
  const outcome = await page.evaluate(async (file) => {
    const solver = await (await import("/dist/modewise.js")).load();
    const data = await solver.read(Uint8Array.from(file), "a.webp");
    const again = await solver.read(await solver.exportFilled({ values: data }, data, "original"), "a.png");
    return [
      [...again.data.slice(0, 3)].map((value) => Math.round(255 * value)),
      data.noteDetails.map(({ code }) => code),
      data.ending,
    ];
  }, bytes);
  assert.deepEqual(outcome, [[200, 100, 50], ["frames-dropped"], "png"]);
});
