// One worker with the Go program in it. The API and the site's pages build on this; it is not promised to others.
import { fullIsAtHand, loadingError, loadModules } from "./binary.js";
import { closed, fail } from "./errors.js";
import { spawn } from "./host.js";
import { defaultBudget } from "./platform.js";

export { defaultBudget };

/** @import { ModewiseError, SetupProgress } from "../modewise.js" */
/** @typedef {(progress: SetupProgress) => void} OnProgress */
/** @typedef {{ resolve: (value: any) => void, reject: (error: Error) => void, onProgress?: OnProgress }} Caller */

/**
 * @param {object} [options]
 * @param {number} [options.memoryBudget]
 * @param {boolean} [options.simd]
 * @param {import("./assets.js").Assets} [options.assets]
 * @param {boolean} [options.full] With every handler, not only those that solve.
 * @param {boolean} [options.workbooks] With those, and the library for workbooks.
 * @returns {Promise<Engine>}
 */
export async function startEngine({
  memoryBudget = defaultBudget(),
  simd = true,
  assets,
  full = fullIsAtHand(assets),
  workbooks = false,
} = {}) {
  const engine = new Engine(memoryBudget, full);
  await engine.start(simd, assets, workbooks);
  return engine;
}

export class Engine {
  /** The size of the wasm memory after the last call. */
  memoryBytes = 0;
  maxFileBytes = 0;
  simd = false;
  /** @type {import("./host.js").Thread | undefined} */
  #thread;
  /** @type {Caller[]} In the order of their replies. */
  #waiting = [];
  /** @type {Error | undefined} */
  #end;

  /**
   * @param {number} memoryBudget
   * @param {boolean} full
   */
  constructor(memoryBudget, full) {
    this.full = full;
    this.memoryBudget = memoryBudget;
  }

  get alive() {
    return !this.#end;
  }

  get busy() {
    return this.#waiting.length > 0;
  }

  /**
   * @param {boolean} simd
   * @param {import("./assets.js").Assets} assets
   * @param {boolean} workbooks
   */
  async start(simd, assets, workbooks) {
    try {
      // The worker's scripts load while the binary does.
      this.#thread = await spawn(
        "worker.js",
        assets,
        (message) => this.#receive(message),
        (reason) => this.#die(reason),
      );
      const modules = await loadModules({ simd, full: this.full, workbooks, assets });
      const { lock, maxFileBytes } = await this.call("start", modules);
      if (lock) this.#thread.watch(lock);
      this.simd = Boolean(modules.kernels);
      this.maxFileBytes = maxFileBytes;
    } catch (error) {
      this.close();
      throw loadingError(/** @type {Error} */ (error), workbooks ? "workbook reader" : "solver");
    }
  }

  /**
   * Calls a handler of wasm/. Calls are answered in order.
   * @param {string} name
   * @param {unknown} [request] JSON values, Float64Arrays and Uint8Arrays; copied at once.
   * @param {ArrayBuffer[]} [transfer] Buffers to hand over instead of copying them.
   * @param {OnProgress} [onProgress] Told how far a long set-up is. It must not throw.
   * @returns {Promise<any>}
   */
  call(name, request = {}, transfer = [], onProgress = undefined) {
    return new Promise((resolve, reject) => {
      if (this.#end) throw this.#end;
      this.#thread?.post({ name, request, memoryBudget: this.memoryBudget }, transfer);
      this.#waiting.push({ resolve, reject, onProgress });
      this.#thread?.keepProcessAlive(true);
    });
  }

  /** Ends the worker at once. Waiting and later calls reject with `reason`. */
  close(reason = closed("worker", "start another")) {
    if (this.#end) return;
    this.#end = reason;
    this.#thread?.terminate();
    for (const { reject } of this.#waiting.splice(0)) reject(reason);
  }

  /** @param {{ value?: unknown, error?: ModewiseError, progress?: SetupProgress, fatal?: string, memoryBytes: number }} message */
  #receive({ value, error, progress, fatal, memoryBytes }) {
    if (progress) return this.#waiting[0]?.onProgress?.(progress);
    if (fatal !== undefined) return this.#die(fatal);
    this.memoryBytes = memoryBytes;
    const caller = this.#waiting.shift();
    this.#thread?.keepProcessAlive(this.busy);
    if (error) caller?.reject(fail(error.code ?? "failed", error.message, error));
    else caller?.resolve(value);
  }

  /** @param {string} reason */
  #die(reason) {
    const cure = /memory|allocation/i.test(reason)
      ? "This device could not give it the memory; try a smaller problem."
      : "Try again: a new worker takes over.";
    this.close(fail("crashed", `The solver stopped: ${reason}. ${cure}`, { crashed: true, cause: reason }));
  }
}
