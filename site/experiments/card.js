// One experiment on the page: its controls, and its figures, which show either the live sweep or stored results.

import { asFiles, calls } from "../shared/sweeps/calls.js";
import { parseSweepLink, sweepLink } from "../shared/sweeps/link.js";
import { Runner } from "../shared/sweeps/runner.js";
import { button, el, fill, openDialog, segmented, whenChanged } from "../ui/dom.js";
import { copyText, download } from "../ui/download.js";
import { messageOf } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { caption, countRuns, linkWords, progressWords, storedWords } from "./captions.js";
import { dataPicker, tensorFor } from "./data.js";
import { editSweep } from "./editor.js";
import { FigureView } from "./figure.js";
import { figuresFor, narrowScreen } from "./models.js";
import { classroomSweep } from "./sections.js";
import { recallCard, recallSweep, rememberCard, rememberOpened, rememberSweep } from "./session.js";

/** @typedef {import("../shared/sweeps/types.js").ResultsFile} ResultsFile */
/** @typedef {import("../shared/sweeps/types.js").Summary} Summary */
/** @typedef {"stored" | "live"} Source */

const RUN_LABELS = { ready: "Run live", running: "Stop", stopped: "Resume", done: "Run again" };
/** While trials come in, each drawing is followed by a pause this many times as long as it took. */
const PAUSE_FACTOR = 8;
const [MIN_PAUSE_MS, MAX_PAUSE_MS] = [500, 5000];
const MAX_TEMPLATES = 8;

/**
 * A runner with the trials that this tab has already done.
 * @param {string} text
 */
async function openRunner(text) {
  const runner = await Runner.open(calls, text, tensorFor(text));
  const snapshot = recallSweep(runner.opened.header);
  if (snapshot) runner.restore(snapshot);
  return runner;
}

export class Card {
  /** @type {Source} */
  #source;
  /** @type {{ files: ResultsFile[], summary: Summary } | undefined} */
  #stored;
  /** @type {Runner | undefined} */
  #runner;
  /** @type {FigureView[]} */
  #figures = [];
  /** @type {"idle" | "busy" | "stale"} */
  #drawing = "idle";
  #figuresChanged = whenChanged();
  #labelChanged = whenChanged();
  #run = button("", () => this.#attempt(() => this.#toggle()), { class: "primary run" });
  #progress = el("progress", { "aria-label": "Trials done" });
  #status = el("span", { class: "hint status" });
  #announcement = el("span", { class: "visually-hidden", role: "status" });
  #fault = el("p", { class: "notice bad", role: "alert", hidden: true });
  #notice = el("p", { class: "notice", role: "status", hidden: true });
  #closeOpened = button("Close results", () => this.#attempt(() => this.#forgetOpened()), { class: "quiet" });
  #body = el("div");
  #caption = el("div", { class: "hint caption" });
  #section;
  #sources;

