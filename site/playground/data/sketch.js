// Sketches what is too large to hold: dropped .npy files, or the generated film.

import { startEngine } from "../../api/engine.js";
import { abortable } from "../../api/errors.js";
import { takeSketch } from "../../api/sketch.js";
import { FILM, withDefaults } from "../presets.js";
import { awaited, dropOf } from "../sources.js";
import { state, update } from "../state.js";

/** @import { Sketch, SketchOptions, Solver } from "../../modewise.js" */
/** @import { Settings } from "../../shared/settings/table.js" */

const KEPT_SLICES = 5;
const FRAMES_AT_A_TIME = 4;
/** Sketches are small and take long, so so many stay for Back and for pins. */
const REMEMBERED = 4;

/** @type {Map<string, Promise<Sketch>>} The latest last. */
const taken = new Map();

/** @param {Settings} settings */
function keyOf(settings) {
  const { data, sketchSize } = withDefaults(settings);
  const drop = dropOf(settings);
  return JSON.stringify([data, drop?.file, drop?.fingerprint, sketchSize]);
}

/**
 * A change to the methods does not begin the pass again, but a Cancel or another tensor ends it.
 * @param {string} key
 */
function isAwaited(key) {
  const pinned = state.pins.filter(({ spec }) => !spec).map(({ chosen }) => chosen);
  const waiting = [awaited.byOpening?.(), awaited.byRace?.(), ...pinned];
  return waiting.some((settings) => settings && keyOf(settings) === key);
}

/**
 * @param {Solver} solver
 * @param {SketchOptions} options
 */
async function sketchFilm({ memoryBudget }, { signal, onProgress, ...options }) {
  const { shape, noise } = FILM;
  /** @type {import("../../api/sketch.js").Addition[]} */
  const feed = [];
  for (let first = 0; first < shape[0]; first += FRAMES_AT_A_TIME) {
    feed.push(["sketch.film", { first, end: Math.min(first + FRAMES_AT_A_TIME, shape[0]), noise }]);
  }
  const engine = await startEngine({ memoryBudget, full: true });
  const taking = takeSketch(engine.call.bind(engine), { ...options, shape, seed: 1 }, feed, onProgress);
  return abortable(taking, signal).finally(() => engine.close());
}

/**
 * @param {Solver} solver
 * @param {Settings} settings
 * @param {string} key
 */
async function take(solver, settings, key) {
  const [files, size] = [dropOf(settings)?.files, 1000 * (withDefaults(settings).sketchSize ?? 0)];
  const bytes = files ? files.reduce((sum, file) => sum + file.size, 0) : FILM.shape.reduce((a, b) => a * b, 8);
  const unwanted = new AbortController();
  /** @param {{ done: number }} progress */
  const onProgress = ({ done }) => (isAwaited(key) ? update({ sketching: { bytes, size, done } }) : unwanted.abort());
  const options = { size, keepSlices: KEPT_SLICES, onProgress, signal: unwanted.signal };
  try {
    return await (files ? solver.sketch(files, options) : sketchFilm(solver, options));
  } catch (error) {
    taken.delete(key);
    throw error;
  } finally {
    update({ sketching: null });
  }
}

/**
 * The same settings give the same object.
 * @param {Solver} solver
 * @param {Settings} settings
 */
export function sketchFor(solver, settings) {
  const key = keyOf(settings);
  const sketch = taken.get(key) ?? take(solver, settings, key);
  taken.delete(key);
  taken.set(key, sketch);
  for (const old of [...taken.keys()].slice(0, -REMEMBERED)) taken.delete(old);
  return sketch;
}
