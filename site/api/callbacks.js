// Calls the caller's onStep and onProgress, so that one that throws, at once or later, ends the work.
import { abortable } from "./errors.js";

export class Callbacks {
  #failure = new AbortController();
  /** @type {Set<Promise<unknown>>} */
  #pending = new Set();

  /**
   * Does not wait for a promise that the callback returns, so a slow one does not slow the solver.
   * @template T
   * @param {((value: T) => unknown) | undefined} callback
   * @param {T} value
   */
  tell(callback, value) {
    if (!callback || this.#failure.signal.aborted) return;
    const fail = (/** @type {unknown} */ error) => this.#failure.abort(error);
    try {
      const returned = /** @type {any} */ (callback(value));
      if (typeof returned?.then !== "function") return;
      const outcome = Promise.resolve(returned).catch(fail);
      this.#pending.add(outcome);
      outcome.then(() => this.#pending.delete(outcome));
    } catch (error) {
      fail(error);
    }
  }

  /**
   * Tells of each value, and throws if a callback has.
   * @template T
   * @param {((value: T) => unknown) | undefined} callback
   * @param {T[]} values
   */
  async tellEach(callback, values) {
    for (const value of values) {
      this.tell(callback, value);
      // An async function that threw before its first await is heard of one tick later.
      if (this.#pending.size > 0) await null;
    }
    this.#failure.signal.throwIfAborted();
  }

  /**
   * Settles as the work does, unless a callback throws first.
   * @template T
   * @param {Promise<T>} work
   */
  during(work) {
    return abortable(work, this.#failure.signal);
  }

  /** Waits for the callbacks that are still at work, and throws if any has. */
  async finish() {
    await this.during(Promise.all(this.#pending));
    this.#failure.signal.throwIfAborted();
  }
}
