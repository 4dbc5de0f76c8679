// What the tab remembers across a reload, the Back button and other pages. The browser drops it with the tab.

/** @import { Snapshot } from "../shared/sweeps/types.js" */
/** @typedef {{ source: "stored" | "live", header?: string }} CardState Which results it shows, and its live sweep. */

const [CARD, SWEEP, OPENED] = ["modewise card ", "modewise sweep ", "modewise opened results"];

/** @param {string} key */
function read(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** Forgets the sweeps that only the Back button could bring back. */
function makeRoom() {
  const keys = Object.keys(sessionStorage);
  const shown = keys.filter((key) => key.startsWith(CARD)).map((key) => SWEEP + read(key)?.header);
  for (const key of keys) if (key.startsWith(SWEEP) && !shown.includes(key)) sessionStorage.removeItem(key);
}

/**
 * @param {string} key
 * @param {unknown} value
 * @returns {boolean} False where storage is full, or forbidden.
 */
function write(key, value) {
  const text = JSON.stringify(value ?? null);
  for (const prepare of [undefined, makeRoom]) {
    try {
      prepare?.();
      sessionStorage.setItem(key, text);
      return true;
    } catch {}
  }
  return false;
}

/** @type {(id: string) => CardState | undefined} */
export const recallCard = (id) => read(CARD + id);
/** @type {(id: string, state: CardState) => boolean} */
export const rememberCard = (id, state) => write(CARD + id, state);

/** @type {(header: string) => Snapshot | undefined} */
export const recallSweep = (header) => read(SWEEP + header);
/** @type {(snapshot: Snapshot) => boolean} */
export const rememberSweep = (snapshot) => write(SWEEP + snapshot.opened.header, snapshot);

/** @type {() => string | undefined} */
export const recallOpened = () => read(OPENED);

/**
 * Where the text does not fit, nothing is kept: earlier results must not come back in its place.
 * @param {string} [text]
 */
export function rememberOpened(text) {
  return write(OPENED, undefined) && write(OPENED, text);
}
