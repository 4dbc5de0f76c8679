// Curves kept to compare with. A link holds how each differs from its own run, and they are solved again from that.

import { sameFormulas } from "../shared/settings/rules.js";
import { onlyTunesItself, settingsOf } from "../shared/settings/spec.js";
import {
  blankOf,
  differingKeys,
  MAX_PINS,
  PINNABLE,
  phraseOf,
  pick,
  SETTINGS,
  textOf,
} from "../shared/settings/table.js";
import { messageOf } from "../ui/format.js";
import { Latest } from "../ui/latest.js";
import { findsRank, methodStyle } from "../ui/methods.js";
import { lanesOf } from "./lanes.js";
import { prepare } from "./prepare.js";
import { entriesOf, thinned } from "./scene.js";
import { readySolver } from "./solver.js";
import { lacksFile } from "./sources.js";
import { state, update } from "./state.js";

/** @import { Spec } from "../modewise.js" */
/** @import { Key, Settings } from "../shared/settings/table.js" */
/** @import { Lane, Pin, Scene } from "./state.js" */

/** Those least like the methods' own colours come first. */
const COLOURS = [5, 4, 3, 6, 1, 2, 8, 7].map((number) => `--series-${number}`);
/** A longer description does not fit beside its curve, which then gets a letter. */
const LONGEST_TAG = 20;

/**
 * @param {Settings} settings
 * @param {Lane["rule"]} [rule]
 * @returns {Settings} Those that shape one lane's curve.
 */
function curveSettings(settings, rule) {
  const reads = settings.data === "file";
  const own = rule && [rule];
  return pick({ ...settings, own }, (key) => PINNABLE.includes(key) || (reads && SETTINGS[key].affects === "problem"));
}

/**
 * The values that a run had, whether they were chosen or left to the solver.
 * @param {Settings} chosen
 * @param {Spec} [spec]
 * @returns {Settings}
 */
function valuesOf(chosen, spec) {
  const planned = (/** @type {Key} */ key) =>
    Boolean(spec && SETTINGS[key].affects === "problem" && SETTINGS[key].path);
  const given = pick(chosen, (key) => key !== "own" && !planned(key) && textOf(chosen, key) !== blankOf(key));
  return { data: "picture", ...given, ...pick(settingsOf(spec ?? {}), planned) };
}

/** @type {(a: Pin, b: Pin) => boolean} */
const sameRun = (a, b) =>
  a.method === b.method &&
  textOf(a.chosen, "own") === textOf(b.chosen, "own") &&
  differingKeys(valuesOf(a.chosen, b.spec && a.spec), valuesOf(b.chosen, a.spec && b.spec)).length === 0;

/**
 * @param {Scene} scene
 * @param {Lane} lane
 * @returns {Pin}
 */
export function pinOf({ chosen, settings, plan }, lane) {
  // Solved again by itself, self-tuning would be given more entries than it had in the race.
  const shared = findsRank(lane.method) && !onlyTunesItself(settings) && settings.operator === "entries";
  return {
    method: lane.method,
    chosen: curveSettings(shared ? { ...chosen, p: plan.measurements } : chosen, lane.rule),
    until: lane.result ? undefined : lane.current?.iteration,
    spec: plan.spec,
    entries: thinned(entriesOf(lane)),
  };
}

/**
 * Where there are too many, the oldest that the user did not pin gives way.
 * @param {Pin[]} pins
 * @param {Pin} pin
 * @returns {Pin[] | undefined} Nothing if none can.
 */
export function withPin(pins, pin) {
  const twin = pins.find((other) => sameRun(other, pin));
  const all = [...pins.filter((other) => other !== twin), twin?.byHand ? { ...pin, byHand: true } : pin];
  if (all.length <= MAX_PINS) return all;
  const spare = pins.find(({ byHand }) => !byHand);
  return spare && all.filter((other) => other !== spare);
}

/**
 * All that sets a pinned run apart from the one on show, such as "p = 900".
 * @param {Pin} pin
 * @param {Scene | null} scene
 */
