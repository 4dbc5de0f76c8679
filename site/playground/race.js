// Steps the runs of one problem side by side, at a pace for the eye or at full speed.

import { hasCrashed } from "../api/errors.js";
import { onlyTunesItself, refusalOf } from "../shared/settings/spec.js";
import { prefersReducedMotion } from "../ui/theme.js";
import { keptAt, placeOf } from "./data/place.js";
import { withDefaults } from "./presets.js";
import { hasEnded, shownLane } from "./scene.js";
import { state, update } from "./state.js";

/** @import { Problem, Run } from "../modewise.js" */
/** @import { Lane, Scene } from "./state.js" */

const STEPS_PER_SECOND = { slow: 2, steady: 8, fast: 40, full: Number.POSITIVE_INFINITY };
/** The pace grows with the iteration from here on, since little is left to see in a run's tail. */
const LEISURELY_STEPS = 20;
/** The solver time that a run earns in each round. */
const TURN_MILLISECONDS = 12;
const REFRESH_MILLISECONDS = { paced: 30, full: 80, reducedMotion: 1500 };
/** Beyond `entries` a second start would cost far more than the compiling that it hides. */
const REHEARSAL = { steps: 20, milliseconds: 80, entries: 5e7 };
/** A start that takes longer says so, even before it reports how far it is. */
const SILENT_MILLISECONDS = 500;

/** The methods, each with a kind of problem, whose code the browser has already compiled. */
const rehearsed = new Set();

/** @param {import("../shared/settings/table.js").Settings} settings */
export function speedOf(settings) {
  return settings.speed ?? (prefersReducedMotion() ? "full" : "steady");
}

export class Race {
  /** @type {Map<Lane, { run: Run, credit: number }>} */
  #runners = new Map();
  /** @type {Run[]} */
  #rehearsals = [];
  /** The iteration that the runs should have reached. */
  #goal = 0;
  /** @type {Promise<void> | undefined} */
  #started;
  #closed = false;
  #driving = false;
  #slicing = false;
  #slicesAreStale = false;
  #truthPlace = "";
  #scene;
  #hurried;
  #onFault;

  /**
   * @param {Problem} problem
   * @param {Scene} scene
   * @param {{ hurried: boolean, onFault: (error: unknown) => void }} options A hurried race goes at full speed.
   */
  constructor(problem, scene, { hurried, onFault }) {
    this.problem = problem;
    this.#scene = scene;
    this.#hurried = hurried;
    this.#onFault = onFault;
  }

