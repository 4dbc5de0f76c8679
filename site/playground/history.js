// Keeps the address in step with the settings.

import { formatLink } from "../shared/settings/link.js";
import { linkedPins } from "./pins.js";
import { heldSettings } from "./scene.js";
import { state } from "./state.js";

/** Changes to one control that follow each other within this time make one entry of the history. */
const GESTURE_MILLISECONDS = 800;
/** Browsers refuse more than a few writes a second. */
const WRITE_MILLISECONDS = 350;
/** The state of every entry of the history that the page has been at. */
const VISITED = "visited";

let last = { gesture: "", at: 0 };
/** @type {{ timer: number, write: () => void } | undefined} */
let pending;

/** @param {import("../shared/settings/table.js").Settings} settings */
export function addressOf(settings) {
  return location.href.replace(/#.*/s, "") + formatLink({ ...settings, pins: linkedPins(state.pins, settings) });
}

/**
 * Call it when the address has changed under the page: a late write would land on the wrong entry.
 * @returns {boolean} Whether the page has been at this entry before, as after Back. A new link gives false.
 */
export function arrive() {
  clearTimeout(pending?.timer);
  pending = undefined;
  last = { gesture: "", at: 0 };
  const returned = history.state === VISITED;
  history.replaceState(VISITED, "");
  return returned;
}

/**
 * Writes the settings that hold into the address.
 * @param {string} [gesture] Names the change, if Back should undo it.
 * @param {boolean} [lasting] The gesture goes on however slowly it is made, as typing does.
 */
export function remember(gesture, lasting = false) {
  const address = addressOf(heldSettings(state));
  const now = performance.now();
  const continues = gesture === last.gesture && (lasting || now - last.at < GESTURE_MILLISECONDS);
  // An embedded page shares its host's history, and must not fill it.
  const isStep = gesture !== undefined && !continues && window.parent === window;
  clearTimeout(pending?.timer);
  if (isStep) pending?.write();
  if (gesture !== undefined) last = { gesture, at: now };
  if (isStep) {
    if (address !== location.href) history.pushState(VISITED, "", address);
    return;
  }
  const entry = location.href;
  const write = () => {
    pending = undefined;
    // Back changes the address before "hashchange" tells of it.
    if (location.href === entry) history.replaceState(VISITED, "", address);
  };
  pending = { write, timer: setTimeout(write, WRITE_MILLISECONDS) };
}
