// The one table of settings. It drives the controls, the link and the spec.

import { ENSEMBLES, METHODS, KEYS as SPEC_KEYS } from "../../api/catalogue.js";
import { DATA_PANELS, DATA_SETTINGS, SLICE_SETTINGS } from "./data.js";
import { LESSONS } from "./lessons.js";
import { problem, solver, view } from "./row.js";
import { MAX_RULES, RULES } from "./rules.js";
import {
  escapeMarks,
  flag,
  integer,
  named,
  oneOf,
  real,
  restoreMarks,
  sizes,
  someOf,
  trueOrFalse,
  words,
} from "./types.js";

/** @typedef {import("../../modewise.js").Method} Method */
/** @typedef {import("./data.js").Source} Source */
/** @typedef {import("./rules.js").Rule} Rule */
/** @typedef {import("./row.js").Setting} Setting */

/**
 * What the user has chosen. A key that is absent has its default. Modes and indices count from 1, as on the page.
 * @typedef {Partial<import("./data.js").DataSettings & {
 *   shape: number[], rank: number[], truthRank: number[], core: string, condition: number,
 *   operator: string, ensemble: string, q: number, m: number[], p: number, noise: number, seed: number,
 *   methods: Method[], own: Rule[], start: string, maxRank: number, smoothing: boolean,
 *   eta: number, step: number, maxIterations: number, tolerance: number, targetError: number,
 *   speed: keyof typeof SPEEDS, x: "iteration" | "time", y: "error" | "residual",
 *   show: string,
 *   pins: { method: Method, differences: Settings, until?: number }[],
 *   lesson: string, question: string, paused: true, present: true, panel: string, hide: string[],
 * }>} Settings
 */
/** @typedef {keyof Settings} Key */

export const SPEEDS = { slow: "slow", steady: "steady", fast: "fast", full: "full speed" };

export const PANELS = {
  race: "the race",
  pipeline: "the pipeline",
  weights: "the block weights",
  tuning: "self-tuning’s findings",
  ...DATA_PANELS,
};

/** What a link can hide, beside the panels and the control of any setting. */
export const PARTS = {
  header: "the header",
  intro: "the headline",
  controls: "all settings",
  more: "more settings",
  presets: "the presets",
  transport: "all run buttons",
  runButton: "Run",
  stepButton: "Step",
  resetButton: "Reset",
  seedButton: "New seed",
  trials: "the 20 trials",
  examples: "the example rules",
  lessons: "Lessons",
  answer: "a lesson’s answer",
  truth: "the true slice",
  advice: "the solver’s advice",
  export: "Export",
  share: "Share",
};

/** @type {(path: string) => Setting["type"]} */
const whole = (path) => integer(SPEC_KEYS[path]?.least ?? 0, SPEC_KEYS[path]?.most);
/** @type {(path: string, example: string) => Setting["type"]} */
const number = (path, example) => real(SPEC_KEYS[path]?.least ?? 0, example);
/** @type {(path: string) => Setting["type"]} */
const choice = (path) => named(SPEC_KEYS[path]?.choices ?? []);

const MATRICES = oneOf(Object.fromEntries(Object.entries(ENSEMBLES).map(([name, { label }]) => [name, label])));
const RANK = sizes("a whole number from 1, or one for each mode, such as 3 or 2,3,4");
const SOME_METHODS = someOf(() => Object.keys(METHODS));

/**
 * A race of the user's own rules needs no other method.
 * @type {Setting["type"]}
 */
const METHOD_LIST = {
  expected: SOME_METHODS.expected,
  format: (methods) => methods.join() || "none",
  parse: (text) => (text === "none" ? [] : SOME_METHODS.parse(text)),
};

const LANE_IDS = [...Object.keys(METHODS), ...Array.from({ length: MAX_RULES }, (_, i) => `own-${i + 1}`)];

export const MAX_PINS = 8;
export const MAX_QUESTION_LENGTH = 1000;

/**
 * Each pinned curve is a method, and the settings in which its run differs; an empty value is the default.
 * One that was pinned before its end says at which iteration, as in rgd(until:12).
 * @type {Setting["type"]}
 */
const PINS = {
  expected: `up to ${MAX_PINS} methods, each with what differs in its run, such as rgd(p:900;noise:0.1),cg()`,
  format: (/** @type {NonNullable<Settings["pins"]>} */ pins) =>
    pins
      .map(({ method, differences, until }) => {
        const keys = PINNABLE.filter((key) => key in differences);
        const pairs = keys.map((key) => `${key}:${escapeMarks(textOf(differences, key), /[%;()]/g)}`);
        return `${method}(${[...pairs, ...(until ? [`until:${until}`] : [])].join(";")})`;
      })
      .join(),
  parse(text) {
    const pins = text.replaceAll("),", ")\n").split("\n").map(parsePin);
    return pins.length <= MAX_PINS && !pins.includes(undefined) ? pins : undefined;
  },
};

