// The JS API in Node.js, through the address that users import.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "./site.js";
import { until } from "./wait.js";

export { until };

export const { load } = await import(pathToFileURL(join(build().dir, "modewise.js")));

/** Converges in a few dozen iterations. */
export const SMALL = { shape: [8, 8, 8, 8], rank: 2, operator: { m: 40, p: 400 } };
/** Goes on until it is stopped. */
export const ENDLESS = { ...SMALL, noise: 0.1, tolerance: 0, maxIterations: 1_000_000 };
/** Takes seconds to draw. */
export const SLOW_TO_DRAW = { shape: [20, 20, 20, 20], rank: 6, operator: { ensemble: "gaussian", m: 200, p: 4000 } };

/** The worker threads that are alive. */
export const workers = new Set();
process.on("worker", (worker) => {
  workers.add(worker);
  worker.on("exit", () => workers.delete(worker));
});

/** Loads a solver for one test, and checks afterwards that closing it leaves no worker. */
export async function solverFor(t, options) {
  const solver = await load(options);
  t.after(async () => {
    solver.close();
    await until(() => workers.size === 0, "every worker has ended");
  });
  return solver;
}

export function assertClose(actual, expected, tolerance, what) {
  assert.ok(Math.abs(actual - expected) <= tolerance * Math.abs(expected), `${what}: ${actual}, not ${expected}`);
}

/** One entry of a Tucker tensor, by its definition. */
export function tuckerEntry({ core, factors }, index) {
  let sum = 0;
  for (const [flat, value] of core.data.entries()) {
    let [term, rest] = [value, flat];
    for (let mode = factors.length - 1; mode >= 0; mode--) {
      const rank = core.shape[mode];
      term *= factors[mode].data[index[mode] * rank + (rest % rank)];
      rest = Math.floor(rest / rank);
    }
    sum += term;
  }
  return sum;
}
