// The JavaScript API of Modewise, for browsers and Node.js 20+. modewise.d.ts describes it.
import { folderWithin } from "./api/assets.js";
import { loadingError } from "./api/binary.js";
import { defaultBudget, startEngine } from "./api/engine.js";
import { closed } from "./api/errors.js";
import { fileCalls } from "./api/files.js";
import { makeFill } from "./api/fill.js";
import { checkBudget, checkOptions, copyIntegers, copyJob, copyStart, copyTensor, copyTucker } from "./api/input.js";
import { Pool } from "./api/pool.js";
import { draw } from "./api/problem.js";
import { makeSolve } from "./api/solve.js";

const sketching = () => import("./api/sketch.js").catch((error) => Promise.reject(loadingError(error, "sketcher")));

/** @type {typeof import("./modewise.js").load} */
export async function load(settings) {
  const given = checkOptions("load", settings, ["memoryBudget", "simd", "assets"]);
  const { memoryBudget = defaultBudget(), simd } = given;
  const assets = given.assets === undefined ? undefined : await folderWithin(given.assets);
  const first = await startEngine({ memoryBudget: checkBudget(memoryBudget), simd, assets });
  const pool = new Pool(first, assets);
  const solve = makeSolve(pool);

  return {
    simd: first.simd,
    get memoryBudget() {
      return pool.memoryBudget;
    },
    set memoryBudget(bytes) {
      pool.memoryBudget = checkBudget(bytes);
    },

    ...fileCalls(pool, first.maxFileBytes),

    sketch: async (source, options) => (await sketching()).sketch(pool, source, options),
    exportSketch: async (sketch) => (await sketching()).exportSketch(sketch),

    fill: makeFill(pool),

    async solve(spec, options) {
      const { data, start, ...rest } = checkOptions("solve", options, [
        "data",
        "onStep",
        "signal",
        "start",
        "onProgress",
      ]);
      const job = copyJob(spec, data, pool.memoryBudget);
      return solve(job, { ...rest, start: copyStart(start, pool.memoryBudget) });
    },

    async plan(spec, options) {
      const { data } = checkOptions("plan", options, ["data"]);
      return pool.call("problem.plan", copyJob(spec, data, pool.memoryBudget));
    },

    async analyze(data, options) {
      const { rank } = checkOptions("analyze", options, ["rank"]);
      const tensor = copyTensor(data, "data", pool.memoryBudget);
      const request = { tensor, rank: rank === undefined ? null : copyIntegers(rank, "rank", 1) };
      return pool.call("analyze", { request, transfer: [tensor.data.buffer], full: true });
    },

    async leadingFactors(result, options) {
      const { count = 3 } = checkOptions("leadingFactors", options, ["count"]);
      return pool.call("factors", {
        request: { ...copyTucker(result, "result", pool.memoryBudget), count },
        full: true,
      });
    },

    async draw(spec, options) {
      const { data, ...rest } = checkOptions("draw", options, ["data", "signal", "onProgress"]);
      return draw(pool, copyJob(spec, data, pool.memoryBudget), rest);
    },

    close() {
      pool.close(closed("solver", "call load() for a new one"));
    },
  };
}
