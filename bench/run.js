// Times the solver against the release and NumPy in one run, and prints the tables of docs/performance.md.
//
//   node bench/run.js [iterations] [solves] [memory] [--write]
//
// --write also puts them in that page. "iterations" needs a Python with NumPy, SciPy and
// threadpoolctl: python3, or the one that MODEWISE_PYTHON names.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { ITERATIONS, MEMORY, SOLVES } from "./cases.js";
import { numpy, openEngines } from "./engines.js";

const ROUNDS = 3;
const PLAIN_NUMPY_ITERATIONS = 12;
/** A run that takes this many seconds is not repeated. */
const LONG = 8;
const PAGE = new URL("../docs/performance.md", import.meta.url);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const perIteration = ({ times }) => 1000 * median(times.slice(1).map((time, i) => time - times[i]));
const seconds = ({ setupSeconds, times }) => setupSeconds + times.at(-1);
const figure = (value) => (value ? String(Number(value.toPrecision(value < 1 ? 2 : 3))) : "");
const ratio = (theirs, ours) => (theirs ? (theirs / ours).toFixed(1) : "");
const mebibytes = (bytes) => Math.ceil(bytes / 2 ** 20);

/** Jobs take turns, so that a slow spell of the machine falls on all of them. Each gives its run of median cost. */
async function inTurns(jobs, cost) {
  const runs = jobs.map(() => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [i, job] of jobs.entries()) {
      const [first] = runs[i];
      if (round === 0 || (first && !(seconds(first) > LONG))) runs[i].push(await job());
    }
  return runs.map((all) => all.toSorted((a, b) => cost(a) - cost(b))[all.length >> 1]);
}

/** For each engine, this version's job and then the release's. */
const bothVersions = ({ current, release }, { spec, engines }) =>
  engines.flatMap((engine) => [current, release].map((version) => () => version[engine.kind](spec, engine)));

async function* iterations(versions) {
  yield ["case", "engine", "ms an iteration", "× release", "× NumPy", "× factored NumPy"];
  for (const entry of ITERATIONS) {
    const { name, spec, peers, engines } = entry;
    const lengths = { plain: PLAIN_NUMPY_ITERATIONS, factored: spec.maxIterations };
    const peerJobs = peers.map((peer) => () => numpy(peer, { ...spec, maxIterations: lengths[peer] }));
    const runs = await inTurns([...bothVersions(versions, entry), ...peerJobs], perIteration);
    const times = runs.map(perIteration);
    const [plain, factored] = ["plain", "factored"].map(
      (peer) => peers.includes(peer) && times[2 * engines.length + peers.indexOf(peer)],
    );
    for (const [i, engine] of engines.entries()) {
      const [ours, released] = times.slice(2 * i);
      yield [i ? "" : name, engine.name, figure(ours), ...[released, plain, factored].map((time) => ratio(time, ours))];
    }
    if (entry === ITERATIONS.at(-1)) console.error(runs.at(-1).about);
  }
}

async function* solves(versions) {
  yield ["case", "engine", "s", "release, s", "× release", "iterations", "MiB", "release, MiB"];
  for (const entry of SOLVES) {
    const runs = await inTurns(bothVersions(versions, entry), seconds);
    const target = entry.spec.targetError ?? Infinity;
    for (const [i, engine] of entry.engines.entries()) {
      const [ours, released] = runs.slice(2 * i);
      if (!(ours?.error <= target)) throw new Error(`${entry.name} was not recovered in ${engine.name}.`);
      const theirs = released?.error <= target && seconds(released);
      yield [
        i ? "" : entry.name,
        engine.name,
        figure(seconds(ours)),
        released ? figure(theirs) || "not recovered" : "refused",
        ratio(theirs, seconds(ours)),
        ours.times.length - 1,
        mebibytes(ours.memoryBytes),
        released ? mebibytes(released.memoryBytes) : "",
      ];
    }
  }
}

async function* memory({ current }) {
  const methods = ["weighted-rgd", "tiht", "auto"];
  yield ["operator", ...methods.map((method) => `\`${method}\``)];
  for (const [name, spec] of MEMORY) {
    const cells = [];
    for (const method of methods) {
      // The noise makes auto start its second attempt.
      const run = await current.node({ ...spec, method, noise: 0.1, maxIterations: method === "auto" ? 80 : 2 });
      cells.push(`${mebibytes(run.memoryBytes)} / ${mebibytes(run.estimate)}`);
      if (run.memoryBytes > run.estimate) {
        console.error(`${name}, ${method}: the estimate is too low.`);
        process.exitCode = 1;
      }
    }
    yield [name, ...cells];
  }
}

async function print(rows) {
  const lines = [];
  const add = (cells) => {
    lines.push(`| ${cells.join(" | ")} |`.replaceAll("|  ", "| "));
    console.log(lines.at(-1));
  };
  console.log();
  for await (const cells of rows) {
    add(cells);
    if (lines.length === 1) add(cells.map(() => "---"));
  }
  return lines;
}

/** Replaces the page's table that has the same header. */
function write(table) {
  const lines = readFileSync(PAGE, "utf8").split("\n");
  const first = lines.indexOf(table[0]);
  if (first < 0) throw new Error(`docs/performance.md has no table headed ${table[0]}`);
  lines.splice(first, lines.indexOf("", first) - first, ...table);
  writeFileSync(PAGE, lines.join("\n"));
}

const parts = { iterations, solves, memory };
const named = process.argv.slice(2).filter((argument) => argument !== "--write");
const unknown = named.find((name) => !Object.hasOwn(parts, name));
if (unknown) {
  console.error(`There is no part "${unknown}": choose from ${Object.keys(parts).join(", ")}.`);
  process.exit(2);
}
const versions = await openEngines();
try {
  console.error(`${cpus()[0].model}, ${cpus().length} cores; ${versions.about}`);
  for (const name of named.length ? named : Object.keys(parts)) {
    const table = await print(parts[name](versions));
    if (process.argv.includes("--write")) write(table);
  }
} finally {
  await versions.close();
}
