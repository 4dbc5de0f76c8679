// Gives each series of a panel a name and a look that no other has.
import { KINDS, METHODS } from "../api/catalogue.js";
import { methodStyle, ownStyle } from "../ui/methods.js";

/** @import { Panel, Series } from "../shared/sweeps/types.js" */

/**
 * @typedef {object} Curve
 * @property {Series} series
 * @property {string} name Shared by the curves that differ only in m or p.
 * @property {string} variant Such as "m 40", where the panel has several.
 * @property {string} label Both.
 * @property {string} colour
 * @property {number[]} dash
 * @property {"triangle" | "square" | "circle" | "diamond" | "cross"} marker
 */

export const MARKERS = /** @type {const} */ (["triangle", "square", "circle", "diamond"]);
/** Spare looks begin with the playground's for rules of one's own. */
const OWN_LOOKS = 4;
/** Those least like the methods' own colours come first. */
const SPARE_COLOURS = [1, 5, 4, 6, 2, 3, 7].map((n) => `--series-${n}`);

/** @param {Series} series */
export function isPlain({ label, solver }) {
  return !label && !solver;
}

/**
 * What a series runs, apart from its m and p.
 * @param {Series} series
 */
export function lineOf({ kind, method, label, solver }) {
  return JSON.stringify([kind, method, label, solver]);
}

/** @param {Series} series */
function describe({ kind, method, solver = {} }) {
  const other = kind !== "two-stage" && kind !== "vectorized" && KINDS[kind]?.label.toLowerCase();
  const keys = Object.entries(solver).map(([key, value]) => `${key} ${value}`);
  return [methodStyle(method, kind).label, other, ...keys].filter(Boolean).join(", ");
}

/**
 * A series' own label, with as much beside it as tells it from the rest.
 * @param {Series} series
 * @param {Series[]} all
 */
function nameOf(series, all) {
  const { label } = series;
  if (!label) return describe(series);
  const shared = all.some((other) => (other.label || describe(other)) === label && lineOf(other) !== lineOf(series));
  return shared ? `${label} (${describe(series)})` : label;
}

/**
 * A method keeps the colour and dash that it has on every page, and the marker tells m and p. Where that
 * would make two curves alike, or a series has a label or keys of its own, it takes a spare look.
 * @param {Panel} panel
 * @param {boolean} [marked] False where curves are drawn without markers.
 * @returns {Curve[]}
 */
export function curvesOf(panel, marked = true) {
  const variantOf = (/** @type {Series} */ { m, p }) =>
    [m && panel.m.length > 1 && `m ${m}`, p && panel.p.length > 1 && `p ${p}`].filter(Boolean).join(", ");
  const planned = panel.p.length > 1 ? [] : panel.m.map((m) => `m ${m}`);
  const variants = [...new Set([...planned, ...panel.series.map(variantOf)])].filter(Boolean);
  /** @type {Map<string, { colour: string, dash: number[] }>} */
  const strokes = new Map();
  let spares = 0;
  const strokeOf = (/** @type {Series} */ series, /** @type {number} */ round) => {
    const key = `${round} ${lineOf(series)}`;
    const own = methodStyle(series.method, series.kind);
    const taken = [...strokes.values()].some(({ colour }) => colour === own.colour);
    if (!strokes.has(key)) strokes.set(key, taken || !isPlain(series) ? spareStroke(spares++) : own);
    return strokes.get(key) ?? own;
  };
  return panel.series.map((series) => {
    const [name, variant] = [nameOf(series, panel.series), variantOf(series)];
    const place = variants.indexOf(variant);
    const { colour, dash } = strokeOf(series, marked ? Math.floor(Math.max(0, place) / MARKERS.length) : place);
    const lone = series.kind === "vectorized" || panel.m.length > 1 ? "cross" : "circle";
    const marker = place < 0 ? lone : (MARKERS[place % MARKERS.length] ?? lone);
    return { series, name, variant, label: variant ? `${name}, ${variant}` : name, colour, dash, marker };
  });
}

/** @param {number} index */
function spareStroke(index) {
  if (index < OWN_LOOKS) return ownStyle(index, "");
  const round = Math.floor((index - OWN_LOOKS) / SPARE_COLOURS.length);
  const colour = SPARE_COLOURS[(index - OWN_LOOKS) % SPARE_COLOURS.length] ?? "--ink";
  return { colour, dash: round === 0 ? [] : [2 * round, 1.5] };
}

/** @param {Series} series */
export function badgeOf({ method }) {
  return METHODS[method].beyondPaper ? "beyond the paper" : undefined;
}
