// Each engine solves a spec from cold, and returns { setupSeconds, times, error, memoryBytes }, or null if it refuses it.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../tests/support/browser.js";
import { build, root, serve } from "../tests/support/site.js";

const BUDGET = 2 ** 31;
const LARGE_OUTPUT = { maxBuffer: 2 ** 28 };

/** Runs in Node.js and in the page alike. */
async function solveInWasm({ url, spec, options }) {
  const solver = await (await import(url)).load(options);
  try {
    const plan = await solver.plan(spec).catch((error) => {
      if (!error.message.includes("budget")) throw error;
    });
    if (!plan) return null;
    const { setupSeconds, trace, error, memoryBytes } = await solver.solve(spec);
    return { setupSeconds, times: trace.map((entry) => entry.seconds), error, memoryBytes, estimate: plan.memoryBytes };
  } finally {
    solver.close();
  }
}

/** Runs a script of this folder on one thread, and returns the JSON that it prints. */
export function python(script, ...args) {
  // Where these are set they hold OpenBLAS to an older kernel.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const options = { env: { ...env, OPENBLAS_NUM_THREADS: "1" } };
  return JSON.parse(execFileSync(env.MODEWISE_PYTHON ?? "python3", [join(root, "bench", script), ...args], options));
}

/** `peer` is "plain" or "factored". */
export const numpy = (peer, spec) => python("numpy_peer.py", peer, JSON.stringify(spec));

function solveNatively(command, spec, cores) {
  const env = { ...process.env, GOMAXPROCS: String(cores) };
  const { status, stdout, stderr } = spawnSync(command, ["solve", "-"], {
    input: JSON.stringify(spec),
    env,
    ...LARGE_OUTPUT,
  });
  if (status !== 0) {
    if (stderr.includes("budget")) return null;
    throw new Error(`${command} failed: ${stderr}`);
  }
  const result = JSON.parse(stdout);
  return { ...result, times: result.trace.map((entry) => entry.seconds) };
}

/** The engines of one version, whose source and built site are in these folders. */
async function openVersion(source, dist, command, browser) {
  execFileSync("go", ["build", "-o", command, "./cmd/modewise"], { cwd: source });
  const site = await serve({ dir: dist, pages: { "/blank.html": "<!doctype html><title>Benchmark</title>" } });
  const job = (url, spec, simd = true) => ({ url, spec, options: { simd, memoryBudget: BUDGET } });
  return {
    native: (spec, { cores = 1 } = {}) => solveNatively(command, spec, cores),
    node: (spec, { simd } = {}) => solveInWasm(job(pathToFileURL(join(dist, "modewise.js")).href, spec, simd)),
    async chromium(spec, { simd } = {}) {
      const page = await browser.newPage();
      await page.goto(new URL("/blank.html", site.url).href);
      const result = await page.evaluate(solveInWasm, job(`${site.url}modewise.js`, spec, simd));
      await page.close();
      return result;
    },
    close: site.close,
  };
}

/** Unpacks the first release from the git history, and builds its site. */
export function buildRelease(source, dist) {
  const [, commit] = /^RELEASES="(\w+)/m.exec(readFileSync(join(root, ".ci/versions"), "utf8"));
  mkdirSync(source);
  const input = execFileSync("git", ["archive", commit], { cwd: root, ...LARGE_OUTPUT });
  execFileSync("tar", ["-x", "-C", source], { input });
  execFileSync("go", ["run", ".", "-build", "-out", dist], { cwd: source, stdio: "pipe" });
}

/** Builds this version and the release, and launches Chromium. */
export async function openEngines() {
  const dir = mkdtempSync(join(tmpdir(), "modewise-"));
  buildRelease(join(dir, "source"), join(dir, "dist"));
  const browser = await launchChromium();
  const current = await openVersion(root, build().dir, join(dir, "current"), browser);
  const release = await openVersion(join(dir, "source"), join(dir, "dist"), join(dir, "release"), browser);
  return {
    current,
    release,
    about: `Chromium ${browser.version().split(".")[0]}, Node.js ${process.versions.node.split(".")[0]}`,
    async close() {
      await browser.close();
      current.close();
      release.close();
      rmSync(dir, { recursive: true });
    },
  };
}
