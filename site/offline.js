const FIRST_POINT = "first-point";

/** Tells keepOffline, and bench/page.js, that a plot has something in it. */
export function markFirstPoint() {
  if (performance.getEntriesByName(FIRST_POINT).length === 0) performance.mark(FIRST_POINT);
}

/**
 * Resolves once the page's timeline has such an entry, or after a while if it never will.
 * @param {string} type
 * @param {(name: string) => boolean} matches
 * @param {number} patience In milliseconds.
 */
function timelineEntry(type, matches, patience) {
  return new Promise((resolve) => {
    setTimeout(resolve, patience);
    new PerformanceObserver((entries, observer) => {
      if (!entries.getEntries().some(({ name }) => matches(name))) return;
      observer.disconnect();
      resolve(null);
    }).observe({ type, buffered: true });
  });
}

/** The files that are fetched on demand, by the mark that the API sets when it needs them. */
const LIBRARIES = {
  "modewise-hdf5": ["vendor/h5wasm/hdf5_hl.js", "vendor/h5wasm/hdf5_util.js"],
  "modewise-workbooks": ["api/modewise-workbooks.wasm"],
};

/** The service worker stores a library as it is fetched, but a file may have been opened before it took over. */
function storeLibraryIfUsed() {
  const store = () => {
    for (const [mark, names] of Object.entries(LIBRARIES)) {
      if (performance.getEntriesByName(mark).length === 0) continue;
      for (const name of names) fetch(new URL(name, import.meta.url)).catch(() => {});
    }
  };
  if (navigator.serviceWorker.controller) store();
  else navigator.serviceWorker.addEventListener("controllerchange", store, { once: true });
}

/**
 * Stores the whole site for use with no network, once the page has what it needs itself.
 * @returns {Promise<boolean>} Whether the site is stored. Browsers allow that only on HTTPS and localhost.
 */
export async function keepOffline() {
  // Any sooner would hold up the binary on a slow network, or the first plot on a slow device.
  await timelineEntry("resource", (name) => /\/modewise[\w-]*\.wasm$/.test(name), 30_000);
  await timelineEntry("mark", (name) => name === FIRST_POINT, 8000);
  try {
    const registration = await navigator.serviceWorker.register("service-worker.js", { updateViaCache: "none" });
    const worker = registration.installing ?? registration.waiting;
    while (worker && worker.state !== "activated" && worker.state !== "redundant") {
      await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
    }
    storeLibraryIfUsed();
    return registration.active !== null;
  } catch {
    return false; // The page works as well without.
  }
}