function differencesOf({ chosen, spec, until }, scene) {
  const then = valuesOf(chosen, spec);
  const now = scene ? valuesOf(curveSettings(scene.chosen), spec && scene.plan.spec) : {};
  // A size that the pinned operator does not have, or a file that it did not read, says nothing about it.
  const telling = differingKeys(then, now).filter(
    (key) => key in then || SETTINGS[key].affects === "solver" || key === "noise",
  );
  const phrases = telling.map((key) => phraseOf(then, key));
  const [rule] = chosen.own ?? [];
  if (rule && !scene?.lanes.some((lane) => lane.rule && sameFormulas(lane.rule, rule))) {
    phrases.unshift(`weights ${rule.weights}`, `step × ${rule.stepScale}`);
  }
  if (until) phrases.push(`cut at iteration ${until}`);
  return phrases.join(", ") || "pinned";
}

/**
 * How the pins look and are named. No two get one colour, one label or one tag.
 * @param {Pin[]} pins
 * @param {Scene | null} scene
 */
export function pinStyles(pins, scene) {
  const differences = pins.map((pin) => differencesOf(pin, scene));
  return pins.map((pin, i) => {
    const { label, dash } = methodStyle(pin.method, pin.spec?.operator?.kind);
    const name = pin.chosen.own?.[0]?.name ?? label;
    const text = differences[i] ?? "";
    const tellsApart = text.length <= LONGEST_TAG && differences.filter((other) => other === text).length === 1;
    const tag = tellsApart ? text : String.fromCharCode("A".charCodeAt(0) + i);
    const key = tellsApart ? "" : `${tag}: `;
    const full = `${key}${name} (${text})`;
    const onlyMethod = scene?.lanes.every((lane) => lane.label === name);
    return { label: full, brief: onlyMethod ? key + text : full, tag, colour: COLOURS[i] ?? "--ink", dash, thin: true };
  });
}

/**
 * The pins as a link holds them. One on another local file is left out, since a link asks for one file only.
 * @param {Pin[]} pins
 * @param {Settings} settings
 * @returns {Settings["pins"]}
 */
export function linkedPins(pins, settings) {
  const now = curveSettings(settings);
  return pins.flatMap(({ method, chosen, until }) => {
    const keys = differingKeys(chosen, now);
    if (chosen.data === "file" && keys.some((key) => !PINNABLE.includes(key))) return [];
    const differences = Object.fromEntries(
      keys.filter((key) => PINNABLE.includes(key)).map((key) => [key, chosen[key]]),
    );
    return [{ method, differences, until }];
  });
}

/**
 * The pins that a link asks for. Those that the page does not have yet have no entries.
 * @param {Settings} settings
 * @returns {Pin[]}
 */
export function pinsIn(settings) {
  return (settings.pins ?? []).map(({ method, differences, until }) => {
    const chosen = curveSettings({ ...settings, ...differences }, differences.own?.[0]);
    const held = state.pins.find(
      (pin) => pin.method === method && pin.until === until && differingKeys(pin.chosen, chosen).length === 0,
    );
    return held ?? { method, chosen, until, entries: [] };
  });
}

/**
 * @param {Pin} pin
 * @param {AbortSignal} signal
 * @returns {Promise<Pin>}
 */
async function solved(pin, signal) {
  const solver = await readySolver();
  const { settings, spec, data } = await prepare(solver, {
    ...pin.chosen,
    methods: pin.chosen.own ? [] : [pin.method],
  });
  const problem = await solver.draw(spec, { data: data ?? undefined, signal });
  signal.addEventListener("abort", problem.close);
  try {
    const run = await problem.start(lanesOf(settings)[0]?.spec);
    await run.step(pin.until ?? Number.POSITIVE_INFINITY);
    const entries = thinned(entriesOf(run));
    return { ...pin, until: run.status ? undefined : pin.until, spec: problem.plan.spec, entries };
  } finally {
    problem.close();
  }
}

const solving = new Latest();

/** Computes the curves that came from a link, one after another. */
export async function solvePins() {
  const signal = solving.begin();
  for (const pin of state.pins.filter(({ spec, chosen }) => !spec && !lacksFile(chosen))) {
    try {
      const whole = await solved(pin, signal);
      update({ pins: state.pins.map((each) => (each === pin ? whole : each)) });
    } catch (error) {
      if (signal.aborted) return;
      const notice = { title: "A pinned curve was left out.", text: messageOf(error) };
      update({ notice, pins: state.pins.filter((each) => each !== pin) });
    }
  }
}
