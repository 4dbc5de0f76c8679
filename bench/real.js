// Runs self-tuning on real data through the JS API, beside the release and the NumPy peer,
// and prints the table of docs/self-tuning.md.
//
//   node bench/real.js FOLDER [CASE...]
//
// FOLDER holds hangzhou.npz, ngsim.npz and photo.npz, which that page describes.
// It needs a Python with NumPy and SciPy: python3, or the one that MODEWISE_PYTHON names.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../tests/support/browser.js";
import { build, serve } from "../tests/support/site.js";
import { buildRelease, python } from "./engines.js";

const SEEDS = [0, 1, 2];

// The published figures are RMSEs: the better of LRTC-TNN and LATC on the same masks.
const CASES = [
  { name: "hangzhou_30", published: 24.9 },
  { name: "hangzhou_70", published: 28.3 },
  { name: "hangzhou_90", published: 34.4 },
  { name: "hangzhou_days_30", published: 47.4 },
  { name: "hangzhou_days_70", published: 41.8 },
  { name: "ngsim" },
  { name: "il2_50" },
  { name: "il2_80" },
  { name: "kinetic_95" },
  { name: "photo_90" },
  { name: "kinetic", operator: { q: 2, m: [200, 200], p: 6000 } },
  { name: "kinetic", operator: { q: 2, m: [100, 100], p: 1200 } },
  { name: "photo", operator: { q: 1, m: [103, 150, 3], p: 9000 } },
];

/** Runs in Node.js and in the page alike, on a fresh solver. With `propose`, it solves what `analyze` proposes. */
async function solveInWasm({ url, files, spec, propose }) {
  const solver = await (await import(url)).load();
  const read = (base64) =>
    solver.read(
      Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)),
      "case.npy",
    );
  try {
    const [data, truth] = [await read(files.data), await read(files.truth)];
    const proposed = propose ? (await solver.analyze(data)).spec : {};
    const began = performance.now();
    const result = await solver.solve({ ...proposed, ...spec }, { data });
    const seconds = (performance.now() - began) / 1000;

    // Each product turns the first mode into the last, so that they end in their own order.
    let filled = result.core.data;
    for (const { shape, data: factor } of result.factors) {
      const [n, rank] = shape;
      const rest = filled.length / rank;
      const next = new Float64Array(rest * n);
      for (let j = 0; j < rank; j++)
        for (let at = 0; at < rest; at++)
          for (let i = 0; i < n; i++) next[at * n + i] += filled[j * rest + at] * factor[i * rank + j];
      filled = next;
    }
    let [miss, norm, count] = [0, 0, 0];
    truth.data.forEach((value, at) => {
      if (Number.isNaN(value) || !(spec.operator || Number.isNaN(data.data[at]))) return;
      [miss, norm, count] = [miss + (filled[at] - value) ** 2, norm + value ** 2, count + 1];
    });
    return { seconds, relative: Math.sqrt(miss / norm), rmse: Math.sqrt(miss / count), estimate: result.estimate };
  } finally {
    solver.close();
  }
}

const inNode = (dist, job) => solveInWasm({ url: pathToFileURL(join(dist, "modewise.js")).href, ...job });

async function inChromium(browser, site, job) {
  const page = await browser.newPage();
  await page.goto(new URL("/blank.html", site.url).href);
  const run = await page.evaluate(solveInWasm, { url: `${site.url}modewise.js`, ...job });
  await page.close();
  return run;
}

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function range(values, format) {
  const [least, most] = [Math.min(...values), Math.max(...values)].map(format);
  return least === most ? least : `${least}–${most}`;
}

async function compare({ name, published, operator }, { dir, browser, site }) {
  const [data, truth] = ["", ".truth"].map((kind) => readFileSync(join(dir, `${name}${kind}.npy`), "base64"));
  const files = { data, truth };
  const measured = operator && { operator: { kind: "two-stage", ensemble: "sors", ...operator } };
  const runs = { node: [], chromium: [], peer: [] };
  // Engines take turns, so that a slow spell of the machine falls on all of them.
  for (const seed of SEEDS) {
    const job = { files, spec: { method: "self-tuning", seed, ...measured } };
    runs.node.push(await inNode(build().dir, job));
    runs.chromium.push(await inChromium(browser, site, job));
    runs.peer.push(
      python("real_cases.py", "peer", dir, name, String(seed), ...(operator ? [JSON.stringify(operator)] : [])),
    );
  }
  const release = await inNode(join(dir, "dist"), { files, spec: { method: "auto", ...measured }, propose: true });

  const error = (run) => (published ? run.rmse : run.relative);
  const errors = (list) => range(list.map(error), (value) => value.toPrecision(3));
  const seconds = (list) => median(list.map((run) => run.seconds)).toFixed(2);
  const ours = [...runs.node, ...runs.chromium];
  row(
    operator ? `\`${name}\`, p ${operator.p}` : `\`${name}\``,
    errors(ours),
    published ?? "",
    errors(runs.peer),
    errors([release]),
    range(
      ours.map((run) => run.estimate.error / run.relative),
      (value) => value.toFixed(2),
    ),
    ...[runs.chromium, runs.node, runs.peer, [release]].map(seconds),
  );
}

const [folder, ...names] = process.argv.slice(2);
const unknown = names.find((name) => !CASES.some((known) => known.name === name));
if (!folder || unknown) {
  console.error(unknown ? `There is no case "${unknown}".` : "Name the folder of the public data.");
  console.error(`Usage: node bench/real.js FOLDER [${[...new Set(CASES.map(({ name }) => name))].join("|")}]...`);
  process.exit(2);
}
const dir = mkdtempSync(join(tmpdir(), "modewise-"));
const site = await serve({ pages: { "/blank.html": "<!doctype html><title>Benchmark</title>" } });
const browser = await launchChromium();
try {
  python("real_cases.py", "write", folder, dir);
  buildRelease(join(dir, "source"), join(dir, "dist"));
  console.log(`${cpus()[0].model}, Chromium ${browser.version()}, Node.js ${process.versions.node}\n`);
  const columns = ["case", "self-tuning", "published", "NumPy peer", "release", "estimate / error"];
  columns.push(...["Chromium", "Node.js", "peer", "release"].map((engine) => `s, ${engine}`));
  row(...columns);
  row(...columns.map(() => "---"));
  for (const one of CASES) if (!names.length || names.includes(one.name)) await compare(one, { dir, browser, site });
} finally {
  await browser.close();
  site.close();
  rmSync(dir, { recursive: true });
}
