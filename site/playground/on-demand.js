// Parts of the page that are fetched when they are first needed.

import { el } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";
import { addViews, update } from "./state.js";

/** @import { State, View } from "./state.js" */

/** @type {Promise<unknown> | undefined} */
let styles;

/**
 * Waits for a part of the page that is fetched on demand, and for its styles. If it fails, says what to do.
 * @template T
 * @param {Promise<T>} module
 */
export async function fetched(module) {
  const href = new URL("data/on-demand.css", import.meta.url).href;
  // Without its styles a part is plain, but works.
  styles ??= new Promise((done) =>
    document.head.append(el("link", { rel: "stylesheet", href, onload: done, onerror: done })),
  );
  const [part] = await Promise.all([module, styles]).catch((cause) => {
    throw new Error("A part of the page did not load. Check the connection, and reload the page.", { cause });
  });
  return part;
}

/**
 * Uses a part once it has arrived, or says that it did not.
 * @template T
 * @param {Promise<T>} part
 * @param {(part: T) => unknown} use
 */
export function whenFetched(part, use) {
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
    whenFetched(load(), addViews);
  };
}