  /**
   * @param {import("./sections.js").Section} section
   * @param {HTMLElement[]} extraTools
   */
  constructor(section, ...extraTools) {
    this.#section = section;
    const recorded = section.recorded.length > 0;
    this.origin = recorded ? "recorded" : "opened";
    this.#source = recallCard(section.id)?.source ?? (recorded ? "stored" : "live");
    /** @type {[Source, string][]} */
    const choices = [
      ["stored", recorded ? "Recorded" : "Opened"],
      ["live", "Live"],
    ];
    this.#sources = segmented("Results to show", choices, (source) => this.#attempt(() => this.choose(source)));
    /** @type {(label: import("../ui/dom.js").Child[], title: string, action: () => Promise<unknown>) => HTMLElement} */
    const tool = (label, title, action) => button(label, () => this.#attempt(action), { class: "quiet", title });
    const save = async (/** @type {string} */ ending, /** @type {typeof calls.csv} */ encode) =>
      download(`${this.#fileName()}.${ending}`, await encode(this.#files()));
    const tools = [
      ...extraTools,
      this.#closeOpened,
      tool(["Edit"], "Change the sweep, and run it", () => this.#edit()),
      tool([icon("share"), "Link"], "Copy a link to this sweep", () => this.#share()),
      tool([icon("download"), "CSV"], "Save the plotted values", () => save("csv", calls.csv)),
      tool([icon("download"), "Trials"], "Save every run, as modewise sweep would", () => save("jsonl", calls.merge)),
    ];
    const bar = el(
      "div",
      { class: "row sweep-bar" },
      this.#run,
      this.#sources.node,
      el("div", { class: "sweep-progress" }, this.#progress, this.#status),
      el("div", { class: "sweep-tools" }, ...tools),
    );
    const notices = [this.#announcement, this.#fault, this.#notice];
    this.node = el("div", { class: "panel sweep" }, bar, ...notices, this.#body, this.#caption);
    this.#showControls();
    narrowScreen.addEventListener("change", () => this.#drawSoon());
    addEventListener("pagehide", () => this.#runner?.state === "running" && this.#rememberTrials());
  }

  get storedFiles() {
    return this.#stored?.files ?? [];
  }

  get storedRuns() {
    return this.#stored ? countRuns(this.#stored.summary) : 0;
  }

  /** @param {unknown} [error] Nothing clears the notices. */
  complain(error) {
    this.#fault.hidden = !error;
    fill(this.#fault, Boolean(error) && messageOf(error));
    if (!error) this.tell();
  }

  /** @param {import("../ui/dom.js").Child[]} content */
  tell(...content) {
    this.#notice.hidden = !content.some(Boolean);
    fill(this.#notice, ...content);
  }

  /** Brings back the live sweep that the card had before the page was left. */
  async recall() {
    const snapshot = recallSweep(recallCard(this.#section.id)?.header ?? "");
    if (!snapshot) return;
    const runner = new Runner(snapshot.opened, await calls.summarize(asFiles(snapshot.opened.header)));
    runner.restore(snapshot);
    if (!this.#runner) this.#adopt(runner);
  }

  /**
   * Takes stored results, and shows them unless the reader has turned to a live sweep meanwhile.
   * @param {ResultsFile[]} files
   */
  async store(files) {
    this.#stored = { files, summary: await calls.summarize(files) };
    await this.show(this.#source);
  }

  /** @param {Source} source */
  async show(source) {
    if (source === "live") await this.#liveRunner();
    this.#turnTo(source);
    await this.#draw();
  }

  /**
   * Shows what the reader asked for. The address stops naming a live sweep that this hides, or a reload would bring it back.
   * @param {Source} source
   */
  choose(source) {
    const { id } = this.#section;
    if (source === "stored" && parseSweepLink(location.hash)?.id === id) history.pushState(null, "", `#${id}`);
    return this.show(source);
  }

  /**
   * Runs a sweep in place of the live one. If it is refused, all stays as it was.
   * @param {string} text
   */
  async run(text) {
    if (await this.#open(text)) this.#startAndLink();
  }

  /**
   * Shows the sweep of a link. It runs unless this tab has finished or stopped it already.
   * @param {string} [text] By default the classroom sweep.
   */
  async follow(text) {
    const sweep = text ?? (await classroomSweep(this.#section));
    const isLive = JSON.stringify(this.#runner?.sweep) === sweep;
    const runner = isLive ? this.#runner : await this.#open(sweep);
    if (!runner) return;
    await this.show("live");
    if (runner.state === "ready" || runner.interrupted) this.#start();
  }

  /** @param {() => Promise<unknown>} action */
  #attempt(action) {
    this.complain();
    action().catch((error) => this.complain(error));
  }

  /**
   * Makes a sweep the live one, or asks for the data that it names.
   * @param {string} text
   */
  async #open(text) {
    try {
      return this.#adopt(await openRunner(text));
    } catch (error) {
      if (/** @type {import("../shared/sweeps/types.js").SweepError} */ (error).code !== "needs-data") throw error;
      this.#askForData(JSON.parse(text.trim()));
      return undefined;
    }
  }

  /** @param {import("../shared/sweeps/types.js").SweepFile} sweep */
  #askForData(sweep) {
    const run = (/** @type {string} */ data) => this.#attempt(() => this.run(JSON.stringify({ ...sweep, data })));
    const picker = dataPicker("Choose the file…", run, (error) => this.complain(error));
    this.tell(`To run, this sweep needs the tensor in “${sweep.data}”. `, picker);
  }

  async #liveRunner() {
    const runner = this.#runner ?? (await openRunner(await classroomSweep(this.#section)));
    return this.#runner ?? this.#adopt(runner);
  }

  /** @param {Runner} runner */
  #adopt(runner) {
    const current = this.#runner;
    if (current?.opened.header === runner.opened.header && !current.lacksData) return current;
    current?.stop();
    this.#runner = runner;
    runner.addEventListener("change", () => {
      if (runner.fault) this.complain(`${messageOf(runner.fault)} The finished trials are kept.`);
      if (runner.state !== "running") this.#rememberTrials();
      this.#showControls();
      if (this.#source === "live") this.#drawSoon();
    });
    return runner;
  }

  #start() {
    if (this.#runner?.lacksData) return this.#askForData(this.#runner.sweep);
    this.#turnTo("live");
    this.#runner?.start();
  }

  /** Each sweep that the reader starts gets an address, so that Back returns to it. */
  #startAndLink() {
    this.#start();
    const link = this.#runner && sweepLink(this.#section.id, this.#runner.sweep);
    if (link !== location.href) history.pushState(null, "", link);
  }

  /** The summary of the stored results, if they are on show. */
  get #shownStored() {
    return this.#source === "stored" ? this.#stored?.summary : undefined;
  }

  /** The sweep of the opened results if they are on show, and otherwise the live one. */
  async #sweepOnShow() {
    return (this.origin === "opened" && this.#shownStored?.sweep) || (await this.#liveRunner()).sweep;
  }

  /** @param {Source} source */
  #turnTo(source) {
    this.#source = source;
    rememberCard(this.#section.id, { source, header: this.#runner?.opened.header });
    this.#showControls();
  }

  #rememberTrials() {
    if (!this.#runner || rememberSweep(this.#runner.snapshot())) return;
    this.tell("This browser cannot keep these trials across a reload. Save them with Trials before you leave.");
  }

  async #forgetOpened() {
    this.#stored = undefined;
    rememberOpened();
    await this.show("live");
  }

  async #toggle() {
    if (this.#runner?.state === "running") return this.#runner.stop();
    const wasHidden = this.#source === "stored";
    const opened = this.origin === "opened" && this.#shownStored;
    const runner = await (opened ? this.#open(JSON.stringify(opened.sweep)) : this.#liveRunner());
    // Starting would throw away finished trials that the reader cannot see.
    if (wasHidden && runner?.state === "done") await this.show("live");
    else if (runner) this.#startAndLink();
  }

  async #edit() {
    /** @type {[string, import("../shared/sweeps/types.js").SweepFile][]} */
    const templates = [["the classroom sweep", JSON.parse(await classroomSweep(this.#section))]];
    const stored = this.#stored?.summary.headers.slice(-MAX_TEMPLATES) ?? [];
    templates.push(...new Map(stored.map(({ sweep }) => [`${sweep.title ?? "the sweep"} (${this.origin})`, sweep])));
    editSweep(await this.#sweepOnShow(), templates, (text) => this.run(text));
  }

  async #share() {
    const { id } = this.#section;
    const recorded = this.origin === "recorded" && this.#shownStored;
    const sweep = recorded ? undefined : await this.#sweepOnShow();
    const link = sweep ? sweepLink(id, sweep) : new URL(`#${id}`, location.href).href;
    const field = el("input", { type: "text", readonly: true, value: link, "aria-label": "Link" });
    const meaning = sweep ? linkWords(sweep, this.#shownStored) : "It opens the recorded results.";
    const copied = await copyText(link);
    openDialog("Link to this experiment", el("p", {}, `${copied ? "Copied" : "Copy this link"}. ${meaning}`), field);
    field.select();
  }

  #files() {
    return (this.#source === "live" ? this.#runner?.files() : this.#stored?.files) ?? [];
  }

  #fileName() {
    return `modewise-${this.#section.id}-${this.#source === "live" ? "live" : this.origin}`;
  }

  #showControls() {
    const runner = this.#runner;
    const state = runner?.state ?? "ready";
    const live = runner && (this.#source === "live" || state === "running");
    const stored = this.#stored ? storedWords(this.#stored.summary, this.origin) : "Loading…";
    fill(this.#status, live ? progressWords(runner) : stored);
    const label = live
      ? RUN_LABELS[state]
      : this.origin === "opened" && this.#stored
        ? "Run it here"
        : RUN_LABELS.ready;
    this.#labelChanged([state, label], () => {
      fill(this.#run, icon(state === "running" ? "pause" : "play"), label);
      fill(this.#announcement, runner && progressWords(runner));
    });
    this.#progress.hidden = !live || state === "ready" || state === "done";
    Object.assign(this.#progress, { max: runner?.total ?? 1, value: runner?.done ?? 0 });
    this.#sources.set(this.#source);
    this.#sources.node.hidden = this.origin === "opened" && !this.#stored;
    this.#closeOpened.hidden = this.origin !== "opened" || !this.#stored;
    this.node.dataset.state = state;
  }

  async #drawSoon() {
    if (this.#drawing !== "idle") {
      this.#drawing = "stale";
      return;
    }
    this.#drawing = "busy";
    const started = performance.now();
    if (this.#runner?.state === "running") this.#rememberTrials();
    await this.#draw().catch((error) => this.complain(error));
    setTimeout(
      () => {
        const stale = this.#drawing === "stale";
        this.#drawing = "idle";
        if (stale) this.#drawSoon();
      },
      Math.max(MIN_PAUSE_MS, Math.min(MAX_PAUSE_MS, PAUSE_FACTOR * (performance.now() - started))),
    );
  }

  async #draw() {
    const [source, runner] = [this.#source, this.#runner];
    const summary = source === "live" ? await calls.summarize(this.#files()) : this.#stored?.summary;
    if (!summary || source !== this.#source || (source === "live" && runner !== this.#runner)) return;
    const figures = figuresFor(summary, this.#section);
    this.#figuresChanged(figures, () => {
      for (const figure of this.#figures) figure.destroy();
      this.#figures = figures.map((figure) => new FigureView(figure));
      fill(this.#body, ...this.#figures.map(({ node }) => node));
    });
    const origin = source === "live" ? "live" : this.origin;
    for (const figure of this.#figures) figure.update(summary, origin);
    fill(this.#caption, ...caption(summary, (source === "live" && runner?.opened.notes) || []));
    Object.assign(this.node.dataset, { shown: origin, missing: summary.missing });
  }
}
