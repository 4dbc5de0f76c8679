// The npm package in somebody's bundled application.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as esbuild from "esbuild";
import * as vite from "vite";
import webpack from "webpack";
import { SMALL } from "../support/api.js";
import { useBrowser } from "../support/browser.js";
import { projectWithPackage } from "../support/package.js";
import { root, scratch, serve } from "../support/site.js";

const { open } = await useBrowser();
const project = scratch();
const { run, write } = projectWithPackage(project);

const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src data:";
const htmlFor = (script) =>
  `<!doctype html><title>App</title><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;
const HDF5 = [...readFileSync(join(root, "tests/api/testdata/climate.nc"))];
/** With the kernels, the lean binary, and the full one with the HDF5 reader. */
const WORKING = [true, "converged", [2, 3, 4]];

const APP = `import { load } from "modewise";
globalThis.useSolver = async ([options, spec, file]) => {
  const solver = await load(options);
  const { status } = await solver.solve(spec);
  return [solver.simd, status, (await solver.read(Uint8Array.from(file), "climate.nc")).shape];
};`;
mkdirSync(join(project, "src"));
write("src/index.js", APP);
write("index.html", htmlFor("/src/index.js"));

async function useSolver(page, options) {
  await page.waitForFunction(() => globalThis.useSolver);
  return page.evaluate((job) => globalThis.useSolver(job), [options, SMALL, HDF5]);
}

async function openBuilt(t, dir, options) {
  const site = await serve({ dir, base: "/", headers: { "Content-Security-Policy": POLICY } });
  t.after(site.close);
  return open(t, "", { site, ...options });
}

test("Vite builds it with no configuration", async (t) => {
  const outDir = scratch(t);
  await vite.build({ root: project, logLevel: "error", build: { outDir } });
  assert.deepEqual(await useSolver(await openBuilt(t, outDir)), WORKING);
});

test("Vite's development server serves it with no configuration", async (t) => {
  const server = await vite.createServer({ root: project, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
  t.after(() => server.close());
  await server.listen();
  assert.deepEqual(await useSolver(await open(t, "", { site: { url: server.resolvedUrls.local[0] } })), WORKING);
});

test("webpack builds it with no configuration", async (t) => {
  const path = scratch(t);
  const stats = await new Promise((resolve, reject) =>
    webpack({ context: project, mode: "production", output: { path } }, (error, done) =>
      error ? reject(error) : resolve(done),
    ),
  );
  const { errors, warnings } = stats.toJson();
  // It warns of every file over 244 KiB.
  assert.deepEqual([...errors, ...warnings.filter(({ message }) => !/size limit|performance/.test(message))], []);
  writeFileSync(join(path, "index.html"), htmlFor("main.js"));
  assert.deepEqual(await useSolver(await openBuilt(t, path)), WORKING);
});

for (const format of ["esm", "iife"]) {
  test(`esbuild's ${format} asks for the option assets, and works with it`, async (t) => {
    const outdir = scratch(t);
    await esbuild.build({
      entryPoints: [join(project, "src/index.js")],
      bundle: true,
      format,
      outdir,
      logLevel: "error",
    });
    writeFileSync(join(outdir, "index.html"), htmlFor("index.js"));
    cpSync(join(project, "node_modules/modewise"), join(outdir, "vendor/modewise"), { recursive: true });
    const page = await openBuilt(t, outdir, { allow: /404/ });
    await assert.rejects(useSolver(page), /could not be loaded.*load\(\{ assets \}\)/);
    assert.deepEqual(await useSolver(page, { assets: "vendor/modewise" }), WORKING);
  });
}

test("a bundle for Node.js takes the package's path as assets", async () => {
  const job = JSON.stringify([{ assets: "node_modules/modewise" }, SMALL, HDF5]);
  const contents = `${APP} globalThis.useSolver(${job}).then((outcome) => console.log(JSON.stringify(outcome)));`;
  const outfile = join(project, "server.cjs");
  await esbuild.build({
    stdin: { contents, resolveDir: project },
    bundle: true,
    platform: "node",
    outfile,
    logLevel: "error",
  });
  assert.deepEqual(JSON.parse(run(process.execPath, outfile)), WORKING);
});
