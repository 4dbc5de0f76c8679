// Settings to a spec, and back.

import { messageOf } from "../../ui/format.js";
import { findsRank } from "../../ui/methods.js";
import { ruleIn } from "./rules.js";
import { KEYS, pick, SETTINGS } from "./table.js";

/** @typedef {import("./table.js").Settings} Settings */
/** @typedef {import("../../modewise.js").Spec} Spec */

/**
 * Whether the source leaves a setting open: data has its own shape, and only a random truth has a core to choose.
 * @param {import("./table.js").Key} key
 * @param {Settings} settings
 */
export function suitsSource(key, { data = "picture" }) {
  if (key === "shape") return data === "picture" || data === "random";
  return data === "random" || !SETTINGS[key].path?.startsWith("truth.");
}

/**
 * @param {Settings} settings
 * @param {"problem" | "solver"} half
 * @returns {Spec}
 */
export function specOf(settings, half) {
  /** @type {Record<string, any>} */
  const spec = half === "problem" && settings.data === "picture" ? { truth: { kind: "picture" } } : {};
  for (const key of KEYS) {
    const { path, affects } = SETTINGS[key];
    const given = settings[key];
    if (!path || affects !== half || given === undefined || !suitsSource(key, settings)) continue;
    const value = Array.isArray(given) && given.length === 1 && key !== "shape" ? given[0] : given;
    const [outer = "", inner] = path.split(".");
    spec[outer] = inner ? { ...spec[outer], [inner]: value } : value;
  }
  return spec;
}

/**
 * Whether no lane of the race has to be told a rank.
 * @param {Settings} settings With their defaults.
 */
export function onlyTunesItself({ methods = [], own }) {
  return !own && methods.length === 1 && methods.every(findsRank);
}

/**
 * The spec to draw. Self-tuning holds values out for itself, so when it runs alone it is given every known entry.
 * @param {Settings} settings With their defaults.
 * @returns {Spec}
 */
export function problemSpecOf(settings) {
  return { ...specOf(settings, "problem"), ...(onlyTunesItself(settings) && { method: settings.methods?.[0] }) };
}

/**
 * @param {Spec} spec
 * @returns {Settings} All but its source and its method.
 */
export function settingsOf(spec) {
  /** @type {Record<string, unknown>} */
  const settings = {};
  for (const key of KEYS) {
    const { path, type } = SETTINGS[key];
    const value = path?.split(".").reduce((/** @type {any} */ within, part) => within?.[part], spec);
    const parsed = value == null ? undefined : type.parse(String(value));
    if (parsed === undefined) continue;
    const repeats = key !== "shape" && Array.isArray(parsed) && new Set(parsed).size === 1;
    settings[key] = repeats ? parsed.slice(0, 1) : parsed;
  }
  return settings;
}

/**
 * The settings of a race with one lane, which has the solver keys of a spec.
 * @param {Spec} spec
 * @param {string} [label] Names the lane, if it has a rule of its own.
 * @returns {Settings}
 */
export function laneSettingsOf(spec, label) {
  const rule = ruleIn(spec, label);
  const keys = pick(settingsOf(spec), (key) => SETTINGS[key].affects === "solver");
  return rule ? { ...keys, methods: [], own: [rule] } : { ...keys, methods: [spec.method ?? "weighted-rgd"] };
}

/**
 * An error of the solver in the page's terms: with the setting that it blames, by the name that links use.
 * @param {unknown} error
 * @returns {import("../../playground/state.js").Refusal}
 */
export function refusalOf(error) {
  const { key: path = "", code, needed, option } = /** @type {import("../../modewise.js").ModewiseError} */ (error);
  if (code === "sketch-too-small" || option === "size") return { key: "sketchSize", message: messageOf(error) };
  const key = KEYS.find((each) => SETTINGS[each].path === path);
  const message = key ? messageOf(error).replace(path, key) : messageOf(error);
  return { key, message, needed: code === "over-budget" ? needed : undefined };
}
