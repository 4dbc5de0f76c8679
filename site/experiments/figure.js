// One figure: a heading, and a plot with its legend for each panel.
import { playgroundLink } from "../shared/settings/link.js";
import { el, fill, whenChanged } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { Legend, Plot } from "../ui/plot.js";
import { badgeOf, curvesOf, isPlain } from "./curves.js";
import { oneForEachMethod, panelName, VIEWS } from "./models.js";

/** @import { Curve } from "./curves.js" */
/** @import { Figure, Panel, Summary } from "../shared/sweeps/types.js" */

/** More plots than this would choke the page; the CSV has them all. */
const MAX_PLOTS = 24;

/**
 * The playground's address for a trial that ended as most at that point did. The point's other plain methods race beside it.
 * @param {Panel} panel
 * @param {Summary} summary
 * @param {import("./models.js").Source} source
 */
function trialLink(panel, { data: file }, { series, point, run }) {
  const spec = { ...point.spec, seed: run?.seed ?? point.example };
  // The playground has no clock to end a run by.
  if (run?.status === "out-of-time") spec.maxIterations = run.iterations;
  const rivals = panel.series.filter(
    (other) =>
      isPlain(other) &&
      ["kind", "m", "p"].every((key) => Reflect.get(other, key) === Reflect.get(series, key)) &&
      other.points.some(({ x }) => x === point.x),
  );
  const hasOwnRule = spec.weights !== undefined || spec.stepScale !== undefined;
  const methods = isPlain(series) && !hasOwnRule ? rivals.map(({ method }) => method) : undefined;
  return playgroundLink(spec, { methods, label: series.label, ...(file ? { data: "file", file } : {}) });
}

/**
 * The curves under each name, which differ only in m or p.
 * @param {Curve[]} curves
 * @returns {[name: string, curves: Curve[]][]}
 */
function byName(curves) {
  return [...new Set(curves.map(({ name }) => name))].map((name) => [
    name,
    curves.filter((each) => each.name === name),
  ]);
}

/**
 * "20 trials each", or with the count of each method where they differ.
 * @param {Curve[]} curves
 */
function trialCounts(curves) {
  /** @type {Map<string, string[]>} */
  const byCount = new Map();
  for (const [label, group] of byName(curves)) {
    const counts = group.flatMap(({ series }) => series.points.map(({ runs }) => runs.length));
    const [least, most] = [Math.min(...counts), Math.max(...counts)];
    const words = least === most ? counted(most, "trial") : `${least} to ${most} trials`;
    byCount.set(words, [...(byCount.get(words) ?? []), label]);
  }
  if (byCount.size === 1) return `${[...byCount.keys()][0]} each`;
  return [...byCount].map(([words, labels]) => `${words}: ${labels.join(", ")}`).join(" · ");
}

/**
 * A key for every curve. Those of one name stand together, after it.
 * @param {Legend} legend
 * @param {Curve[]} curves
 * @param {"both" | "line"} mark
 */
function keysOf(legend, curves, mark) {
  return byName(curves).flatMap(([name, group]) => {
    const keys = group.map(({ series, variant, label, colour, dash, marker }) => {
      const [text, badge] = group.length > 1 ? [variant || "default"] : [label, badgeOf(series)];
      const key = legend.key({ key: label, label: text, badge, colour, dash, marker, mark });
      if (group.length > 1) key.setAttribute("aria-label", label);
      return key;
    });
    if (group.length === 1) return keys;
    const badge = group[0] && badgeOf(group[0].series);
    return el(
      "span",
      { class: "key-group" },
      el("span", {}, name),
      ...keys,
      badge && el("span", { class: "badge" }, badge),
    );
  });
}

class PanelView {
  /** @type {{ panel: Panel, summary: Summary } | undefined} */
  #shown;
  #name = el("h4");
  #legend = new Legend();
  #legendChanged = whenChanged();
  #counts = el("p", { class: "hint trial-counts" });
  #plot;
  #view;

  /** @param {Figure["view"]} view */
  constructor(view) {
    this.#view = view;
    this.#plot = new Plot({
      legend: view === "phase" || this.#legend,
      pickAction: "open a trial",
      onPick: ({ series, index }) => {
        const source = /** @type {import("./models.js").Drawn} */ (series).sources[index];
        if (!source || !this.#shown) return;
        // A new tab leaves a running sweep alone.
        window.open(trialLink(this.#shown.panel, this.#shown.summary, source), "_blank", "noopener");
      },
    });
    const head = el("div", { class: "panel-title" }, this.#name, this.#plot.tools);
    this.node = el("div", { class: "sweep-panel" }, head, this.#legend.node, this.#plot.node, this.#counts);
  }

  /**
   * @param {Panel} panel
   * @param {Summary} summary
   * @param {string} origin
   */
  update(panel, summary, origin) {
    this.#shown = { panel, summary };
    const view = this.#view;
    const curves = curvesOf(panel, view !== "time");
    const name = panelName(panel, summary) + (view === "phase" && curves[0] ? ` · ${curves[0].name}` : "");
    fill(this.#name, name);
    fill(this.#counts, curves.length > 0 ? trialCounts(curves) : "No trials yet");
    const listed = view === "phase" ? [] : curves;
    this.#legendChanged(
      listed.map(({ series: _, ...look }) => look),
      () => fill(this.#legend.node, ...keysOf(this.#legend, listed, view === "time" ? "line" : "both")),
    );
    const { name: measure, draw } = VIEWS[view];
    this.#plot.update({ ...draw(panel, curves, summary), title: `${measure}: ${name} (${origin})` });
  }

  destroy() {
    this.#plot.destroy();
    this.node.remove();
  }
}

export class FigureView {
  /** @type {PanelView[]} */
  #panels = [];
  #grid = el("div", { class: "sweep-panels" });
  #overflow = el("p", { class: "hint" });
  #view;

  /** @param {Figure} figure */
  constructor({ view, number }) {
    this.#view = view;
    const heading = el(
      "h3",
      {},
      number && el("span", { class: "figure-number" }, `Figure ${number} `),
      VIEWS[view].name,
    );
    const caption = el("figcaption", {}, heading);
    this.node = el("figure", { class: "sweep-figure", "data-view": view }, caption, this.#grid, this.#overflow);
  }

  /**
   * @param {Summary} summary
   * @param {string} origin Such as "recorded"; it goes into each plot's title, and so into its PNG.
   */
  update(summary, origin) {
    const all = this.#view === "phase" ? summary.panels.flatMap(oneForEachMethod) : summary.panels;
    const panels = all.slice(0, MAX_PLOTS);
    fill(
      this.#overflow,
      all.length > MAX_PLOTS && `The first ${MAX_PLOTS} of ${all.length} panels; the CSV has them all.`,
    );
    for (const spare of this.#panels.splice(panels.length)) spare.destroy();
    panels.forEach((panel, i) => {
      if (!this.#panels[i]) {
        this.#panels[i] = new PanelView(this.#view);
        this.#grid.append(this.#panels[i].node);
      }
      this.#panels[i].update(panel, summary, origin);
    });
  }

  destroy() {
    for (const panel of this.#panels) panel.destroy();
    this.node.remove();
  }
}
