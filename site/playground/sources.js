// The data behind the settings: samples and local files, and what the solver makes of them.

import { el } from "../ui/dom.js";

/** @import { Analysis, Bundle, FileTensor, Solver } from "../modewise.js" */
/** @import { Settings } from "./settings.js" */

/**
 * What one drop brought: a file, or the slices of a stack in their order.
 * @typedef {{ file?: string, fingerprint?: string, files: File[] }} Drop
 */

/**
 * Kept, the latest first, so that Back can return to one. A File is only a handle.
 * @type {Set<Drop>}
 */
let drops = new Set();
/** @type {WeakMap<FileTensor, { key: string, analysis: Analysis }>} */
const analyses = new WeakMap();
/** @type {Promise<unknown> | undefined} */
let styles;

/**
 * @param {Drop} drop
 * @returns {() => void} Forgets it.
 */
export function keepDrop(drop) {
  drops = new Set([drop, ...drops]);
  return () => drops.delete(drop);
}

/**
 * The files that the settings name. A link with no fingerprint takes any file of its name.
 * @param {Settings} settings
 */
export function dropOf({ data, file, fingerprint }) {
  const named = data === "file" ? [...drops].filter((drop) => drop.file === file) : [];
  return named.find((drop) => drop.fingerprint === fingerprint) ?? (fingerprint ? undefined : named[0]);
}

/** @param {Settings} settings */
export function lacksFile(settings) {
  return settings.data === "file" && !dropOf(settings);
}

/**
 * Whether the tensor comes from a sample or a file, and not from the solver.
 * @param {Settings} settings
 */
export function usesData({ data = "picture" }) {
  return data !== "picture" && data !== "random";
}

/**
 * Waits for a part of the page that is fetched on demand, and for its styles. If it fails, says what to do.
 * @template T
 * @param {Promise<T>} module
 */
export async function fetched(module) {
  const href = new URL("data/on-demand.css", import.meta.url).href;
  // Without its styles a part is plain, but works.
  styles ??= new Promise((done) =>
    document.head.append(el("link", { rel: "stylesheet", href, onload: done, onerror: done })),
  );
  const [part] = await Promise.all([module, styles]).catch((cause) => {
    throw new Error("A part of the page did not load. Check the connection, and reload the page.", { cause });
  });
  return part;
}

/**
 * @param {Solver} solver
 * @param {Settings} settings
 * @returns {Promise<FileTensor | Bundle | null>} Null where the solver makes the truth itself.
 */
export async function dataFor(solver, settings) {
  if (!usesData(settings) || lacksFile(settings)) return null;
  return (await fetched(import("./data/read.js"))).readData(solver, settings);
}

/**
 * @param {Solver} solver
 * @param {FileTensor} tensor
 * @param {Settings} settings
 */
export async function analysisFor(solver, tensor, { rank: asked }) {
  const key = `${asked} within ${solver.memoryBudget}`;
  const known = analyses.get(tensor);
  if (known?.key === key) return known.analysis;
  const rank = asked?.length === 1 ? tensor.shape.map((size) => Math.min(size, ...asked)) : asked;
  const analysis = await solver.analyze(tensor, { rank });
  analyses.set(tensor, { key, analysis });
  return analysis;
}
