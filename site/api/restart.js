// Keeps a worker for a page, and starts another when it dies or fails to load.
import { startEngine } from "./engine.js";
import { closed, hasCrashed } from "./errors.js";

/** @import { Engine } from "./engine.js" */

/**
 * Gives a function that starts a thing on first use, and again after it failed to start or is no longer alive.
 * `keep(load)` keeps a solver, which replaces its own workers.
 * @template T
 * @param {() => Promise<T>} start
 * @param {(thing: T) => boolean} [isAlive]
 * @returns {() => Promise<T>}
 */
export function keep(start, isAlive = () => true) {
  /** @type {Promise<T> | undefined} */
  let kept;
  const restart = () => start();
  return () => {
    kept = kept?.then((thing) => (isAlive(thing) ? thing : restart()), restart) ?? restart();
    return kept;
  };
}

/**
 * A worker with the full binary, for calls that depend on nothing but `prepare` and so can be made again.
 * @param {object} [options]
 * @param {(engine: Engine) => Promise<unknown>} [options.prepare] Run on each new worker, before any call.
 * @param {number} [options.attempts] A call that ends this many workers is taken to be the cause, and rejects.
 * @param {() => void} [options.onRestart] Told each time that a death makes a call start again.
 */
export function keepWorker({ prepare, attempts = 2, onRestart } = {}) {
  const life = new AbortController();
  /** @type {Engine | undefined} */
  let current;

  async function start() {
    life.signal.throwIfAborted();
    const engine = await startEngine({ full: true });
    current = engine;
    try {
      life.signal.throwIfAborted();
      await prepare?.(engine);
    } catch (error) {
      engine.close();
      throw error;
    }
    return engine;
  }
  const ready = keep(start, (engine) => engine.alive);

  return {
    /** Resolves with a live worker. */
    ready,

    /** @type {(name: string, request?: unknown) => Promise<any>} */
    async call(name, request) {
      for (let attempt = 1; ; attempt++) {
        try {
          return await (await ready()).call(name, request);
        } catch (error) {
          if (!hasCrashed(error) || attempt >= attempts) throw error;
          onRestart?.();
        }
      }
    },

    /** Ends the worker at once. Waiting and later calls reject with an AbortError. */
    close() {
      life.abort(closed("worker", "start another"));
      current?.close(life.signal.reason);
    },
  };
}
