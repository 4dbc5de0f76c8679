// Times the solver against NumPy in one run, and prints the tables of docs/performance.md.
//
//   node bench/run.js [speed] [scaling] [memory]
//
// "speed" needs a Python with NumPy, SciPy and threadpoolctl: python3, or the one that MODEWISE_PYTHON names.
import { cpus } from "node:os";
import { node, numpy, openEngines } from "./engines.js";

const ROUNDS = 3;

const fourthOrder = (n, rank, operator, more) => ({
  shape: [n, n, n, n],
  rank,
  operator: { ensemble: "sors", ...operator },
  targetError: 1e-4,
  maxIterations: 1000,
  ...more,
});

// The baseline forms the ambient tensor several times over, which rules out 100⁴.
const CASES = [
  { name: "SORS 40⁴", spec: fourthOrder(40, 6, { m: 250, p: 8000 }), threads: [1, 2], portable: true },
  { name: "SORS 40⁴, m 251", spec: fourthOrder(40, 6, { m: 251, p: 8000 }), threads: [] },
  { name: "Gaussian 20⁴", spec: fourthOrder(20, 6, { ensemble: "gaussian", m: 200, p: 4000 }), threads: [1, 2] },
  { name: "SORS 100⁴", spec: fourthOrder(100, 4, { m: 300, p: 14000 }), threads: [] },
];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const perIteration = ({ times }) => 1000 * median(times.slice(1).map((time, i) => time - times[i]));
const figure = (value) => String(Number(value.toPrecision(3)));
const mebibytes = (bytes) => Math.round(bytes / 2 ** 20);
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

function header(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

async function speed({ native, chromium }) {
  header("case", "engine", "ms an iteration", "× NumPy", "iterations", "s to 1e-4", "set-up s", "MiB");
  for (const { name, spec, threads, portable } of CASES) {
    const engines = [...threads.map((count) => () => numpy(spec, count)), () => native(spec)];
    for (const engine of [chromium, node]) {
      engines.push(() => engine(spec));
      if (portable) engines.push(() => engine(spec, false).then((run) => ({ ...run, about: `${run.about}, no SIMD` })));
    }
    // Engines take turns, so that a slow spell of the machine falls on all of them.
    const runs = engines.map(() => []);
    for (let round = 0; round < ROUNDS; round++)
      for (const [i, engine] of engines.entries()) runs[i].push(await engine());
    const reference = median(runs[0].map(perIteration));
    for (const rounds of runs) {
      const typical = (read) => median(rounds.map(read));
      const { about, times, error, memoryBytes } = rounds[0];
      row(
        name,
        about,
        figure(typical(perIteration)),
        threads.length ? (reference / typical(perIteration)).toFixed(1) : "",
        times.length - 1,
        error <= spec.targetError ? figure(typical((run) => run.times.at(-1))) : "not reached",
        figure(typical((run) => run.setupSeconds)),
        mebibytes(memoryBytes),
      );
    }
  }
}

async function scaling({ chromium }) {
  const [m, rank] = [300, 4];
  header("n", "entries", "ms an iteration", "ns for each of m·n²·r", "start s", "MiB");
  for (const n of [20, 40, 70, 100, 140, 200]) {
    const run = await chromium(fourthOrder(n, rank, { m, p: 14000 }, { maxIterations: 30, targetError: undefined }));
    const time = perIteration(run);
    const each = (1e6 * time) / (m * n * n * rank);
    row(n, (n ** 4).toExponential(1), figure(time), figure(each), figure(run.times[0]), mebibytes(run.memoryBytes));
  }
}

async function memory() {
  const methods = ["weighted-rgd", "rgd", "tiht", "cg", "auto"];
  header("operator: peak / estimate, MiB", ...methods);
  for (const [name, n, rank, operator] of [
    ["two-stage SORS, 100⁴", 100, 4, { m: 300, p: 14000 }],
    ["two-stage SORS, q 1, 40⁴", 40, 6, { q: 1, m: 29, p: 8000 }],
    ["two-stage Gaussian, 20⁴", 20, 6, { ensemble: "gaussian", m: 150, p: 3000 }],
    ["two-stage Rademacher, 20⁴", 20, 6, { ensemble: "rademacher", m: 200, p: 4000 }],
    ["one-stage Gaussian, 40⁴", 40, 6, { kind: "one-stage", ensemble: "gaussian", m: 600 }],
    ["vectorized SORS, 36⁴", 36, 4, { kind: "vectorized", p: 8000 }],
    ["vectorized Gaussian, 14⁴", 14, 3, { kind: "vectorized", ensemble: "gaussian", p: 1500 }],
    ["vectorized Rademacher, 20⁴", 20, 3, { kind: "vectorized", ensemble: "rademacher", p: 1500 }],
    ["entries, 50⁴", 50, 3, { kind: "entries", p: 300000 }],
  ]) {
    const cells = [];
    for (const method of methods) {
      // The noise makes auto start its second attempt.
      const more = { method, noise: 0.1, maxIterations: method === "auto" ? 60 : 4 };
      const run = await node(fourthOrder(n, rank, operator, more));
      cells.push(`${mebibytes(run.memoryBytes)} / ${mebibytes(run.estimate)}`);
    }
    row(name, ...cells);
  }
}

const parts = { speed, scaling, memory };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
const unknown = chosen.find((name) => !Object.hasOwn(parts, name));
if (unknown) {
  console.error(`There is no part "${unknown}": choose from ${Object.keys(parts).join(", ")}.`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${cpus().length} cores`);
const engines = await openEngines();
try {
  for (const name of chosen) await parts[name](engines);
} finally {
  await engines.close();
}
