import { playgroundLink } from "../shared/settings/link.js";
import { button, byId, el, fill } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";
import { icon } from "../ui/icons.js";

/** Thrown by `pace` into a task whose settings have changed. */
const SUPERSEDED = Symbol("superseded");
/** A figure that only peeps over the edge of the window does not count as in view. */
const MARGIN = "-80px 0px";
/** A number and its unit, which stay on one line. */
const UNIT = /(\d) ([kMGT]B)/g;

/**
 * A <figure> of the page, and the task that computes it. The task starts, and gets past `pace`, only while
 * the figure is in view. Changes that come while it is busy are merged into one more run.
 */
export class LiveFigure {
  /** Pauses, resumes or replays a task that takes its time. */
  transport = button("", () => this.#press(), { class: "transport" });
  #verdict = el("p", { class: "verdict", role: "status" });
  #fault = el("p", { class: "notice bad", role: "alert", hidden: true });
  #link = el("a", {}, "Open it in the playground");
  #inView = false;
  #paused = false;
  #busy = false;
  #stale = false;
  #wake = () => {};
  #node;
  #task;

  /**
   * @param {string} id
   * @param {() => Promise<void>} task
   */
  constructor(id, task) {
    this.#node = byId(id);
    this.#task = task;
  }

  /**
   * Puts the figure's parts above its caption, and starts it.
   * @param {Node[]} parts
   */
  mount(...parts) {
    this.#node.prepend(...parts, this.#verdict, this.#fault);
    const watch = (/** @type {IntersectionObserverEntry[]} */ entries) => {
      this.#inView = Boolean(entries.at(-1)?.isIntersecting);
      this.#wake();
    };
    new IntersectionObserver(watch, { rootMargin: MARGIN }).observe(this.#node);
    document.addEventListener("visibilitychange", () => this.#wake());
    this.restart();
  }

  /** @param {Parameters<typeof playgroundLink>} run What the playground should show. */
  link(...run) {
    this.#link.href = playgroundLink(...run);
    if (!this.#link.isConnected) this.#node.querySelector("figcaption")?.append(" ", this.#link, ".");
  }

  /** @param {import("../ui/dom.js").Child[]} words What the result comes to. */
  say(...words) {
    fill(this.#verdict, ...words.map((word) => (typeof word === "string" ? word.replace(UNIT, "$1\u00a0$2") : word)));
  }

  /** Runs the task afresh. With `paused`, it stops at its first `pace`. */
  restart({ paused = false } = {}) {
    this.#paused = paused;
    this.#stale = true;
    this.#wake();
    if (!this.#busy) this.#work();
    this.#showState();
  }

  /**
   * A task awaits this between its steps. It ends the task if the figure has been restarted.
   * @param {number} milliseconds
   */
  async pace(milliseconds) {
    let due = milliseconds <= 0;
    const timer = setTimeout(() => {
      due = true;
      this.#wake();
    }, milliseconds);
    await this.#until(() => this.#stale || (due && this.#seen && !this.#paused));
    clearTimeout(timer);
    if (this.#stale) throw SUPERSEDED;
  }

  get #seen() {
    return this.#inView && !document.hidden;
  }

  /** @param {() => boolean} condition */
  async #until(condition) {
    while (!condition()) {
      await new Promise((resolve) => {
        this.#wake = () => resolve(undefined);
      });
    }
  }

  async #work() {
    this.#busy = true;
    while (this.#stale) {
      await this.#until(() => this.#seen);
      this.#stale = false;
      this.#fault.hidden = true;
      await this.#task().catch((error) => error === SUPERSEDED || this.#fail(error));
    }
    this.#busy = false;
    this.#showState();
  }

  /** @param {unknown} error */
  #fail(error) {
    const again = button("Try again", () => this.restart(), { class: "small" });
    fill(this.#fault, `This figure could not be computed. ${messageOf(error)} `, again);
    this.#fault.hidden = false;
  }

  #press() {
    if (!this.#busy) return this.restart();
    this.#paused = !this.#paused;
    this.#wake();
    this.#showState();
  }

  #showState() {
    const state = !this.#busy ? "done" : this.#paused ? "paused" : "running";
    const faces = /** @type {const} */ ({
      done: ["reset", "Replay"],
      paused: ["play", "Play"],
      running: ["pause", "Pause"],
    });
    fill(this.transport, icon(faces[state][0]), faces[state][1]);
    this.#node.dataset.state = state;
  }
}
