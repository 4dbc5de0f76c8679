import { SPEEDS } from "../../shared/settings/table.js";
import { button, byId, el, fill, whenChanged } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { change, isGoing, newSeed, reset, setPlaying, step } from "../actions.js";
import { speedOf } from "../race.js";
import { phaseOf } from "../scene.js";

const SPEED_NAMES = /** @type {(keyof typeof SPEEDS)[]} */ (Object.keys(SPEEDS));

/**
 * @param {string} part
 * @param {string} key
 */
const shortcut = (part, key) => ({ "data-part": part, "aria-keyshortcuts": key, title: `Key: ${key}` });

/** @returns {import("../state.js").View} */
export function transportView() {
  // Pressing it may end the typing in a field, which starts a run. The click still means what the button said.
  let wasGoing = false;
  const run = button([], ({ detail }) => setPlaying(!(detail > 0 ? wasGoing : isGoing())), {
    class: "primary run",
    ...shortcut("runButton", "K"),
    title: "Key: Space or K",
    onpointerdown: () => {
      wasGoing = isGoing();
    },
  });
  const stepper = button([icon("step"), "Step"], step, shortcut("stepButton", "S"));
  const speedName = el("span", { class: "speed-name", "aria-hidden": "true" });
  const speed = el("input", { type: "range", max: SPEED_NAMES.length - 1, "aria-label": "speed" });
  speed.addEventListener("input", () => change({ speed: SPEED_NAMES[speed.valueAsNumber] }));
  fill(
    byId("transport"),
    run,
    stepper,
    button([icon("reset"), "Reset"], reset, shortcut("resetButton", "R")),
    button([icon("dice"), "New seed"], newSeed, shortcut("seedButton", "N")),
    el("div", { class: "speed", "data-part": "speed" }, speed, speedName),
  );
  const runChanged = whenChanged();
  const speedChanged = whenChanged();
  return (state) => {
    const phase = phaseOf(state);
    const going = isGoing();
    runChanged(going, () => fill(run, icon(going ? "pause" : "play"), going ? "Pause" : "Run"));
    stepper.setAttribute("aria-disabled", String(phase === "finished" || phase === "stopped"));
    const chosen = speedOf(state.settings);
    speedChanged(chosen, () => {
      speed.valueAsNumber = SPEED_NAMES.indexOf(chosen);
      speed.setAttribute("aria-valuetext", SPEEDS[chosen]);
      speedName.textContent = SPEEDS[chosen];
    });
  };
}