  /**
   * Takes over the runs that have ended in an earlier race on the same problem, where this one would repeat them.
   * @param {Race} earlier
   */
  inherit(earlier) {
    for (const lane of this.#scene.lanes) {
      const same = (/** @type {Lane} */ other) =>
        other.result && JSON.stringify(other.spec) === JSON.stringify(lane.spec);
      const [twin, runner] = [...earlier.#runners].find(([other]) => same(other)) ?? [];
      if (!twin || !runner) continue;
      earlier.#runners.delete(twin);
      this.#runners.set(lane, runner);
      const { trace, current, verdict, goal, result } = twin;
      Object.assign(lane, { trace, current, verdict, goal, result });
    }
  }

  /** Starts the runs if need be, and moves them for as long as the state says to play. */
  async drive() {
    if (this.#driving) return;
    this.#driving = true;
    try {
      this.#started ??= this.#start();
      await this.#started;
      await this.#rounds();
    } catch (error) {
      if (!this.#closed) this.#onFault(error);
    }
    this.#driving = false;
  }

  /** Moves each run on by one iteration. */
  async step() {
    try {
      await this.#started;
      await Promise.all([...this.#runners].map(([lane, { run }]) => hasEnded(lane) || this.#advance(lane, run, 1)));
      await this.refreshSlices();
    } catch (error) {
      if (!this.#closed) this.#onFault(error);
    }
  }

  /** Fetches the slices that the settings ask for. Calls that come while it works are served together. */
  async refreshSlices() {
    this.#slicesAreStale = true;
    if (this.#slicing) return;
    this.#slicing = true;
    try {
      while (this.#slicesAreStale) {
        this.#slicesAreStale = false;
        await this.#fetchSlices();
      }
    } catch (error) {
      if (!this.#closed) this.#onFault(error);
    }
    this.#slicing = false;
  }

  /** @param {Lane} lane */
  async resultOf(lane) {
    await this.#started;
    return this.#runners.get(lane)?.run.result();
  }

  close() {
    this.#closed = true;
    for (const { run } of this.#runners.values()) run.close();
    for (const run of this.#rehearsals.splice(0)) run.close();
  }

  async #start() {
    const { lanes, plan, data, settings } = this.#scene;
    // The truth is on show while the starts are computed.
    await this.refreshSlices();
    const isTimed = plan.entries <= REHEARSAL.entries && !onlyTunesItself(settings);
    for (const lane of isTimed ? lanes : []) {
      const code = [lane.method, plan.spec.operator?.kind, plan.spec.operator?.ensemble, data === null].join();
      if (rehearsed.has(code) || hasEnded(lane)) continue;
      await this.#rehearse(lane);
      if (!this.#closed && !lane.refusal) rehearsed.add(code);
    }
    // Closed together, so that the heap has grown for all of them.
    for (const run of this.#rehearsals.splice(0)) run.close();
    for (const lane of lanes) await this.#open(lane);
    if (this.#closed) return;
    await this.#judge();
    await this.refreshSlices();
  }

  async #judge() {
    const runs = this.#scene.lanes.flatMap((lane) => this.#runners.get(lane)?.run ?? []);
    this.#scene.standings = await this.problem.standings(runs);
  }

  /**
   * A browser compiles wasm as it runs, and the first method would pay for all on the time axis. So a method's
   * first run is thrown away after a few unseen steps. Its start is the same as the real one's, and is shown at once.
   * @param {Lane} lane
   */
  async #rehearse(lane) {
    await this.#open(lane);
    const run = this.#runners.get(lane)?.run;
    if (!run || hasEnded(lane) || this.#closed) return;
    this.#runners.delete(lane);
    lane.trace = [];
    this.#rehearsals.push(run);
    await run.step(REHEARSAL.steps, { milliseconds: REHEARSAL.milliseconds });
  }

  /** @param {Lane} lane */
  async #open(lane) {
    if (this.#closed || hasEnded(lane)) return;
    const isShown = lane.current !== null;
    try {
      const run = await this.#startReporting(lane);
      if (this.#closed) return run.close();
      this.#runners.set(lane, { run, credit: 0 });
      await this.#record(lane, run);
    } catch (error) {
      if (this.#closed || hasCrashed(error)) throw error;
      lane.refusal = refusalOf(error);
    }
    // Drawing the same start again would only take a core from the next method.
    if (isShown) return;
    update();
    await this.refreshSlices();
  }

  /** @param {Lane} lane */
  async #startReporting(lane) {
    /** @param {import("./state.js").State["progress"]} progress */
    const report = (progress) => this.#closed || update({ progress: progress && { ...progress, lane: lane.label } });
    const timer = setTimeout(() => state.progress || report({ stage: "starting" }), SILENT_MILLISECONDS);
    try {
      return await this.problem.start(lane.spec, { onProgress: report });
    } finally {
      clearTimeout(timer);
      report(null);
    }
  }

  async #rounds() {
    let [before, refreshed, moved] = [performance.now(), performance.now(), false];
    this.#goal = this.#furthest();
    while (state.playing && !this.#closed && !this.#scene.lanes.every(hasEnded)) {
      const now = performance.now();
      const pace = STEPS_PER_SECOND[this.#hurried ? "full" : speedOf(state.settings)];
      // After full speed, or a long step, the goal must not run away from the runs.
      const base = Math.min(this.#goal, this.#furthest() + 1);
      const gain = (Math.max(1, base / LEISURELY_STEPS) * (now - before)) / 1000;
      this.#goal = Number.isFinite(pace) ? base + pace * gain : pace;
      before = now;
      if (await this.#round()) moved = true;
      else await new Promise((resolve) => setTimeout(resolve, TURN_MILLISECONDS));
      const interval =
        REFRESH_MILLISECONDS[prefersReducedMotion() ? "reducedMotion" : Number.isFinite(pace) ? "paced" : "full"];
      if (moved && performance.now() - refreshed > interval) {
        await this.refreshSlices();
        [refreshed, moved] = [performance.now(), false];
      }
    }
    // Not awaited: a Run that comes now must find that nothing is driving.
    if (!this.#closed) this.refreshSlices();
  }

  #furthest() {
    const going = [...this.#runners].filter(([lane]) => !hasEnded(lane));
    return Math.max(0, ...going.map(([, { run }]) => run.current.iteration));
  }

  /**
   * Gives the runs that are behind the goal equal time. One that overspends on a slow step sits out
   * until it has earned that time back, so it does not hold the others up.
   * @returns {Promise<boolean>} Whether any was behind.
   */
  async #round() {
    const goal = Math.floor(this.#goal);
    const behind = [...this.#runners].filter(([lane, { run }]) => !hasEnded(lane) && run.current.iteration < goal);
    for (const [lane, runner] of behind) {
      runner.credit = Math.min(0, runner.credit) + TURN_MILLISECONDS;
      if (runner.credit <= 0 || !state.playing) continue;
      const started = performance.now();
      await this.#advance(lane, runner.run, goal - runner.run.current.iteration, runner.credit);
      runner.credit -= performance.now() - started;
    }
    return behind.length > 0;
  }

  /**
   * @param {Lane} lane
   * @param {Run} run
   * @param {number} count
   * @param {number} [milliseconds]
   */
  async #advance(lane, run, count, milliseconds) {
    await run.step(Math.max(0, count), { milliseconds });
    await this.#record(lane, run);
  }

  /**
   * @param {Lane} lane
   * @param {Run} run
   */
  async #record(lane, run) {
    // The page must not show the last run's end with the standings from before it.
    const matters =
      this.#scene.standings && (run.status || [...this.#runners.values()].some((each) => each.run.verdict.success));
    const [result] = await Promise.all([run.status && run.result(), matters && this.#judge()]);
    lane.result = result;
    lane.trace = lane.result?.trace ?? run.trace;
    lane.current = run.current;
    lane.verdict = lane.result?.verdict ?? run.verdict;
    lane.goal = run.goal;
  }

  async #fetchSlices() {
    const scene = this.#scene;
    const settings = withDefaults(state.settings);
    const place = placeOf(scene, settings);
    const lane = shownLane(scene, settings);
    const run = lane && this.#runners.get(lane)?.run;
    const same = this.#truthPlace === JSON.stringify(place);
    const [truth, iterate = null] = await Promise.all([
      same ? scene.slices.truth : (keptAt(scene, place) ?? this.problem.slice(place)),
      run?.slice(place),
    ]);
    this.#truthPlace = JSON.stringify(place);
    // Between its rehearsal and its run, a lane keeps the picture of its start.
    scene.slices = { truth, iterate: !run && same && lane?.current ? scene.slices.iterate : iterate, place };
    update();
  }
}
