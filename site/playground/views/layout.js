import { LESSONS } from "../../shared/settings/lessons.js";
import { PANELS, pick } from "../../shared/settings/table.js";
import { byId, el, whenChanged } from "../../ui/dom.js";
import { findsRank } from "../../ui/methods.js";
import { addressOf } from "../history.js";
import { heldSettings, phaseOf } from "../scene.js";

/** What stands around the panels, and goes when one panel is shown alone. */
const SURROUNDINGS = ["header", "intro", "controls", "lesson"];

/**
 * @param {string} part The `data-part` of an element.
 * @param {import("../../shared/settings/table.js").Settings} settings
 */
export function isConcealed(part, { hide = [], panel }) {
  if (hide.includes(part)) return true;
  return panel !== undefined && part !== panel && (part in PANELS || SURROUNDINGS.includes(part));
}

/**
 * Whether the editor of the user's own rules is on show.
 * @param {import("../../shared/settings/table.js").Settings} settings
 */
export function editsRules(settings) {
  return settings.own !== undefined && !isConcealed("own", settings) && !isConcealed("controls", settings);
}

/**
 * What stands beside the race where only one thing can. The shelf holds the weights and self-tuning's findings.
 * @param {import("../../shared/settings/table.js").Settings} settings
 */
function besideRace(settings) {
  if (editsRules(settings)) return "rules";
  const lesson = LESSONS.find(({ id }) => id === settings.lesson);
  return lesson?.showsWeights || (lesson && settings.methods?.some(findsRank)) ? "shelf" : "slices";
}

/**
 * A panel's heading, with its tools at the far end.
 * @param {string} title
 * @param {import("../../ui/dom.js").Child[]} tools
 */
export function panelHead(title, ...tools) {
  return el("div", { class: "panel-head" }, el("h2", {}, title), ...tools);
}

/** Tells the style sheet how much stands above the panels, so that on a projector they fill just what is left. */
function measureRoom() {
  const board = /** @type {HTMLElement} */ (document.querySelector(".board"));
  const measure = () => board.style.setProperty("--above", `${board.getBoundingClientRect().top + scrollY}px`);
  const observer = new ResizeObserver(() => requestAnimationFrame(measure));
  for (const id of ["header", "transport", "lesson", "notices"]) observer.observe(byId(id));
}

/** @returns {import("../state.js").View} */
export function layoutView() {
  const changed = whenChanged();
  const whole = el("a", { class: "hint", target: "_blank" }, "Open in Modewise");
  byId("transport").after(whole);
  measureRoom();
  return (state) => {
    const { settings } = state;
    document.body.dataset.phase = phaseOf(state);
    changed([settings, state.accepted, state.pins.length], () => {
      document.documentElement.toggleAttribute("data-present", settings.present === true);
      document.body.classList.toggle("single", settings.panel !== undefined);
      document.body.dataset.beside = besideRace(settings);
      for (const node of document.querySelectorAll("[data-part]")) {
        node.classList.toggle("concealed", isConcealed(node.getAttribute("data-part") ?? "", settings));
      }
      whole.hidden = !isConcealed("header", settings) || window.parent === window;
      whole.href = addressOf(pick(heldSettings(state), (key) => key !== "panel" && key !== "hide"));
    });
  };
}
