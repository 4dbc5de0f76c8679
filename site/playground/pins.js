// Curves kept to compare with. A link holds how each differs from its own run, and they are solved again from that.

import { messageOf } from "../ui/format.js";
import { formatLink } from "./link.js";
import { prepare } from "./prepare.js";
import { entriesOf, thinned } from "./scene.js";
import { KEYS, MAX_PINS, PINNABLE, pick, SETTINGS, textOf } from "./settings.js";
import { solverReady } from "./solver.js";
import { lacksFile } from "./sources.js";
import { settingsOf } from "./spec.js";
import { state, update } from "./state.js";

/** @import { Settings } from "./settings.js" */
/** @import { Lane, Pin, Scene } from "./state.js" */

/**
 * @param {Settings} settings
 * @returns {Settings} Those that shape one method's curve.
 */
function curveSettings(settings) {
  const reads = settings.data === "file";
  return pick(settings, (key) => PINNABLE.includes(key) || (reads && SETTINGS[key].affects === "problem"));
}

/** @type {(a: Pin, b: Pin) => boolean} */
const same = (a, b) => a.method === b.method && formatLink(a.chosen) === formatLink(b.chosen);

/**
 * @param {Pin[]} pins
 * @param {Scene} scene
 * @param {Lane} lane
 */
export function withPin(pins, { chosen, plan }, lane) {
  const pin = {
    method: lane.method,
    chosen: curveSettings(chosen),
    spec: plan.spec,
    entries: thinned(entriesOf(lane)),
  };
  return [...pins.filter((other) => !same(other, pin)), pin].slice(-MAX_PINS);
}

/**
 * What sets a pinned run apart from the one on show, such as "p = 900".
 * @param {Pin} pin
 * @param {Settings} shown
 */
export function tagOf({ chosen, spec = {} }, shown) {
  /** @type {Settings} */
  const then = { data: "picture", noise: 0, ...settingsOf(spec), ...chosen };
  const now = curveSettings(shown);
  const words = KEYS.filter((key) => textOf(chosen, key) !== textOf(now, key)).map((key) => {
    const text = textOf(then, key) || "default";
    return SETTINGS[key].type.options?.[text] ?? `${key} = ${text}`;
  });
  return words.slice(0, 2).join(", ") || "pinned";
}

/**
 * The pins as a link holds them. One on another local file is left out, since a link asks for one file only.
 * @param {Pin[]} pins
 * @param {Settings} settings
 * @returns {Settings["pins"]}
 */
export function linkedPins(pins, settings) {
  const now = curveSettings(settings);
  return pins.flatMap(({ method, chosen }) => {
    const keys = KEYS.filter((key) => textOf(chosen, key) !== textOf(now, key));
    if (chosen.data === "file" && keys.some((key) => !PINNABLE.includes(key))) return [];
    const differences = Object.fromEntries(
      keys.filter((key) => PINNABLE.includes(key)).map((key) => [key, chosen[key]]),
    );
    return [{ method, differences }];
  });
}

/**
 * The pins that a link asks for. Those that the page does not have yet have no entries.
 * @param {Settings} settings
 * @returns {Pin[]}
 */
export function pinsIn(settings) {
  return (settings.pins ?? []).map(({ method, differences }) => {
    const pin = { method, chosen: curveSettings({ ...settings, ...differences }), entries: [] };
    return state.pins.find((held) => same(held, pin)) ?? pin;
  });
}

let solving = new AbortController();

/** Computes the curves that came from a link, one after another. */
export async function solvePins() {
  solving.abort();
  solving = new AbortController();
  const { signal } = solving;
  for (const pin of state.pins.filter(({ spec, chosen }) => !spec && !lacksFile(chosen))) {
    try {
      const solver = await solverReady;
      const { spec, data } = await prepare(solver, pin.chosen);
      const result = await solver.solve({ ...spec, method: pin.method }, { data: data ?? undefined, signal });
      if (signal.aborted) return;
      const solved = { ...pin, spec: result.spec, entries: thinned(result.trace) };
      update({ pins: state.pins.map((each) => (each === pin ? solved : each)) });
    } catch (error) {
      const notice = { title: "A pinned curve was left out.", text: messageOf(error) };
      update({ notice, pins: state.pins.filter((each) => each !== pin) });
    }
  }
}
