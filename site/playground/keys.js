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

export function listenForKeys() {
  addEventListener("keydown", (event) => {
    const [action, ...parts] = SHORTCUTS[event.key?.toLowerCase()] ?? [];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || !(event.target instanceof Element)) return;
    const takesIt = event.key === " " ? "input, select, button, summary, dialog" : "input[type=text], select, dialog";
    if (event.target.closest(takesIt) || parts.some((part) => isConcealed(part, state.settings))) return;
    event.preventDefault();
    action();
  });
}
