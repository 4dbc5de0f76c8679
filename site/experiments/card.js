// One experiment on the page: its controls, and its figures, which show either the live sweep or stored results.
import { button, el, fill, openDialog, segmented, whenChanged } from "../ui/dom.js";
import { copyText, download } from "../ui/download.js";
import { messageOf } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { caption, progressWords, storedWords } from "./captions.js";
import { classroomSweep } from "./catalogue.js";
import { asCSV, merged, summarize } from "./desk.js";
import { editSweep } from "./editor.js";
import { FigureView } from "./figure.js";
import { sweepLink } from "./link.js";
import { figuresFor } from "./models.js";
import { Runner } from "./runner.js";

/** @typedef {import("./types.js").ResultsFile} ResultsFile */
/** @typedef {import("./types.js").Summary} Summary */
/** @typedef {"stored" | "live"} Source */

const RUN_LABELS = { ready: "Run live", running: "Stop", stopped: "Resume", done: "Run again" };
/** While trials come in, summing up and drawing take at most one part in this many of the time. */
const REST_FACTOR = 8;
const MIN_REST_MS = 500;
const MAX_TEMPLATES = 8;

export class Card {
  /** @type {Source} */
  #source;
  /** @type {{ files: ResultsFile[], summary: Summary } | undefined} */
  #stored;
  /** @type {Promise<Runner> | undefined} */
  #classroom;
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
  #body = el("div");
  #caption = el("div", { class: "hint caption" });
  #experiment;
  #sources;

