// The workers of one solver. Whoever takes one has it alone, so no job can disturb another.
import { loadingError, loadModules } from "./binary.js";
import { startEngine } from "./engine.js";
import { abortable, onAbort } from "./errors.js";

/** @typedef {import("./engine.js").Engine} Engine */
/**
 * @typedef {object} Job
 * @property {object} request
 * @property {ArrayBuffer[]} [transfer] The request's buffers, which the worker takes over.
 * @property {boolean} [full] Whether it needs the full binary.
 */

const MAX_IDLE = 2;
/** Wasm memory never shrinks, so a worker that grew past this is replaced. */
const MAX_IDLE_BYTES = 64 * 2 ** 20;
/** How long an abandoned call may run on before its worker is ended. Waiting costs less than a new worker. */
const GRACE_MILLISECONDS = 60;

/**
 * Hands things to those who wait for them, first come first served.
 * @template T
 */
class Queue {
  /** @type {T[]} */
  free = [];
  /** @type {Set<{ resolve: (thing: T) => void, reject: (error: unknown) => void }>} */
  waiting = new Set();

  /**
   * @param {AbortSignal} [signal]
   * @returns {Promise<T>}
   */
  async take(signal) {
    signal?.throwIfAborted();
    if (this.free.length > 0) return /** @type {T} */ (this.free.pop());
    /** @type {(() => void) | undefined} */
    let forget;
    return new Promise((resolve, reject) => {
      const waiter = { resolve, reject };
      this.waiting.add(waiter);
      forget = signal && onAbort(signal, () => this.waiting.delete(waiter) && reject(signal.reason));
    }).finally(() => forget?.());
  }

  /** @param {T} thing */
  give(thing) {
    const [first] = this.waiting;
    if (this.waiting.delete(first)) first.resolve(thing);
    else this.free.push(thing);
  }

  /** @param {unknown} error */
  refuse(error) {
    for (const { reject } of this.waiting) reject(error);
    this.waiting.clear();
  }
}

/**
 * Lets `size` jobs run at a time; the rest wait their turn.
 * @param {number} size
 */
export function limit(size) {
  /** @type {Queue<number>} */
  const places = new Queue();
  for (let place = 0; place < size; place++) places.give(place);
  /** @type {<T>(job: () => Promise<T>, signal?: AbortSignal) => Promise<T>} */
  return async (job, signal) => {
    const place = await places.take(signal);
    try {
      return await job();
    } finally {
      places.give(place);
    }
  };
}

export class Pool {
  /** @type {Queue<Engine>} */
  #idle = new Queue();
  /** @type {Set<Engine>} */
  #all = new Set();
  #starting = false;
  #inTurn = limit(2);
  #life = new AbortController();
  #simd;
  /** Once one job has needed the full binary, every worker runs it. */
  #full;

  /**
   * @param {Engine} first
   * @param {import("./assets.js").Assets} assets
   */
  constructor(first, assets) {
    this.assets = assets;
    this.memoryBudget = first.memoryBudget;
    this.#simd = first.simd;
    this.#full = first.full;
    this.#all.add(first);
    this.#idle.give(first);
  }

  /** Aborts when the solver is closed. */
  get life() {
    return this.#life.signal;
  }

  /**
   * @param {Job} job
   * @param {AbortSignal} [signal]
   */
  async take({ full }, signal) {
    if (full && !this.#full) await abortable(this.#upgrade(), signal);
    this.#life.signal.throwIfAborted();
    for (const engine of this.#all) if (!engine.alive) this.#all.delete(engine);
    this.#idle.free = this.#idle.free.filter((engine) => engine.alive);
    const taken = this.#idle.take(signal);
    if (this.#idle.waiting.size > 0) this.#grow();
    const engine = await taken;
    engine.memoryBudget = this.memoryBudget;
    return engine;
  }

  /**
   * Clears the worker for its next job, or ends it.
   * @param {Engine} engine
   */
  giveBack(engine) {
    if (!engine.busy) {
      engine.call("clear").catch(() => {}); // If it dies, its next job hears of it.
      this.#keepIfSmall(engine);
      return;
    }
    const timer = setTimeout(() => engine.close(), GRACE_MILLISECONDS);
    const decide = () => {
      clearTimeout(timer);
      this.#keepIfSmall(engine);
    };
    engine.call("clear").then(decide, decide);
  }

  /**
   * One call on any worker.
   * @param {string} name
   * @param {Job} job
   */
  call(name, job) {
    return this.#inTurn(async () => {
      const engine = await this.take(job);
      try {
        return await engine.call(name, job.request, job.transfer);
      } finally {
        this.giveBack(engine);
      }
    });
  }

  /**
   * One call on a worker of its own, with the binary that opens workbooks.
   * @param {string} name
   * @param {Job} job
   */
  callForWorkbook(name, job) {
    return this.#inTurn(async () => {
      this.life.throwIfAborted();
      const { memoryBudget, assets } = this;
      const starting = startEngine({ memoryBudget, assets, simd: false, full: true, workbooks: true });
      try {
        const engine = await abortable(starting, this.life);
        return await abortable(engine.call(name, job.request, job.transfer), this.life);
      } finally {
        starting.then((engine) => engine.close()).catch(() => {});
      }
    });
  }

  /** @param {Error} reason */
  close(reason) {
    this.#life.abort(reason);
    this.#idle.refuse(reason);
    for (const engine of this.#all) engine.close(reason);
    this.#all.clear();
  }

  async #upgrade() {
    await loadModules({ simd: this.#simd, full: true, assets: this.assets }).catch((error) =>
      Promise.reject(loadingError(error)),
    );
    this.#full = true;
    for (const engine of this.#idle.free) if (!engine.full) engine.close();
  }

  /** @param {Engine} engine */
  #wants(engine) {
    return (
      engine.alive && engine.full === this.#full && this.#idle.free.length < MAX_IDLE && !this.#life.signal.aborted
    );
  }

  /** @param {Engine} engine */
  #keepIfSmall(engine) {
    // What earlier jobs left may be too fragmented to use, so it must be small beside the budget too.
    const small = engine.memoryBytes <= Math.min(MAX_IDLE_BYTES, this.memoryBudget / 4);
    if (small && this.#wants(engine)) {
      this.#idle.give(engine);
      return;
    }
    engine.close();
    this.#all.delete(engine);
    if (this.#idle.free.length === 0) this.#grow();
  }

  /** Starts one worker at a time, so that a burst of short jobs does not get one each. */
  async #grow() {
    if (this.#starting || this.#life.signal.aborted) return;
    this.#starting = true;
    try {
      const { memoryBudget, assets } = this;
      const engine = await startEngine({ memoryBudget, assets, simd: this.#simd, full: this.#full });
      if (this.#wants(engine)) {
        this.#all.add(engine);
        this.#idle.give(engine);
      } else {
        engine.close();
      }
    } catch (error) {
      this.#idle.refuse(error);
    }
    this.#starting = false;
    if (this.#idle.waiting.size > 0) this.#grow();
  }
}
