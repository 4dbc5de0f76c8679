// What is typed counts before any button does, so that every action uses the settings on show.

import { settingsChecked } from "./session.js";
import { state } from "./state.js";

/** @type {Set<Promise<unknown>>} */
const judging = new Set();

/**
 * Has `settingsTaken` wait for typed text that the solver is still judging.
 * @param {Promise<unknown>} work
 */
export function holdActionsFor(work) {
  judging.add(work);
  work.finally(() => judging.delete(work));
}

/** Resolves once all that was typed has been taken or refused. */
export async function settingsTaken() {
  // Before the first run there are no earlier settings to mistake for these.
  if (!state.accepted) return;
  await Promise.all(judging);
  await settingsChecked();
}

/** On iOS, a tap on a button leaves the focus in a field, which then never reports its change. */
export function endTypingOnPress() {
  const end = (/** @type {MouseEvent} */ { target }) => {
    const field = document.activeElement;
    const pressed = target instanceof Element && target.closest("button, select, [type=checkbox], [type=range]");
    if (pressed && field instanceof HTMLInputElement && field.type === "text") field.blur();
  };
  addEventListener("click", end, true);
}
