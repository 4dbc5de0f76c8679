// One figure: a heading, a legend, and a plot for each panel.
import { playgroundLink } from "../playground/link.js";
import { el, fill, whenChanged } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { METHODS } from "../ui/methods.js";
import { Plot, swatch } from "../ui/plot.js";
import { markerOf, panelName, styleOf, VIEWS } from "./models.js";

/** @typedef {import("./types.js").Panel} Panel */
/** @typedef {import("./types.js").Summary} Summary */

/** More plots than this would choke the page; the CSV has them all. */
const MAX_PLOTS = 24;

/**
 * Opens a trial that ended as most at that point did. A new tab leaves a running sweep alone.
 * @param {Panel} panel
 * @param {import("./models.js").Source} source
 */
function openTrial(panel, { series, point, run }) {
  const typical = run ?? point.runs.find(({ recovered }) => recovered === 2 * point.recovered >= point.runs.length);
  const methods = panel.series
    .filter(({ kind, m, points }) => kind === series.kind && m === series.m && points.some(({ p }) => p === point.p))
    .map(({ method }) => method);
  window.open(playgroundLink({ ...point.spec, seed: typical?.seed }, { methods }), "_blank", "noopener");
}

/**
 * "20 trials each", or with the count of each method where they differ.
 * @param {Panel} panel
 */
function trialCounts(panel) {
  /** @type {Map<string, number[]>} */
  const byLabel = new Map();
  for (const series of panel.series) {
    const { label } = styleOf(series);
    byLabel.set(label, [...(byLabel.get(label) ?? []), ...series.points.map(({ runs }) => runs.length)]);
  }
  /** @type {Map<string, string[]>} */
  const byCount = new Map();
  for (const [label, counts] of byLabel) {
    const [least, most] = [Math.min(...counts), Math.max(...counts)];
    const words = least === most ? counted(most, "trial") : `${least} to ${most} trials`;
    byCount.set(words, [...(byCount.get(words) ?? []), label]);
  }
  if (byCount.size === 1) return `${[...byCount.keys()][0]} each`;
  return [...byCount].map(([words, labels]) => `${words}: ${labels.join(", ")}`).join(" · ");
}

class PanelView {
  /** @type {Panel | undefined} */
  #panel;
  #name = el("h4");
  #keys = el("span", { class: "plot-legend" });
  #counts = el("p", { class: "hint trial-counts" });
  #plot;
  #view;

  /** @param {import("./types.js").Figure["view"]} view */
  constructor(view) {
    this.#view = view;
    this.#plot = new Plot({
      legend: view === "phase",
      pickHint: "Click or press Enter to open a trial",
      onPick: ({ series, index }) => {
        const source = /** @type {import("./models.js").Drawn} */ (series).sources[index];
        if (source && this.#panel) openTrial(this.#panel, source);
      },
    });
    const head = el("div", { class: "panel-title" }, this.#name, this.#keys, this.#plot.tools);
    this.node = el("div", { class: "sweep-panel" }, head, this.#plot.node, this.#counts);
  }

  /**
   * @param {Panel} panel
   * @param {Summary} summary
   * @param {string} origin
   */
  update(panel, summary, origin) {
    this.#panel = panel;
    const [first] = panel.series;
    const name = panelName(panel) + (this.#view === "phase" && first ? ` · ${styleOf(first).label}` : "");
    const marked = this.#view !== "phase" && this.#view !== "time" && panel.m.length > 1 ? panel.m : [];
    const key = (/** @type {number} */ m) =>
      el("span", { class: "key" }, swatch({ colour: "--muted", mark: "points", marker: markerOf(panel, m) }), `m ${m}`);
    fill(this.#name, name);
    fill(this.#keys, ...marked.map(key));
    fill(this.#counts, first ? trialCounts(panel) : "No trials yet");
    const { name: measure, draw } = VIEWS[this.#view];
    this.#plot.update({ ...draw(panel, summary), title: `${measure}: ${name} (${origin})` });
  }

  destroy() {
    this.#plot.destroy();
    this.node.remove();
  }
}

/**
 * A map shows one method, so a panel becomes one for each.
 * @param {Panel} panel
 * @returns {Panel[]}
 */
function oneForEachMethod(panel) {
  const modewise = panel.series.filter(({ m }) => m !== undefined);
  const methods = [...new Set(modewise.map(({ method }) => method))];
  if (methods.length === 0) return [{ ...panel, series: [] }];
  return methods.map((chosen) => ({ ...panel, series: modewise.filter(({ method }) => method === chosen) }));
}

export class FigureView {
  /** @type {PanelView[]} */
  #panels = [];
  #grid = el("div", { class: "sweep-panels" });
  #legend = el("div", { class: "plot-legend" });
  #overflow = el("p", { class: "hint" });
  #legendChanged = whenChanged();
  #view;

  /** @param {import("./types.js").Figure} figure */
  constructor({ view, number }) {
    this.#view = view;
    const heading = el(
      "h3",
      {},
      number && el("span", { class: "figure-number" }, `Figure ${number} `),
      VIEWS[view].name,
    );
    const caption = el("figcaption", {}, heading, this.#legend);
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
    if (this.#view !== "phase") this.#showLegend(panels.flatMap(({ series }) => series));
  }

  /** @param {import("./types.js").Series[]} series */
  #showLegend(series) {
    const byLabel = new Map(series.map((each) => [styleOf(each).label, each]));
    const key = (/** @type {import("./types.js").Series} */ each) => {
      const style = styleOf(each);
      const badge = METHODS[each.method].beyondPaper && el("span", { class: "badge" }, "beyond the paper");
      return el("span", { class: "key" }, swatch(style), style.label, badge);
    };
    this.#legendChanged([...byLabel.keys()], () => fill(this.#legend, ...[...byLabel.values()].map(key)));
  }

  destroy() {
    for (const panel of this.#panels) panel.destroy();
    this.node.remove();
  }
}
