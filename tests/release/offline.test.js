// A visit, then no network; and a new build on the host, with and without a service worker.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { QUICK, reaches } from "../browser/playground-page.js";
import { SMALL, until } from "../support/api.js";
import { useBrowser } from "../support/browser.js";
import { build, root, scratch, serve } from "../support/site.js";

const { open, browser } = await useBrowser();
const { dir, assets } = build();
const PAGES = readdirSync(dir).filter((name) => name.endsWith(".html"));
const NEXT = "build-000000000000";

/** The site as it would be built after any change to its sources. */
function nextBuild(t) {
  const next = scratch(t);
  cpSync(dir, next, { recursive: true });
  renameSync(join(next, assets), join(next, NEXT));
  for (const name of [...PAGES, "modewise.js", "service-worker.js"]) {
    writeFileSync(join(next, name), readFileSync(join(next, name), "utf8").replaceAll(assets, NEXT));
  }
  return next;
}

async function host(t, options) {
  const site = await serve(options);
  t.after(site.close);
  return site;
}

async function visit(t, site, options) {
  const page = await open(t, `#${QUICK}`, { site, serviceWorkers: "allow", ...options });
  await until(
    () => page.evaluate(() => navigator.serviceWorker.controller?.state === "activated"),
    "the site is stored",
  );
  return page;
}

/** The builds that the page has loaded files from. */
async function buildsIn(page) {
  await reaches(page, 0);
  const urls = await page.evaluate(() => performance.getEntriesByType("resource").map((entry) => entry.name));
  return [...new Set(urls.flatMap((url) => url.match(/build-\w+/) ?? []))];
}

const solveIn = (page, from) =>
  page.evaluate(async ([url, spec]) => (await (await (await import(url)).load()).solve(spec)).status, [from, SMALL]);

test("after one visit, every page and sample works with no network", async (t) => {
  const site = await host(t);
  const page = await visit(t, site);
  site.close();
  for (const name of PAGES) {
    await page.goto(site.url + name);
    await page.getByRole("navigation", { name: "Pages" }).waitFor();
  }
  for (const sample of ["kinetic", "il2"]) {
    await page.goto("about:blank");
    await page.goto(`${site.url}?from=slides#data=${sample}`);
    await reaches(page, 0);
  }
  const files = readFileSync(join(dir, ".modewise-build"), "utf8").split("\n").slice(1);
  const stored = files.filter((name) => name !== "service-worker.js" && !/h5wasm.*\.js$|workbooks\.wasm$/.test(name));
  const sizes = await page.evaluate(
    (names) => Promise.all(names.map(async (name) => (await (await fetch(name)).blob()).size)),
    stored,
  );
  assert.deepEqual(
    sizes,
    stored.map((name) => readFileSync(join(dir, name)).length),
  );
});

test("the libraries for HDF5 and workbooks are each stored once they have been used, and not before", async (t) => {
  const asked = [];
  const site = await host(t, { intercept: (path) => !asked.push(path) });
  const page = await visit(t, site);
  const shapeOf = (path, options) =>
    page.evaluate(
      async ([url, file, given]) =>
        (await (await (await import(url)).load()).read(Uint8Array.from(file), "data", given)).shape,
      [`${site.url}modewise.js`, [...readFileSync(join(root, path))], options],
    );
  const grid = () => shapeOf("tests/api/testdata/climate.nc");
  const workbook = () => shapeOf("pkg/tensorio/testdata/forms/sheets.xlsx", { sheet: "long" });
  assert.doesNotMatch(asked.join(), /hdf5_util/);
  assert.deepEqual(await grid(), [2, 3, 4]);
  assert.doesNotMatch(asked.join(), /workbooks/);
  assert.deepEqual(await workbook(), [2, 3, 4]);
  site.close();
  await page.reload();
  assert.deepEqual(await grid(), [2, 3, 4]);
  assert.deepEqual(await workbook(), [2, 3, 4]);
});

test("a new build replaces the stored one whole, or not at all", async (t) => {
  const site = await host(t);
  const page = await visit(t, site);
  const update = () =>
    page.evaluate(async () => {
      const { installing, waiting, active } = await (await navigator.serviceWorker.ready).update();
      const worker = installing ?? waiting ?? active;
      while (!["activated", "redundant"].includes(worker.state)) await new Promise((r) => setTimeout(r, 20));
      return worker.state;
    });
  const down = (_, response) => response.destroy();

  site.dir = nextBuild(t);
  site.intercept = (path, response) => path.endsWith("il2.npy") && response.writeHead(503).end();
  assert.equal(await update(), "redundant");
  site.intercept = down;
  await page.reload();
  assert.deepEqual(await buildsIn(page), [assets]);

  site.intercept = undefined;
  assert.equal(await update(), "activated");
  assert.equal(await solveIn(page, `${site.assets}modewise.js`), "converged", "a tab on the old build goes on");
  site.intercept = down;
  await page.reload();
  assert.deepEqual(await buildsIn(page), [NEXT]);
});

test("storing the site waits for the first plot", async (t) => {
  const asked = [];
  const intercept = async (path) => {
    if (path.endsWith("/modewise.wasm") && !asked.includes(path)) await sleep(3000);
    asked.push(path);
  };
  const page = await visit(t, await host(t, { intercept }));
  assert.equal(await page.evaluate(() => performance.getEntriesByName("first-point").length), 1);
  assert.ok(asked.indexOf(`${assets}/api/modewise.wasm`) < asked.indexOf("service-worker.js"));
});

test("a network that never answers does not hold the page up", async (t) => {
  const site = await host(t);
  const page = await visit(t, site);
  site.intercept = () => true;
  await page.reload();
  assert.deepEqual(await buildsIn(page), [assets]);
});

test("with no service worker, a stale cached page reloads into the new build", async (t) => {
  const site = await host(t, { headers: { "Cache-Control": "max-age=600" } });
  // The page and most scripts stay in the HTTP cache; this one does not.
  const evicted = `${assets}/api/pool.js`;
  site.intercept = (path, response) =>
    path === evicted &&
    response
      .writeHead(200, { "Content-Type": "text/javascript", "Cache-Control": "no-store" })
      .end(readFileSync(join(dir, path)));
  const page = await open(t, `#${QUICK}`, { site, allow: /404/ });
  assert.deepEqual(await buildsIn(page), [assets]);
  Object.assign(site, { dir: nextBuild(t), intercept: undefined });
  await page.goto("about:blank");
  await page.goto(`${site.url}#${QUICK}`, { waitUntil: "commit" });
  assert.deepEqual(await buildsIn(page), [NEXT]);
  assert.equal(await page.evaluate(() => performance.getEntriesByType("navigation")[0].type), "reload");
});

test("a host that lacks a script or the binary gets a message, not a blank page", async (t) => {
  for (const [missing, message] of [
    ["api/pool.js", /did not load.*whole of the folder dist/],
    ["api/worker.js", /worker\.js did not load/],
    ["api/modewise.wasm", /modewise\.wasm: the server answered 404/],
  ]) {
    const site = await host(t, {
      intercept: (path, response) => path.endsWith(missing) && response.writeHead(404).end(),
    });
    const page = await open(t, "", { site, allow: /404/ });
    await page.getByRole("alert").filter({ hasText: message }).waitFor();
  }
});

test("opened from a file, every page says what to do", async (t) => {
  const page = await browser.newPage();
  t.after(() => page.close());
  for (const name of PAGES) {
    await page.goto(pathToFileURL(join(dir, name)).href);
    await page.getByRole("alert").filter({ hasText: "go run ." }).waitFor();
  }
});
