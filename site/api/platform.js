// Where this code runs: a browser or Node.js, and on what device.

/** Some bundlers leave this undefined, and webpack makes it the source's path. */
export const HERE = import.meta.url;

export const inNode = Boolean(Reflect.get(globalThis, "process")?.versions?.node) && !HERE?.startsWith("http");

/** A computed name keeps bundlers and the type checker from looking for the module. */
export const builtIn = (/** @type {string} */ name) =>
  import(/* webpackIgnore: true */ /* @vite-ignore */ `node:${name}`);

/**
 * A worker's end of the channel.
 * @returns {Promise<MessagePort>}
 */
export async function parentPort() {
  return inNode ? (await builtIn("worker_threads")).parentPort : /** @type {any} */ (self);
}

/**
 * A browser sends no event when it ends a worker, but it does release the worker's locks.
 * @returns {Promise<string | null>} The name of a lock held for life, or null where there are no locks.
 */
export function holdLock() {
  if (inNode || !navigator.locks) return Promise.resolve(null);
  const name = `modewise ${crypto.randomUUID()}`;
  return new Promise((resolve) => {
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(() => resolve(null));
  });
}

/**
 * 2 GiB, or a quarter of a small device's memory.
 * @param {{ deviceMemory?: number, userAgent?: string, maxTouchPoints?: number }} [device]
 */
export function defaultBudget({ deviceMemory, userAgent = "", maxTouchPoints = 0 } = globalThis.navigator ?? {}) {
  const GiB = 2 ** 30;
  // An iPad calls itself a Mac, but no Mac has a touch screen.
  const handheld = /Mobi|Android/.test(userAgent) || (/Macintosh/.test(userAgent) && maxTouchPoints > 1);
  // Only Chromium tells the memory; elsewhere a phone or a tablet is taken to have 2 GiB.
  return Math.min(2, (deviceMemory ?? (handheld ? 2 : 8)) / 4) * GiB;
}

/**
 * Tells the site's offline.js to keep a download that few need.
 * @param {"modewise-hdf5" | "modewise-workbooks"} name
 */
export function markUsed(name) {
  if (performance.getEntriesByName(name).length === 0) performance.mark(name);
}
