import { newSeed, reset, step, togglePresenting, toggleRun } from "./actions.js";
import { state } from "./state.js";
import { isConcealed } from "./views/layout.js";

/**
 * Each key's action, and the parts of the page that offer it. What a link hides, its key does not do.
 * @type {Record<string, [action: () => void, ...parts: string[]]>}
 */
const SHORTCUTS = {
  " ": [toggleRun, "transport", "runButton"],
  k: [toggleRun, "transport", "runButton"],
  s: [step, "transport", "stepButton"],
  r: [reset, "transport", "resetButton"],
  n: [newSeed, "transport", "seedButton"],
  p: [togglePresenting, "present"],
  escape: [() => state.settings.present && togglePresenting(), "present"],
};

const TAKES_KEYS = "input[type=text], textarea, dialog";
const TAKES_SPACE = "input[type=checkbox], select, button, summary";

export function listenForKeys() {
  // Space presses a control that was reached by Tab. One that was clicked has the focus only by accident.
  let tabbed = true;
  addEventListener(
    "pointerdown",
    () => {
      tabbed = false;
    },
    true,
  );
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (key === "Tab") tabbed = true;
    const [action, ...parts] = SHORTCUTS[key?.toLowerCase()] ?? [];
    if (!action || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!(target instanceof HTMLElement) || target.closest(TAKES_KEYS)) return;
    if (key === " " ? tabbed && target.closest(TAKES_SPACE) : target.closest("select")) return;
    if (parts.some((part) => isConcealed(part, state.settings))) return;
    event.preventDefault();
    // Firefox would still press the button when the key comes up.
    if (key === " " && target.closest(TAKES_SPACE)) target.blur();
    action();
  });
}
