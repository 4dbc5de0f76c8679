// The data behind the settings: samples and local files.

/** @import { Settings } from "../shared/settings/table.js" */

/**
 * What one drop brought: a file, or the slices of a stack in their order.
 * @typedef {{ file?: string, fingerprint?: string, files: File[] }} Drop
 */

/**
 * Kept, the latest first, so that Back can return to one. A File is only a handle.
 * @type {Set<Drop>}
 */
let drops = new Set();

/** @type {{ cancel?: () => void }} Set while files are being read, before they have changed anything. */
export const opening = {};

/**
 * The settings whose data are still waited for, so that a long pass over any other can end.
 * @type {Partial<Record<"byRace" | "byOpening", () => Settings | false>>}
 */
export const awaited = {};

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
 * Whether the tensor is sketched as it goes by, and not held.
 * @param {Settings} settings
 */
export function isSketched({ data, sketchSize }) {
  return data === "film" || (data === "file" && sketchSize !== undefined);
}
