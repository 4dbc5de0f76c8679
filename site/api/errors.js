/** @import { ModewiseError } from "../modewise.js" */

/**
 * @param {string} code One of the table in docs/api.md.
 * @param {string} message
 * @param {Partial<ModewiseError>} [details]
 * @returns {ModewiseError}
 */
export function fail(code, message, details) {
  return Object.assign(new Error(message), details, { code });
}

export const megabytes = (/** @type {number} */ bytes) => `${Number((bytes / 1e6).toPrecision(4))} MB`;

/** @param {unknown} error */
export function hasCrashed(error) {
  return Boolean(/** @type {ModewiseError | undefined} */ (error)?.crashed);
}

/**
 * Named as an abort is, since the caller asked for it and seldom needs to show it.
 * @param {string} what
 * @param {string} cure
 */
export function closed(what, cure) {
  return fail("closed", `The ${what} is closed; ${cure}.`, { name: "AbortError" });
}

/** @type {WeakMap<AbortSignal, Set<() => void>>} */
const watchers = new WeakMap();

/**
 * Any number of calls may wait on one signal. They share a listener, since Node.js warns of more than ten.
 * @param {AbortSignal} signal
 * @param {() => void} action
 * @returns {() => void} Takes the action back.
 */
export function onAbort(signal, action) {
  const actions = watchers.get(signal) ?? new Set();
  if (!watchers.has(signal)) {
    watchers.set(signal, actions);
    signal.addEventListener("abort", () => {
      for (const each of actions) each();
    });
  }
  actions.add(action);
  return () => actions.delete(action);
}

/**
 * Settles as the promise does, unless the signal aborts first.
 * @template T
 * @param {Promise<T>} promise
 * @param {AbortSignal} [signal]
 * @returns {Promise<T>}
 */
export function abortable(promise, signal) {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    if (signal.aborted) reject(signal.reason);
    promise.then(resolve, reject).finally(onAbort(signal, () => reject(signal.reason)));
  });
}
