import assert from "node:assert/strict";
import { test } from "node:test";
import { finished, QUICK, reaches } from "../browser/playground-page.js";
import { useBrowser } from "../support/browser.js";
import { gzippedSizes, serveAsUsersDo } from "../support/site.js";

const { open, site } = await useBrowser();

test("on a plain host under a sub-path, the first page runs on at most 1.565 MB gzipped", async (t) => {
  const urls = new Set();
  const prepare = (page) => page.context().on("request", (request) => urls.add(request.url()));
  await reaches(await open(t, "", { prepare }), 3);
  assert.deepEqual(
    [...urls].filter((url) => !url.startsWith(site.url)),
    [],
  );
  const sizes = gzippedSizes(site, urls);
  assert.ok(
    [...sizes.keys()].some((path) => path.endsWith("wasm_exec.js")),
    "the worker's scripts are counted",
  );
  const total = [...sizes.values()].reduce((a, b) => a + b);
  t.diagnostic(`${total} bytes gzipped`);
  assert.ok(total <= 1.565e6, `${total} bytes`);
});

test("go run . prints an address where the page recovers a tensor", async (t) => {
  const server = await serveAsUsersDo();
  t.after(server.close);
  const [weighted] = await finished(await open(t, `#${QUICK}`, { site: server }));
  assert.ok(weighted.error < 1e-6, weighted.text);
  assert.equal((await fetch(server.url)).headers.get("Content-Encoding"), "gzip");
  assert.equal((await fetch(`${server.url}go.mod`)).status, 404);
});
