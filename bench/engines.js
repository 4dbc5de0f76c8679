// Each engine solves a spec from cold, and returns { setupSeconds, times, error, memoryBytes, about }.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../tests/support/browser.js";
import { build, root, serve } from "../tests/support/site.js";

/** Runs in Node.js and in the page alike. */
async function solveInWasm({ url, spec, simd }) {
  const solver = await (await import(url)).load({ simd });
  const { memoryBytes: estimate } = await solver.plan(spec);
  const began = performance.now();
  const { setupSeconds, trace, error, memoryBytes } = await solver.solve(spec);
  const wallSeconds = (performance.now() - began) / 1000;
  solver.close();
  return { setupSeconds, times: trace.map((entry) => entry.seconds), error, memoryBytes, estimate, wallSeconds };
}

export const node = async (spec, simd = true) => ({
  ...(await solveInWasm({ url: pathToFileURL(join(build().dir, "modewise.js")).href, spec, simd })),
  about: `Node.js ${process.versions.node}`,
});

export function numpy(spec, threads) {
  // Where these are set they hold OpenBLAS to an older kernel.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const script = join(root, "bench/numpy_baseline.py");
  const options = { env: { ...env, OPENBLAS_NUM_THREADS: String(threads) } };
  return JSON.parse(execFileSync(env.MODEWISE_PYTHON ?? "python3", [script, JSON.stringify(spec)], options));
}

/** Builds the command and launches Chromium. */
export async function openEngines() {
  const dir = mkdtempSync(join(tmpdir(), "modewise-"));
  execFileSync("go", ["build", "-o", dir, "./cmd/modewise"], { cwd: root });
  const site = await serve({ pages: { "/blank.html": "<!doctype html><title>Benchmark</title>" } });
  const browser = await launchChromium();
  return {
    native(spec) {
      const options = { input: JSON.stringify(spec), stdio: "pipe" };
      const result = JSON.parse(execFileSync(join(dir, "modewise"), ["solve", "-"], options));
      return { ...result, times: result.trace.map((entry) => entry.seconds), about: "native Go" };
    },
    async chromium(spec, simd = true) {
      const page = await browser.newPage();
      await page.goto(new URL("/blank.html", site.url).href);
      const result = await page.evaluate(solveInWasm, { url: `${site.url}modewise.js`, spec, simd });
      await page.close();
      return { ...result, about: `Chromium ${browser.version().split(".")[0]}` };
    },
    async close() {
      await browser.close();
      site.close();
      rmSync(dir, { recursive: true });
    },
  };
}
