// The page's workers: one for the handlers of wasm/figures.go, and the JS API's own for races.

import { startEngine } from "../api/engine.js";
import { load } from "../modewise.js";

/** @type {Promise<import("../api/engine.js").Engine> | undefined} */
let engine;
/** @type {Promise<import("../modewise.js").Solver> | undefined} */
let solver;

/** The figures' worker. One that died, or never started, is replaced. */
export function getEngine() {
  const start = () => startEngine({ full: true });
  engine = engine?.then((last) => (last.alive ? last : start()), start) ?? start();
  return engine;
}

/** It waits for the figures' worker, so that the two share one binary. */
export function getSolver() {
  const start = () => getEngine().then(() => load());
  solver = solver?.catch(start) ?? start();
  return solver;
}

/**
 * @template {keyof import("./replies.js").Replies} Name
 * @param {Name} name
 * @param {object} request
 * @returns {Promise<import("./replies.js").Replies[Name]>}
 */
export async function compute(name, request) {
  return (await getEngine()).call(`figure.${name}`, request);
}
