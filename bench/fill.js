// Fills public data through the JS API, beside the plain guesses and the NumPy peer, and prints the table of
// docs/filling.md. Then it times AQI-36 in Chromium, and a table against one ten times as long.
//
//   node bench/fill.js FOLDER [CASE...]
//
// FOLDER holds the data sets that the page lists. It needs a Python with NumPy and SciPy, as real.js does.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { launchChromium } from "../tests/support/browser.js";
import { build, serve } from "../tests/support/site.js";
import { python } from "./engines.js";

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const digits = (value) => String(Number(value.toPrecision(3)));

/** Fills on a fresh solver. The seconds are the processor's, which other work on the machine hardly changes. */
async function fillInNode(read) {
  const solver = await (await import(pathToFileURL(join(build().dir, "modewise.js")).href)).load();
  try {
    const data = await read(solver);
    const before = process.cpuUsage();
    const filled = await solver.fill(data);
    const { user, system } = process.cpuUsage(before);
    return { ...filled, seconds: (user + system) / 1e6, resident: process.memoryUsage().rss };
  } finally {
    solver.close();
  }
}

async function compare(name, dir, stations) {
  const [bytes, fileName] = name === "aqi36" ? [stations, "a.csv"] : [readFileSync(join(dir, `${name}.npy`)), "a.npy"];
  const { values, low, high, seconds } = await fillInNode((solver) => solver.read(bytes, fileName));
  const parts = [values, low, high].map(({ data }) => new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  writeFileSync(join(dir, `${name}.filled`), Buffer.concat(parts));
  const [ours, others] = ["score", "others"].map((command) => python("fill_cases.py", command, dir, name));
  const all = [others.mean, others.lines, others.peer, ours];
  const times = [others.seconds, seconds].map((value) => value.toFixed(1));
  row(`\`${name}\``, ...all.map(({ error }) => digits(error)), ours.coverage.toFixed(2), ...times);
  if (name === "aqi36") row("`aqi36`, MAE", ...all.map(({ mae }) => mae.toFixed(2)), "", "", "");
}

async function secondsInChromium(stations) {
  const site = await serve({ pages: { "/blank.html": "<!doctype html><title>Benchmark</title>" } });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(new URL("/blank.html", site.url).href);
    return await page.evaluate(
      async ({ url, text }) => {
        const solver = await (await import(url)).load();
        const data = await solver.read(new TextEncoder().encode(text), "aqi36.csv");
        const began = performance.now();
        await solver.fill(data);
        return (performance.now() - began) / 1000;
      },
      { url: `${site.url}modewise.js`, text: stations.toString() },
    );
  } finally {
    await browser.close();
    site.close();
  }
}

/** Twenty noisy sensors that share two waves, with a fifth of the readings missing. */
function sensors(times) {
  const noise = (i) => (Math.sin(i * 12.9898) * 43758.5453) % 1;
  const reading = (sensor, t) => Math.sin(t / 50 + sensor) + Math.cos(t / 9.3) * Math.sin(sensor);
  const data = Float64Array.from({ length: 20 * times }, (_, i) =>
    Math.abs(noise(i + 0.5)) < 0.2 ? Number.NaN : reading(Math.floor(i / times), i % times) + 0.2 * noise(i),
  );
  return { shape: [20, times], data };
}

async function growth(times) {
  const before = process.memoryUsage().rss;
  const { seconds, resident } = await fillInNode(() => sensors(times));
  return `20 × ${times}: ${seconds.toFixed(1)} s, ${((resident - before) / 2 ** 20).toFixed(0)} MiB`;
}

const [folder, ...chosen] = process.argv.slice(2);
if (!folder) {
  console.error("Name the folder of the public data.\nUsage: node bench/fill.js FOLDER [CASE...]");
  process.exit(2);
}
const dir = mkdtempSync(join(tmpdir(), "modewise-"));
try {
  const stations = gunzipSync(readFileSync(join(folder, "aqi36.csv.gz")));
  const names = python("fill_cases.py", "write", folder, dir);
  console.log(`${cpus()[0].model}, Node.js ${process.versions.node}\n`);
  const columns = ["case", "mean", "lines", "NumPy peer", "fill", "coverage", "s, peer", "s, fill"];
  row(...columns);
  row(...columns.map(() => "---"));
  for (const name of names) if (!chosen.length || chosen.includes(name)) await compare(name, dir, stations);
  if (!chosen.length || chosen.includes("speed")) {
    console.log(`\n${await growth(5000)}; ${await growth(50_000)}`);
    console.log(`aqi36 in Chromium: ${(await secondsInChromium(stations)).toFixed(1)} s`);
  }
} finally {
  rmSync(dir, { recursive: true });
}
