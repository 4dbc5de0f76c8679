/** Long enough for the first plot to be drawn before the rest of the site is fetched. */
const DELAY_MILLISECONDS = 2000;

/**
 * Stores the whole site for use with no network. Call it once the page has something to show.
 * @returns {Promise<boolean>} Whether the site is stored. Browsers allow that only on HTTPS and localhost.
 */
export async function keepOffline() {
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
