/**
 * @param {string} message
 * @param {Partial<import("../modewise.js").ModewiseError>} [fields]
 * @returns {import("../modewise.js").ModewiseError}
 */
export function fail(message, fields) {
  return Object.assign(new Error(message), fields);
}

/**
 * Named as an abort is, since the caller asked for it and seldom needs to show it.
 * @param {string} what
 * @param {string} cure
 */
export function closed(what, cure) {
  return fail(`The ${what} is closed; ${cure}.`, { name: "AbortError" });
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
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
