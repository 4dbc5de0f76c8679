// The control of one setting, made from its row in the table.

import { KINDS, METHODS, KEYS as SPEC_KEYS } from "../../api/catalogue.js";
import { LESSONS } from "../../shared/settings/lessons.js";
import { onlyTunesItself, settingsOf, suitsSource } from "../../shared/settings/spec.js";
import { blankOf, SETTINGS, textOf } from "../../shared/settings/table.js";
import { button, byId, el, fill, whenChanged } from "../../ui/dom.js";
import { enter, readingsOf } from "../actions.js";
import { withDefaults } from "../presets.js";
import { tensorIn } from "../scene.js";
import { isSketched } from "../sources.js";
import { state as live } from "../state.js";

/** @import { Key } from "../../shared/settings/table.js" */
/** @import { State, View } from "../state.js" */
/** @typedef {{ node: HTMLElement, render: View }} Control */

const SLIDER_STOPS = 120;

/** @param {State} state */
const planOf = ({ drawing, scene }) => drawing ?? scene?.plan;

/**
 * Whether a key of the spec counts for one of the chosen options. A key that no option lists counts for all.
 * @param {string} path
 * @param {Record<string, { keys: string[] }>} options
 * @param {string[]} chosen
 */
function countsFor(path, options, chosen) {
  const takers = Object.keys(options).filter((name) => options[name]?.keys.includes(path));
  return takers.length === 0 || takers.some((name) => chosen.includes(name));
}

/**
 * Whether a setting has any effect on this run. Others are not shown.
 * @param {Key} key
 * @param {State} state
 */
function applies(key, state) {
  const settings = withDefaults(state.settings);
  const { affects, path = "" } = SETTINGS[key];
  const { methods = [], own } = settings;
  if (affects === "solver") return countsFor(path, METHODS, own ? [...methods, "weighted-rgd"] : methods);
  if (key === "sketchSize") return isSketched(settings);
  const isBundle = isSketched(settings) || Boolean(state.data && "bundle" in state.data);
  const hasGaps = Boolean(tensorIn(state.data)?.missing);
  // To self-tuning a rank only sizes a random truth or an operator.
  if (key === "rank") return !(onlyTunesItself(settings) && (isBundle || hasGaps));
  if (isBundle) return false;
  if (hasGaps && path.startsWith("operator.")) return key === "p";
  const kind = settings.operator ?? planOf(state)?.spec.operator?.kind ?? SPEC_KEYS["operator.kind"]?.default;
  return countsFor(path, KINDS, [String(kind)]) && suitsSource(key, settings);
}

/**
 * The range of the slider for m or p, which does not depend on the value, and the plan's value.
 * @param {Key} key
 * @param {import("../../modewise.js").Plan} plan
 */
function sliderOf(key, { groups, entries, degreesOfFreedom, measurements }) {
  if (key === "m") {
    const high = Math.max(3, ...groups.map(({ cols }) => cols));
    return { low: Math.ceil(Math.sqrt(high) / 2), high, value: Math.max(1, ...groups.map(({ rows }) => rows)) };
  }
  const most = groups.length > 0 ? groups.reduce((product, { rows }) => product * rows, 1) : entries;
  const high = Math.max(2, Math.min(most, 40 * degreesOfFreedom));
  return { low: Math.ceil(Math.min(degreesOfFreedom, high) / 2), high, value: measurements };
}

/**
 * A slider on a logarithmic scale, which stops at round numbers.
 * @param {Key} key
 * @returns {Control}
 */
function slider(key) {
  const node = el("input", { type: "range", max: SLIDER_STOPS, "aria-label": `slider for ${SETTINGS[key].label}` });
  /** What this slider last set. */
  let own = "";
  node.addEventListener("input", () => {
    const plan = planOf(live);
    if (!plan) return;
    const { low, high } = sliderOf(key, plan);
    const value = Math.round(Number((low * (high / low) ** (node.valueAsNumber / SLIDER_STOPS)).toPrecision(2)));
    own = String(Math.min(high, value));
    enter(key, own);
  });
  return {
    node,
    render(state) {
      const plan = planOf(state);
      if (!plan) return;
      const { low, high, value } = sliderOf(key, plan);
      const place = Math.round((SLIDER_STOPS * Math.log(value / low)) / Math.log(high / low));
      node.setAttribute("aria-valuetext", String(value));
      // Rounding would snap the thumb back under the user's hand, and arrow keys could never leave a value.
      if (!own || own !== textOf(state.settings, key) || document.activeElement !== node) node.value = String(place);
    },
  };
}

