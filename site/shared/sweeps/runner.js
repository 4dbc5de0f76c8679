// Runs a sweep on a pool of workers. Finished trials live here, on the page, so no worker's death can lose one.
import { defaultBudget } from "../../api/engine.js";
import { keepWorker } from "../../api/restart.js";
import { asFiles } from "./calls.js";

/** @import { Tensor } from "../../modewise.js" */
/** @import { OpenedSweep, Snapshot, Summary, SweepRequest } from "./types.js" */
/** @typedef {ReturnType<typeof import("./calls.js").sweepCalls>} Calls */

/** What a worker takes before it has drawn anything. */
const WORKER_BYTES = 48e6;
/** A trial that ends this many workers is taken to be the cause. */
const MAX_DEATHS = 3;

/** @type {Runner | undefined} The memory budget is the page's, so one sweep runs at a time. */
let latest;

/**
 * @param {string} text
 * @param {Tensor & { picture?: boolean }} [data]
 * @returns {SweepRequest}
 */
function requestOf(text, data) {
  return data ? { text, tensor: { shape: data.shape, data: data.data }, picture: data.picture } : { text };
}

/** Fires "change" whenever its progress or state does. */
export class Runner extends EventTarget {
  /** @type {"ready" | "running" | "stopped" | "done"} */
  state = "ready";
  /** Whether it was running when the page was left. */
  interrupted = false;
  /** @type {unknown} Why it stopped, unless the reader asked. */
  fault;
  workers = 0;
  replacedWorkers = 0;
  /** The time that it ran before its last start. */
  seconds = 0;
  /** @type {Map<number, string>} Each finished trial's lines. */
  #lines = new Map();
  /** @type {{ workers: ReturnType<typeof keepWorker>[], startedAt: number, doneBefore: number } | undefined} */
  #pool;
  #plan;
  #data;

  /**
   * Rejects if the sweep cannot be run.
   * @param {Calls} calls
   * @param {string} text
   * @param {Tensor} [data]
   */
  static async open(calls, text, data) {
    const opened = await calls.check(requestOf(text, data));
    return new Runner(opened, await calls.summarize(asFiles(opened.header)), data);
  }

  /**
   * @param {OpenedSweep} opened
   * @param {Summary} plan
   * @param {Tensor} [data]
   */
  constructor(opened, plan, data) {
    super();
    this.opened = opened;
    this.#plan = plan;
    this.#data = data;
  }

  get sweep() {
    return this.#plan.sweep;
  }

  get lacksData() {
    return Boolean(this.#plan.data) && !this.#data;
  }

  get total() {
    return this.#plan.trials;
  }

  get done() {
    return this.#lines.size;
  }

  get #secondsRunning() {
    return this.#pool ? (performance.now() - this.#pool.startedAt) / 1000 : 0;
  }

  get secondsLeft() {
    const done = this.done - (this.#pool?.doneBefore ?? 0);
    if (!this.#pool || done < 2 * this.workers) return undefined;
    return (this.#secondsRunning / done) * (this.total - this.done);
  }

  /** The results so far, as the command would have written them. */
  files() {
    const inOrder = [...this.#lines].sort(([a], [b]) => a - b).map(([, lines]) => lines);
    return asFiles(this.opened.header + inOrder.join(""));
  }

  /** @returns {Snapshot} */
  snapshot() {
    const running = this.interrupted || this.state === "running";
    return { opened: this.opened, lines: [...this.#lines], seconds: this.seconds + this.#secondsRunning, running };
  }

  /** @param {Snapshot} snapshot Of the same sweep. */
  restore({ lines, seconds, running }) {
    [this.#lines, this.seconds, this.interrupted] = [new Map(lines), seconds, running];
    if (this.done > 0) this.state = this.done === this.total ? "done" : "stopped";
  }

  /** Starts or resumes. A sweep that has ended starts afresh. */
  start() {
    latest?.stop();
    latest = this;
    if (this.state === "done") [this.#lines, this.seconds, this.replacedWorkers] = [new Map(), 0, 0];
    const room = Math.floor(defaultBudget() / (this.opened.memoryBytes + WORKER_BYTES));
    // Runs that are timed must not compete with one another.
    const cores = this.#plan.curveSeconds > 0 ? 1 : navigator.hardwareConcurrency || 2;
    this.workers = Math.max(1, Math.min(cores, room, this.total - this.done));
    const request = requestOf(JSON.stringify(this.sweep), this.#data);
    const workers = Array.from({ length: this.workers }, () =>
      keepWorker({
        prepare: (engine) => engine.call("sweep.open", request),
        attempts: MAX_DEATHS,
        onRestart: () => this.replacedWorkers++,
      }),
    );
    const pool = { workers, startedAt: performance.now(), doneBefore: this.done };
    this.#pool = pool;
    [this.state, this.fault, this.interrupted] = ["running", undefined, false];
    const pending = this.#pending();
    for (const worker of workers) this.#work(worker, pending).catch((error) => this.#pool === pool && this.stop(error));
    this.#changed();
  }

  /**
   * Ends the workers at once. The trials that they had in hand run again on resuming.
   * @param {unknown} [fault]
   */
  stop(fault) {
    if (!this.#pool) return;
    for (const worker of this.#pool.workers) worker.close();
    this.seconds += this.#secondsRunning;
    this.#pool = undefined;
    [this.state, this.fault] = [this.done === this.total ? "done" : "stopped", fault];
    this.#changed();
  }

  *#pending() {
    for (let trial = 0; trial < this.total; trial++) if (!this.#lines.has(trial)) yield trial;
  }

  /**
   * @param {ReturnType<typeof keepWorker>} worker
   * @param {Iterable<number>} pending Shared among the workers.
   */
  async #work(worker, pending) {
    for (const trial of pending) {
      this.#lines.set(trial, await worker.call("sweep.run", trial));
      if (this.done === this.total) this.stop();
      else this.#changed();
    }
    worker.close();
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}