/** @param {string} text */
function parsePin(text) {
  const [, method = "", inside = ""] = /^([a-z-]+)\(([^()]*)\)$/.exec(text) ?? [];
  /** @type {Record<string, unknown>} */
  const differences = {};
  const pairs = inside.split(";").filter(Boolean);
  const [, until] = /^until:([1-9]\d{0,6})$/.exec(pairs.at(-1) ?? "") ?? [];
  for (const pair of until ? pairs.slice(0, -1) : pairs) {
    const key = PINNABLE.find((each) => pair.startsWith(`${each}:`));
    if (!key) return undefined;
    const value = restoreMarks(pair.slice(key.length + 1));
    differences[key] = SETTINGS[key].type.parse(value);
    if (differences[key] === undefined && value !== "") return undefined;
  }
  return Object.hasOwn(METHODS, method) ? { method, differences, ...(until && { until: Number(until) }) } : undefined;
}

/** @type {Record<Key, Setting>} */
export const SETTINGS = {
  lesson: view("lesson", oneOf(Object.fromEntries(LESSONS.map(({ id, title }) => [id, title])))),
  question: view("question", words("text", MAX_QUESTION_LENGTH)),
  ...DATA_SETTINGS,
  shape: problem("shape, n", sizes("a whole number from 1 for each mode, such as 20,20,20,20"), "shape"),
  rank: problem("rank, r", RANK, "rank"),
  truthRank: problem("true rank", RANK, "truth.rank"),
  core: problem("core entries", choice("truth.core"), "truth.core"),
  condition: problem("condition", number("truth.condition", "100"), "truth.condition"),
  operator: problem("operator", choice("operator.kind"), "operator.kind"),
  ensemble: problem("matrices", MATRICES, "operator.ensemble"),
  q: problem("group size, q", whole("operator.q"), "operator.q"),
  m: problem("stage-one rows, m", sizes("a whole number from 1, or one for each group of modes"), "operator.m"),
  p: problem("measurements, p", whole("operator.p"), "operator.p"),
  noise: problem("noise", number("noise", "0.05"), "noise"),
  seed: problem("seed", whole("seed"), "seed"),
  methods: solver("methods", METHOD_LIST),
  own: solver("your own rules", RULES),
  start: solver("start", choice("start"), "start"),
  maxRank: solver("highest rank", whole("maxRank"), "maxRank"),
  smoothing: solver("smooth the modes", trueOrFalse("where it helps", "never"), "smoothing"),
  eta: solver("floor of the weights, η", number("eta", "0.01"), "eta"),
  step: solver("TIHT’s step", number("step", "0.1"), "step"),
  maxIterations: solver("most iterations", whole("maxIterations"), "maxIterations"),
  tolerance: solver("stop at residual", number("tolerance", "1e-10"), "tolerance"),
  targetError: solver("stop at error", number("targetError", "1e-4"), "targetError"),
  speed: view("speed", oneOf(SPEEDS)),
  x: view("horizontal axis", named(["iteration", "time"])),
  y: view("vertical axis", named(["error", "residual"])),
  show: view("method on show", named(LANE_IDS)),
  ...SLICE_SETTINGS,
  pins: view("pinned curves", PINS),
  paused: view("start paused", flag),
  present: view("Present", flag),
  panel: view("only panel", oneOf(PANELS)),
  hide: view(
    "hidden parts",
    someOf(() => [...Object.keys(PANELS), ...Object.keys(PARTS), ...KEYS]),
  ),
};

export const KEYS = /** @type {Key[]} */ (Object.keys(SETTINGS));
export const PINNABLE = KEYS.filter(
  (key) => ["data", "hiddenPixels", "sketchSize", "own"].includes(key) || SETTINGS[key].path,
);

/**
 * A setting's value as a link or a field holds it; "" where it is absent.
 * @param {Settings} settings
 * @param {Key} key
 */
export function textOf(settings, key) {
  return settings[key] === undefined ? "" : SETTINGS[key].type.format(settings[key]);
}

/**
 * @param {Settings} settings
 * @param {(key: Key) => boolean} keep
 * @returns {Settings}
 */
export function pick(settings, keep) {
  return Object.fromEntries(
    KEYS.filter((key) => settings[key] !== undefined && keep(key)).map((k) => [k, settings[k]]),
  );
}

/**
 * Whether a change to this setting restarts the race.
 * @param {Key} key
 */
export function restarts(key) {
  return SETTINGS[key].affects !== "view";
}

/**
 * The keys that make the two a different race.
 * @param {Settings} a
 * @param {Settings} b
 */
export function differingKeys(a, b) {
  return KEYS.filter((key) => restarts(key) && textOf(a, key) !== textOf(b, key));
}

/** @type {Partial<Record<Key, string>>} */
const BLANKS = {
  eta: "automatic",
  step: "adaptive",
  targetError: "never",
  truthRank: "as sought",
  maxRank: "automatic",
};

/**
 * What an empty field means, where a plan does not say; "" if that depends on the rest.
 * @param {Key} key
 */
export function blankOf(key) {
  return BLANKS[key] ?? String(SPEC_KEYS[SETTINGS[key].path ?? ""]?.default ?? "");
}

/**
 * A setting in a few words, such as "p = 900" or "Gaussian".
 * @param {Settings} settings
 * @param {Key} key
 */
export function phraseOf(settings, key) {
  const text = textOf(settings, key) || blankOf(key) || "default";
  const option = SETTINGS[key].type.options?.[text];
  return option && ["data", "operator", "ensemble"].includes(key) ? option : `${key} = ${option ?? text}`;
}