  /**
   * @param {import("./catalogue.js").Experiment} experiment
   * @param {HTMLElement[]} extraTools
   */
  constructor(experiment, ...extraTools) {
    this.#experiment = experiment;
    const recorded = experiment.recorded.length > 0;
    this.origin = recorded ? "recorded" : "opened";
    this.#source = recorded ? "stored" : "live";
    /** @type {[Source, string][]} */
    const choices = [
      ["stored", recorded ? "Recorded" : "Opened"],
      ["live", "Live"],
    ];
    this.#sources = segmented("Results to show", choices, (source) => this.#attempt(() => this.show(source)));
    /** @type {(label: import("../ui/dom.js").Child[], title: string, action: () => Promise<unknown>) => HTMLElement} */
    const tool = (label, title, action) => button(label, () => this.#attempt(action), { class: "quiet", title });
    const save = async (/** @type {string} */ ending, /** @type {typeof asCSV} */ encode) =>
      download(`${this.#fileName()}.${ending}`, await encode(this.#files()));
    const tools = [
      ...extraTools,
      tool(["Edit"], "Change the sweep, and run it", () => this.#edit()),
      tool([icon("share"), "Link"], "Copy a link to this sweep", () => this.#share()),
      tool([icon("download"), "CSV"], "Save the plotted values", () => save("csv", asCSV)),
      tool([icon("download"), "Trials"], "Save every run, as modewise sweep would", () => save("jsonl", merged)),
    ];
    const bar = el(
      "div",
      { class: "row sweep-bar" },
      this.#run,
      this.#sources.node,
      el("div", { class: "sweep-progress" }, this.#progress, this.#status),
      el("div", { class: "sweep-tools" }, ...tools),
    );
    this.node = el("div", { class: "panel sweep" }, bar, this.#announcement, this.#fault, this.#body, this.#caption);
    this.#showControls();
  }

  /** @param {unknown} [error] Nothing clears the notice. */
  complain(error) {
    this.#fault.hidden = !error;
    fill(this.#fault, Boolean(error) && messageOf(error));
  }

  /**
   * Takes stored results, and shows them unless the reader has turned to a live sweep meanwhile.
   * @param {ResultsFile[]} files
   */
  async store(files) {
    this.#stored = { files, summary: await summarize(files) };
    await this.show(this.#source);
    return this.#stored.summary;
  }

  /** @param {Source} source */
  async show(source) {
    if (source === "live") await this.#liveRunner();
    this.#source = source;
    this.#showControls();
    await this.#draw();
  }

  /**
   * Runs a sweep in place of the live one. If it is refused, all stays as it was.
   * @param {string} [sweep] By default the classroom sweep.
   */
  async run(sweep) {
    const runner = await Runner.open(sweep ?? (await classroomSweep(this.#experiment)));
    this.#adopt(runner);
    this.#source = "live";
    runner.start();
  }

  /** @param {() => Promise<unknown>} action */
  #attempt(action) {
    this.complain();
    action().catch((error) => this.complain(error));
  }

  #classroomRunner() {
    this.#classroom ??= classroomSweep(this.#experiment).then(Runner.open);
    // A failure may be the network's, and is worth another try.
    this.#classroom.catch(() => (this.#classroom = undefined));
    return this.#classroom;
  }

  async #liveRunner() {
    const runner = this.#runner ?? (await this.#classroomRunner());
    return this.#runner ?? this.#adopt(runner);
  }

  /** @param {Runner} runner */
  #adopt(runner) {
    this.#runner?.stop();
    this.#runner = runner;
    runner.addEventListener("change", () => {
      if (runner.fault) this.complain(`${runner.fault} The finished trials are kept.`);
      this.#showControls();
      if (this.#source === "live") this.#drawSoon();
    });
    return runner;
  }

  async #toggle() {
    const runner = await this.#liveRunner();
    if (runner.state === "running") return runner.stop();
    this.#source = "live";
    runner.start();
  }

  async #edit() {
    /** @type {[string, import("./types.js").SweepFile][]} */
    const templates = [["the classroom sweep", (await this.#classroomRunner()).sweep]];
    const stored = this.#stored?.summary.headers.slice(-MAX_TEMPLATES) ?? [];
    templates.push(...new Map(stored.map(({ sweep }) => [`${sweep.title ?? "the sweep"} (${this.origin})`, sweep])));
    editSweep((await this.#liveRunner()).sweep, templates, async (text) => {
      await this.run(text);
      if (this.#runner) history.pushState(null, "", sweepLink(this.#experiment.id, this.#runner.sweep));
    });
  }

  async #share() {
    const { id } = this.#experiment;
    const stored = this.#source === "stored" && this.#stored;
    const recorded = stored && this.origin === "recorded";
    const sweep = stored ? stored.summary.sweep : (await this.#liveRunner()).sweep;
    const link = recorded ? new URL(`#${id}`, location.href).href : sweepLink(id, sweep);
    const field = el("input", { type: "text", readonly: true, value: link, "aria-label": "Link" });
    const meaning = recorded ? "It opens the recorded results." : "It holds the whole sweep, and runs the same trials.";
    const copied = await copyText(link);
    openDialog("Link to this experiment", el("p", {}, `${copied ? "Copied" : "Copy this link"}. ${meaning}`), field);
    field.select();
  }

  #files() {
    return (this.#source === "live" ? this.#runner?.files() : this.#stored?.files) ?? [];
  }

  #fileName() {
    return `modewise-${this.#experiment.id}-${this.#source === "live" ? "live" : this.origin}`;
  }

  #showControls() {
    const runner = this.#runner;
    const state = runner?.state ?? "ready";
    const live = runner && (this.#source === "live" || state === "running");
    const stored = this.#stored ? storedWords(this.#stored.summary, this.origin) : "Loading…";
    fill(this.#status, live ? progressWords(runner) : stored);
    this.#labelChanged(state, () => {
      fill(this.#run, icon(state === "running" ? "pause" : "play"), RUN_LABELS[state]);
      fill(this.#announcement, runner && progressWords(runner));
    });
    this.#progress.hidden = !live || state === "ready" || state === "done";
    Object.assign(this.#progress, { max: runner?.total ?? 1, value: runner?.done ?? 0 });
    this.#sources.set(this.#source);
    this.#sources.node.hidden = this.origin === "opened" && !this.#stored;
    this.node.dataset.state = state;
  }

  async #drawSoon() {
    if (this.#drawing !== "idle") {
      this.#drawing = "stale";
      return;
    }
    this.#drawing = "busy";
    const started = performance.now();
    await this.#draw().catch((error) => this.complain(error));
    setTimeout(
      () => {
        const stale = this.#drawing === "stale";
        this.#drawing = "idle";
        if (stale) this.#drawSoon();
      },
      Math.max(MIN_REST_MS, Math.min(5000, REST_FACTOR * (performance.now() - started))),
    );
  }

  async #draw() {
    const [source, runner] = [this.#source, this.#runner];
    const summary = source === "live" ? await summarize(this.#files()) : this.#stored?.summary;
    if (!summary || source !== this.#source || (source === "live" && runner !== this.#runner)) return;
    // An edit may have turned a race against time into a grid, or the reverse.
    const own = this.#experiment.figures;
    const suits = own.length > 0 && (own[0]?.view === "time") === summary.curveSeconds > 0;
    const figures = suits ? own : figuresFor(summary);
    this.#figuresChanged(figures, () => {
      for (const figure of this.#figures) figure.destroy();
      this.#figures = figures.map((figure) => new FigureView(figure));
      fill(this.#body, ...this.#figures.map(({ node }) => node));
    });
    const origin = source === "live" ? "live" : this.origin;
    for (const figure of this.#figures) figure.update(summary, origin);
    fill(this.#caption, ...caption(summary));
    Object.assign(this.node.dataset, { shown: origin, pending: summary.pending.length });
  }
}
