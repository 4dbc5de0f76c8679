// Runs a sweep on a pool of workers. Finished trials live here, on the page, so no worker's death can lose one.
import { defaultBudget, startEngine } from "../api/engine.js";
import { messageOf } from "../ui/format.js";
import { checkSweep, hasCrashed, summarize } from "./desk.js";

/** What a worker takes before it has drawn anything. */
const WORKER_BYTES = 48e6;
/** A trial that ends this many workers is taken to be the cause. */
const MAX_DEATHS = 3;

/**
 * One stretch of running, from a start to a stop.
 * @typedef {{ engines: Set<import("../api/engine.js").Engine>, startedAt: number, doneBefore: number }} Stint
 */

/** @type {Runner | undefined} The memory budget is the page's, so one sweep runs at a time. */
let latest;

/** Fires "change" whenever its progress or state does. */
export class Runner extends EventTarget {
  /** @type {"ready" | "running" | "stopped" | "done"} */
  state = "ready";
  /** Why it stopped, unless the reader asked. */
  fault = "";
  workers = 0;
  replacedWorkers = 0;
  /** The seconds of the stints that have ended. */
  seconds = 0;
  /** @type {Map<number, string>} Each finished trial's lines. */
  #lines = new Map();
  /** @type {Stint | undefined} */
  #stint;
  #opened;
  #plan;

  /**
   * Rejects if the sweep cannot be run.
   * @param {string} sweep
   */
  static async open(sweep) {
    const opened = await checkSweep(sweep);
    return new Runner(opened, await summarize(asFiles(opened.header)));
  }

  /**
   * @param {{ header: string, memoryBytes: number }} opened
   * @param {import("./types.js").Summary} plan
   */
  constructor(opened, plan) {
    super();
    this.#opened = opened;
    this.#plan = plan;
  }

  get sweep() {
    return this.#plan.sweep;
  }

  get total() {
    return this.#plan.trials;
  }

  get done() {
    return this.#lines.size;
  }

  get secondsLeft() {
    const stint = this.#stint;
    const done = this.done - (stint?.doneBefore ?? 0);
    if (!stint || done < 2 * this.workers) return undefined;
    return ((performance.now() - stint.startedAt) / 1000 / done) * (this.total - this.done);
  }

  /** The results so far, as the command would have written them. */
  files() {
    const inOrder = [...this.#lines].sort(([a], [b]) => a - b).map(([, lines]) => lines);
    return asFiles(this.#opened.header + inOrder.join(""));
  }

  /** Starts or resumes. A sweep that has ended starts afresh. */
  start() {
    latest?.stop();
    latest = this;
    if (this.state === "done") [this.#lines, this.seconds, this.replacedWorkers] = [new Map(), 0, 0];
    const queue = this.#plan.pending.filter((trial) => !this.#lines.has(trial)).reverse();
    const room = Math.floor(defaultBudget() / (this.#opened.memoryBytes + WORKER_BYTES));
    // Runs that are timed must not compete with one another.
    const cores = this.#plan.curveSeconds > 0 ? 1 : navigator.hardwareConcurrency || 2;
    this.workers = Math.max(1, Math.min(cores, room, queue.length));
    const stint = { engines: new Set(), startedAt: performance.now(), doneBefore: this.done };
    this.#stint = stint;
    [this.state, this.fault] = ["running", ""];
    for (let i = 0; i < this.workers; i++) {
      this.#work(stint, queue).catch((error) => this.#stint === stint && this.stop(messageOf(error)));
    }
    this.#changed();
  }

  /** Ends the workers at once. The trials that they had in hand run again on resuming. */
  stop(fault = "") {
    const stint = this.#stint;
    if (!stint) return;
    this.#stint = undefined;
    for (const engine of stint.engines) engine.close();
    this.seconds += (performance.now() - stint.startedAt) / 1000;
    [this.state, this.fault] = [this.done === this.total ? "done" : "stopped", fault];
    this.#changed();
  }

  /**
   * Takes trials from the queue, on one worker after another if they die.
   * @param {Stint} stint
   * @param {number[]} queue
   */
  async #work(stint, queue) {
    let trial = queue.pop();
    let deaths = 0;
    while (trial !== undefined && this.#stint === stint) {
      let engine;
      try {
        engine = await startEngine({ full: true });
        if (this.#stint !== stint) return;
        stint.engines.add(engine);
        await engine.call("sweep.open", JSON.stringify(this.sweep));
        for (; trial !== undefined; trial = queue.pop()) {
          this.#lines.set(trial, await engine.call("sweep.run", trial));
          deaths = 0;
          if (this.done === this.total) this.stop();
          else this.#changed();
        }
      } catch (error) {
        if (!hasCrashed(error) || ++deaths === MAX_DEATHS) throw error;
        this.replacedWorkers++;
      } finally {
        engine?.close();
      }
    }
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}

/** @param {string} text */
function asFiles(text) {
  return [{ name: "results.jsonl", content: new TextEncoder().encode(text) }];
}
