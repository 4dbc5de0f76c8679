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

test("a small device gets a smaller budget", async (t) => {
  const page = await openBeside(t, BLANK);
  const budget = await page.evaluate(async () => {
    Object.defineProperty(navigator, "deviceMemory", { value: 2 });
    return (await (await import("/dist/modewise.js")).load()).memoryBudget;
  });
  assert.equal(budget, 2 ** 29);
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
