// Keeps the address in step with the settings.

import { formatLink } from "../shared/settings/link.js";
import { linkedPins } from "./pins.js";
import { heldSettings } from "./scene.js";
import { state } from "./state.js";

/** Changes to one control that follow each other within this time make one entry of the history. */
const GESTURE_MILLISECONDS = 800;
/** Browsers refuse more than a few writes a second. */
const WRITE_MILLISECONDS = 350;

let last = { gesture: "", at: 0 };
/** @type {{ timer: number, write: () => void } | undefined} */
let pending;

/** @param {import("../shared/settings/table.js").Settings} settings */
export function addressOf(settings) {
  return location.href.replace(/#.*/s, "") + formatLink({ ...settings, pins: linkedPins(state.pins, settings) });
}

/** Call it when the user has moved through the history: a late write would land on the wrong entry. */
export function forgetPending() {
  clearTimeout(pending?.timer);
  pending = undefined;
  last = { gesture: "", at: 0 };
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
    if (address !== location.href) history.pushState(null, "", address);
    return;
  }
  const entry = location.href;
  const write = () => {
    pending = undefined;
    // Back changes the address before "hashchange" tells of it.
    if (location.href === entry) history.replaceState(null, "", address);
  };
  pending = { write, timer: setTimeout(write, WRITE_MILLISECONDS) };
}
