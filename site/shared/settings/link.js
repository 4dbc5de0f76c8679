// A link holds the settings after its "#", which a browser never sends to a server.

import { ruleIn } from "./rules.js";
import { laneSettingsOf, settingsOf } from "./spec.js";
import { KEYS, SETTINGS, textOf } from "./table.js";

/** @typedef {import("./table.js").Settings} Settings */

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
    (key) => `${key}=${encodeURIComponent(textOf(settings, key)).replace(/%(2C|3A|3B|2F)/g, decodeURIComponent)}`,
  );
  return pairs.length > 0 ? `#${pairs.join("&")}` : "";
}

/**
 * A link may hold the spec's `weights` and `stepScale`, which stand for one more rule of the user's own.
 * @param {URLSearchParams} pairs
 */
function expandFormulas(pairs) {
  const [weights, stepScale] = [pairs.get("weights") ?? undefined, pairs.get("stepScale") ?? undefined];
  pairs.delete("weights");
  pairs.delete("stepScale");
  const method = weights === undefined && pairs.get("methods") === "rgd" ? "rgd" : "weighted-rgd";
  const rule = ruleIn({ method, weights, stepScale });
  if (rule) pairs.set("own", [pairs.get("own"), SETTINGS.own.type.format([rule])].filter(Boolean).join("|"));
  return pairs;
}

/**
 * Reads what it can, and says what it could not.
 * @param {string} hash
 */
export function parseLink(hash) {
  /** @type {Record<string, unknown>} */
  const settings = {};
  const complaints = [];
  for (const [word, text] of expandFormulas(new URLSearchParams(hash.replace(/^#/, "")))) {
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
 * @param {import("../../modewise.js").Spec} spec
 * @param {object} [options]
 * @param {import("../../modewise.js").Method[]} [options.methods] The race. By default the spec's method runs alone.
 * @param {import("../../modewise.js").Method} [options.show] By default the spec's method, or its own rule.
 * @param {string} [options.label] Names the lane, if the spec has `weights` or a `stepScale` of its own.
 * @param {Settings["data"]} [options.data]
 * @param {string} [options.file] With `data: "file"`, the name of the file that the page asks for.
 */
export function playgroundLink(spec, { methods, show, label, data = spec.truth?.kind ?? "random", file } = {}) {
  const lane = laneSettingsOf(spec, label);
  const racing = methods ?? lane.methods ?? [];
  const shown = lane.own
    ? "own-1"
    : racing.length > 1
      ? (show ?? racing.find((each) => each === spec.method))
      : undefined;
  return `index.html${formatLink({ ...settingsOf(spec), ...lane, data, file, methods: racing, show: shown })}`;
}
