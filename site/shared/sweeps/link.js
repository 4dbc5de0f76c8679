// A link to a sweep is experiments.html#sweep={…}&run=sors. Without `sweep`, it runs the classroom one.

/**
 * @param {string} id
 * @param {import("./types.js").SweepFile} sweep
 * @param {string} [page] The experiments page, as seen from another.
 */
export function sweepLink(id, sweep, page = "") {
  const readable = encodeURIComponent(JSON.stringify(sweep)).replace(/%(2C|3A|5B|5D|7B|7D)/g, decodeURIComponent);
  // The plain word goes last, since mail and chat programs drop a closing bracket from a link.
  return new URL(`${page}#sweep=${readable}&run=${id}`, location.href).href;
}

/**
 * @param {string} hash
 * @returns {{ id: string, sweep?: string, unknown: string[] } | undefined} Nothing for a plain anchor.
 */
export function parseSweepLink(hash) {
  if (!hash.includes("=")) return undefined;
  const parts = new URLSearchParams(hash.slice(1));
  const unknown = [...parts.keys()].filter((key) => key !== "run" && key !== "sweep");
  return { id: parts.get("run") ?? "own", sweep: parts.get("sweep") ?? undefined, unknown };
}
