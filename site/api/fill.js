// Filling is one long call, so cancelling it ends its worker.
import { Callbacks } from "./callbacks.js";
import { abortable } from "./errors.js";
import { copyDescribed } from "./files.js";
import { checkOptions, copySettings } from "./input.js";
import { limit } from "./pool.js";

const MAX_FILLS = 4;
const OPTIONS = /** @type {const} */ ([
  "variables",
  "timeMode",
  "min",
  "max",
  "bounds",
  "maxGap",
  "seed",
  "onProgress",
  "signal",
]);

/**
 * @param {import("./pool.js").Pool} pool
 * @returns {import("../modewise.js").Solver["fill"]}
 */
export function makeFill(pool) {
  const inTurn = limit(MAX_FILLS);
  return async (tensor, options) => {
    const { onProgress, signal, ...settings } = checkOptions("fill", options, [...OPTIONS]);
    const data = copyDescribed(tensor, "data", pool.memoryBudget);
    const request = { data, settings: copySettings(settings, "") };
    const callbacks = new Callbacks();
    /** @param {{ stage: string, done: number, guess?: Float64Array }} progress */
    const tell = ({ guess, ...progress }) =>
      signal?.aborted ||
      callbacks.tell(onProgress, guess ? { ...progress, values: { shape: [...data.shape], data: guess } } : progress);
    const filled = await inTurn(async () => {
      const engine = await pool.take({ request, full: true }, signal);
      try {
        return await abortable(callbacks.during(engine.call("fill", request, [data.data.buffer], tell)), signal);
      } finally {
        pool.giveBack(engine);
      }
    }, signal);
    await abortable(callbacks.finish(), signal);
    return filled;
  };
}
