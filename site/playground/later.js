// Parts of the page that are fetched when they are first needed.

import { messageOf } from "../ui/format.js";
import { fetched } from "./sources.js";
import { addViews, update } from "./state.js";

/** @import { State, View } from "./state.js" */

/**
 * Uses a part once it has arrived, or says that it did not.
 * @template T
 * @param {Promise<T>} part
 * @param {(part: T) => unknown} use
 */
export function later(part, use) {
  fetched(part).then(use, (error) => update({ notice: { title: "That cannot be shown.", text: messageOf(error) } }));
}

/**
 * Adds a view the first time that it is needed.
 * @param {(state: State) => boolean} isNeeded
 * @param {() => Promise<View>} load
 * @returns {View}
 */
export function viewWhen(isNeeded, load) {
  let asked = false;
  return (state) => {
    if (asked || !isNeeded(state)) return;
    asked = true;
    later(load(), addViews);
  };
}
