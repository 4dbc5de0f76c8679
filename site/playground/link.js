// A link holds the settings after its "#", which a browser never sends to a server.

import { KEYS, SETTINGS, textOf } from "./settings.js";
import { settingsOf } from "./spec.js";

/** @typedef {import("./settings.js").Settings} Settings */

const MAX_COMPLAINTS = 5;

/** @param {string} text */
function quoted(text) {
  return `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;
}

/**
 * @param {Settings} settings
 * @returns {string} With its "#", or "" if nothing is set.
 */
export function formatLink(settings) {
  const pairs = KEYS.filter((key) => textOf(settings, key) !== "").map(
    (key) => `${key}=${encodeURIComponent(textOf(settings, key)).replace(/%(2C|3A|3B)/g, decodeURIComponent)}`,
  );
  return pairs.length > 0 ? `#${pairs.join("&")}` : "";
}

/**
 * Reads what it can, and says what it could not.
 * @param {string} hash
 */
export function parseLink(hash) {
  /** @type {Record<string, unknown>} */
  const settings = {};
  const complaints = [];
  for (const [word, text] of new URLSearchParams(hash.replace(/^#/, ""))) {
    const key = KEYS.find((each) => each === word);
    const value = key && SETTINGS[key].type.parse(text);
    if (!key) complaints.push(`${quoted(word)} is not a setting.`);
    else if (value === undefined)
      complaints.push(`${key} is ${quoted(text)}, but must be ${SETTINGS[key].type.expected}.`);
    else if (key in settings) complaints.push(`${key} is given twice; the first counts.`);
    else settings[key] = value;
  }
  const rest = complaints.splice(MAX_COMPLAINTS);
  if (rest.length > 0) complaints.push(`There are ${rest.length} more faults.`);
  return { settings: /** @type {Settings} */ (settings), complaints };
}

/**
 * The address, relative to any of the pages, that runs a spec in the playground.
 * @param {import("../modewise.js").Spec} spec
 * @param {{ methods?: import("../modewise.js").Method[], data?: "kinetic" | "il2" }} [options]
 */
export function playgroundLink(spec, { methods = [spec.method ?? "weighted-rgd"], data } = {}) {
  return `index.html${formatLink({ ...settingsOf(spec), data: data ?? spec.truth?.kind ?? "random", methods })}`;
}