/**
 * A number counts only once it is whole: on Enter, or when the field is left.
 * @param {Key} key
 * @param {import("../../ui/dom.js").Attributes} attributes
 */
function textBox(key, attributes) {
  const { type } = SETTINGS[key];
  const keyboard = { inputmode: type.keyboard, enterkeyhint: "go" };
  const node = el("input", { type: "text", autocomplete: "off", spellcheck: "false", ...keyboard, ...attributes });
  node.addEventListener("input", () => node.classList.add("typing"));
  node.addEventListener("blur", () => node.classList.remove("typing"));
  node.addEventListener("change", () => {
    node.classList.remove("typing");
    enter(key, node.value);
  });
  const changed = whenChanged();
  /** @type {(text: string, fallback: string) => void} */
  const show = (text, fallback) => {
    node.placeholder = fallback;
    changed(text, () => {
      const typed = type.parse(node.value.trim());
      // Text that already means this value is left as it was typed.
      if (typed === undefined || type.format(typed) !== text) node.value = text;
    });
  };
  return { node, show };
}

/**
 * @param {Key} key
 * @param {import("../../ui/dom.js").Attributes} attributes
 */
function menu(key, attributes) {
  const options = Object.entries(SETTINGS[key].type.options ?? {}).map(([value, text]) =>
    el("option", { value }, text),
  );
  const node = el("select", attributes, ...options);
  node.addEventListener("change", () => enter(key, node.value));
  const changed = whenChanged();
  /** @type {(text: string, fallback: string) => void} */
  const show = (text, fallback) =>
    changed([text, fallback], () => {
      node.value = text || fallback || (options[0]?.value ?? "");
    });
  return { node, show };
}

/**
 * What an empty field stands for.
 * @param {Key} key
 * @param {State} state
 */
function fallbackOf(key, state) {
  const planned = settingsOf(planOf(state)?.spec ?? {});
  return textOf({ ...planned, ...withDefaults({ data: state.settings.data }) }, key) || blankOf(key);
}

/**
 * Unfolds and scrolls the column of settings, but not the page, until a node is in sight.
 * @param {HTMLElement} node
 */
export function reveal(node) {
  node.closest("details")?.setAttribute("open", "");
  const column = byId("controls");
  column.scrollTop += Math.max(0, node.getBoundingClientRect().bottom + 8 - column.getBoundingClientRect().bottom);
}

/**
 * Why a setting's value cannot be used, or "".
 * @param {Key} key
 * @param {State} state
 */
function faultOf(key, { drafts, refusal }) {
  if (readingsOf(key, drafts[key] ?? "").length > 0) return `“${drafts[key]}” is not clear. Which do you mean?`;
  if (key in drafts) return `This must be ${SETTINGS[key].type.expected}.`;
  return refusal?.key === key ? refusal.message : "";
}

/**
 * @param {Key} key
 * @returns {Control}
 */
export function field(key) {
  const { label, type } = SETTINGS[key];
  const id = `setting-${key}`;
  const input = (type.options ? menu : textBox)(key, { id, "aria-describedby": `${id}-error` });
  const range = key === "m" || key === "p" ? slider(key) : undefined;
  const error = el("p", { id: `${id}-error`, class: "field-error", role: "alert", hidden: true });
  const box = el(
    "div",
    { class: range ? "field ranged" : "field" },
    el("label", { for: id }, label),
    input.node,
    range?.node,
  );
  const node = el("div", { class: "setting", "data-part": key }, box, error);
  const faultChanged = whenChanged();
  return {
    node,
    render(state) {
      const fault = faultOf(key, state);
      node.hidden = !applies(key, state) && !fault;
      const spotlit = LESSONS.some(({ id, control }) => id === state.settings.lesson && control === key);
      if (spotlit && !box.classList.contains("spotlit")) reveal(box);
      box.classList.toggle("spotlit", spotlit);
      input.show(state.drafts[key] ?? textOf(state.settings, key), fallbackOf(key, state));
      range?.render(state);
      faultChanged(fault, () => {
        const readings = readingsOf(key, state.drafts[key] ?? "");
        const choose = (/** @type {string} */ text) => {
          input.node.value = text;
          enter(key, text);
        };
        const choices = readings.map((text) =>
          button(text.replace(/, (\d+)$/, " and $1"), () => choose(text), { class: "small" }),
        );
        fill(error, fault, ...choices);
        error.hidden = !fault;
        input.node.setAttribute("aria-invalid", String(Boolean(fault)));
        if (fault) reveal(error);
      });
    },
  };
}
