// The page's workers: one for the handlers of wasm/figures.go, and the JS API's own for races.

import { keep, keepWorker } from "../api/restart.js";
import { load } from "../modewise.js";

export const figureWorker = keepWorker();

/** It waits for the figures' worker, so that the two share one binary. */
export const getSolver = keep(() => figureWorker.ready().then(() => load()));

/**
 * @template {keyof import("./replies.js").Replies} Name
 * @param {Name} name
 * @param {object} request
 * @returns {Promise<import("./replies.js").Replies[Name]>}
 */
export function compute(name, request) {
  return figureWorker.call(`figure.${name}`, request);
}
