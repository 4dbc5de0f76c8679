// The JavaScript API of Modewise, for browsers and Node.js 20+. modewise.d.ts describes it.
import { defaultBudget, startEngine } from "./api/engine.js";
import { closed } from "./api/errors.js";
import {
  checkBudget,
  checkOptions,
  copyFile,
  copyIntegers,
  copyJob,
  copySettings,
  copyTensor,
  expect,
} from "./api/input.js";
import { Pool } from "./api/pool.js";
import { draw } from "./api/problem.js";
import { makeSolve } from "./api/solve.js";

/** @type {typeof import("./modewise.js").load} */
export async function load(settings) {
  const { memoryBudget = defaultBudget(), simd } = checkOptions("load", settings, ["memoryBudget", "simd"]);
  const first = await startEngine({ memoryBudget: checkBudget(memoryBudget), simd });
  const { maxFileBytes } = first;
  const pool = new Pool(first);
  const solve = makeSolve(pool);

  return {
    simd: first.simd,
    get memoryBudget() {
      return pool.memoryBudget;
    },
    set memoryBudget(bytes) {
      pool.memoryBudget = checkBudget(bytes);
    },

    async read(content, name, options) {
      const choices = checkOptions("read", options, ["array", "unlisted"]);
      const bytes = copyFile(content, pool.memoryBudget, maxFileBytes);
      expect(typeof name === "string", "The file's name", 'a string such as "scan.npy"', name);
      return pool.errand("read", { request: { bytes, name, ...choices }, transfer: [bytes.buffer], full: true });
    },

    async solve(spec, options) {
      const { data, onStep, signal } = checkOptions("solve", options, ["data", "onStep", "signal"]);
      return solve(copyJob(spec, data, pool.memoryBudget), { onStep, signal });
    },

    async plan(spec, options) {
      const { data } = checkOptions("plan", options, ["data"]);
      return pool.errand("problem.plan", copyJob(spec, data, pool.memoryBudget));
    },

    async analyze(data, options) {
      const { rank } = checkOptions("analyze", options, ["rank"]);
      const tensor = copyTensor(data, "data", pool.memoryBudget);
      const request = { tensor, rank: rank === undefined ? null : copyIntegers(rank, "rank", 1) };
      return pool.errand("analyze", { request, transfer: [tensor.data.buffer], full: true });
    },

    async draw(spec, options) {
      const { data, signal } = checkOptions("draw", options, ["data", "signal"]);
      return draw(pool, copyJob(spec, data, pool.memoryBudget), signal);
    },

    async exportResult(result, format, options) {
      const { full = false } = checkOptions("exportResult", options, ["full"]);
      expect(Array.isArray(result?.factors), "result", "what solve or run.result gave", result);
      expect(typeof format === "string", "format", '"npz", "mat" or "csv"', format);
      const { status, trace, spec } = result;
      const request = {
        ...copySettings({ status, trace, spec }, "result"),
        core: copyTensor(result.core, "result.core", pool.memoryBudget),
        factors: result.factors.map((factor, k) => copyTensor(factor, `result.factors[${k}]`, pool.memoryBudget)),
        format,
        full,
      };
      return pool.errand("export", { request, full: true });
    },

    close() {
      pool.close(closed("solver", "call load() for a new one"));
    },
  };
}
