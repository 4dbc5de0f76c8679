// The worker that checks sweeps and sums up results. It runs no trials, so it answers while the pool is busy.
import { startEngine } from "../api/engine.js";

/** @typedef {import("./types.js").ResultsFile} ResultsFile */

/** @type {ReturnType<typeof startEngine> | undefined} */
let desk;

/** Resolves with a live worker, starting one if the last has died or never loaded. */
export function openDesk() {
  desk = (desk ?? Promise.reject()).then(
    (engine) => (engine.alive ? engine : startEngine({ full: true })),
    () => startEngine({ full: true }),
  );
  return desk;
}

/**
 * No call here depends on an earlier one, so one that a death cut short is simply made again.
 * @param {string} name
 * @param {unknown} request
 */
async function ask(name, request) {
  try {
    return await (await openDesk()).call(name, request);
  } catch (error) {
    if (!hasCrashed(error)) throw error;
    return (await openDesk()).call(name, request);
  }
}

/** @param {unknown} error */
export function hasCrashed(error) {
  return Boolean(/** @type {import("../modewise.js").ModewiseError} */ (error).crashed);
}

/** @type {(sweep: string) => Promise<{ header: string, memoryBytes: number }>} */
export const checkSweep = (sweep) => ask("sweep.open", sweep);

/** @type {(files: ResultsFile[]) => Promise<import("./types.js").Summary>} */
export const summarize = (files) => ask("sweep.summarize", files);

/** @type {(files: ResultsFile[]) => Promise<Uint8Array>} */
export const asCSV = (files) => ask("sweep.csv", files);

/** @type {(files: ResultsFile[]) => Promise<Uint8Array>} */
export const merged = (files) => ask("sweep.merge", files);

/** @type {(grid: ResultsFile[], curves: ResultsFile[]) => Promise<import("./types.js").Claim[]>} */
export const judge = (grid, curves) => ask("sweep.judge", { grid, curves });
