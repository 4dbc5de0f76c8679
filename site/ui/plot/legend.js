import { button, el, fill, svg, whenChanged } from "../dom.js";
import { MARKERS } from "./markers.js";
import { keyOf } from "./model.js";

/** @typedef {Pick<import("./model.js").Series, "colour" | "dash" | "faint" | "mark" | "marker">} Look */
/** @typedef {Look & { label: string, key?: string, badge?: string }} Entry */

/**
 * A short stretch of a curve.
 * @param {Look} look
 */
export function swatch({ colour, dash = [], faint, mark = "line", marker = "circle" }) {
  const dashes = dash.map((length) => 2 * length).join(" ");
  const node = svg(
    "svg",
    { class: "swatch", viewBox: "0 0 26 10", "aria-hidden": "true", opacity: faint && 0.4 },
    mark !== "points" && svg("path", { d: "M0 5H26", stroke: "currentColor", "stroke-dasharray": dashes || null }),
    mark !== "line" &&
      svg("path", { d: MARKERS[marker], transform: "translate(13 5) scale(3.6)", fill: "currentColor" }),
  );
  node.style.color = `var(${colour})`;
  return node;
}

/** Keys that single out a curve, in every plot that is given this legend: while pointed at, or from a press to the next. */
export class Legend {
  node = el("div", { class: "plot-legend" });
  /** @type {string | undefined} */
  #pressed;
  /** @type {string | undefined} */
  #hovered;
  /** @type {Map<string, HTMLElement>} */
  #buttons = new Map();
  /** @type {Set<() => void>} */
  #listeners = new Set();
  #changed = whenChanged();

  /** The key of the curve that is singled out. */
  get singled() {
    return this.#hovered ?? this.#pressed;
  }

  /**
   * Fills `node`, with one button for each key.
   * @param {Entry[]} entries
   */
  update(entries) {
    const listed = entries.filter((entry, i) => entries.findIndex((other) => keyOf(other) === keyOf(entry)) === i);
    const looks = listed.map((e) => [e.key, e.label, e.badge, e.colour, e.dash, e.faint, e.mark, e.marker]);
    this.#changed(looks, () => fill(this.node, ...listed.map((entry) => this.key(entry))));
  }

  /**
   * One key, for a page that lays out its legend itself.
   * @param {Entry} entry
   */
  key(entry) {
    const key = keyOf(entry);
    const hover = (/** @type {string | undefined} */ hovered) => this.#set(this.#pressed, hovered);
    const node = button(
      [swatch(entry), entry.label, entry.badge && el("span", { class: "badge" }, entry.badge)],
      () => this.#set(this.#pressed === key ? undefined : key),
      {
        class: "key",
        title: "Single out this curve",
        "aria-pressed": String(this.#pressed === key),
        onpointerenter: (event) => event.pointerType === "touch" || hover(key),
        onpointerleave: () => hover(undefined),
        onkeydown: (event) => event.key === "Escape" && this.release() && event.stopPropagation(),
      },
    );
    // A button that is replaced under the pointer never hears it leave.
    if (this.#hovered) hover(undefined);
    this.#buttons.set(key, node);
    return node;
  }

  /** Shows all curves again, and says whether one was singled out. */
  release() {
    const held = this.singled !== undefined;
    this.#set();
    return held;
  }

  /**
   * @param {() => void} listener
   * @returns {() => void} Stops listening.
   */
  onChange(listener) {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /**
   * @param {string} [pressed]
   * @param {string} [hovered]
   */
  #set(pressed, hovered) {
    [this.#pressed, this.#hovered] = [pressed, hovered];
    for (const [key, node] of this.#buttons) node.setAttribute("aria-pressed", String(key === pressed));
    for (const listener of this.#listeners) listener();
  }
}
