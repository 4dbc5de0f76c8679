/** From the binary's arrival, long enough for the first plot to be drawn. */
const DELAY_MILLISECONDS = 1500;
/** For a page that has not asked for the binary. */
const PATIENCE_MILLISECONDS = 30_000;

/** On a slow network, fetching the rest of the site any sooner would hold the binary up. */
function binaryArrived() {
  return new Promise((resolve) => {
    setTimeout(resolve, PATIENCE_MILLISECONDS);
    new PerformanceObserver((entries, observer) => {
      if (!entries.getEntries().some(({ name }) => /\/modewise[\w-]*\.wasm$/.test(name))) return;
      observer.disconnect();
      resolve(null);
    }).observe({ type: "resource", buffered: true });
  });
}

/**
 * Stores the whole site for use with no network, once the page has what it needs itself.
 * @returns {Promise<boolean>} Whether the site is stored. Browsers allow that only on HTTPS and localhost.
 */
export async function keepOffline() {
  await binaryArrived();
  await new Promise((resolve) => setTimeout(resolve, DELAY_MILLISECONDS));
  try {
    const registration = await navigator.serviceWorker.register("service-worker.js", { updateViaCache: "none" });
    const worker = registration.installing ?? registration.waiting;
    while (worker && worker.state !== "activated" && worker.state !== "redundant") {
      await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
    }
    return registration.active !== null;
  } catch {
    return false; // The page works as well without.
  }
}
