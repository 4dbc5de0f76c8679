// One row of the table of settings.

/**
 * @typedef {object} Setting
 * @property {string} label
 * @property {import("./types.js").Type} type
 * @property {"problem" | "solver" | "view"} affects A change to the problem or the solver restarts the race.
 * @property {string} [path] Its key in a spec.
 */

/**
 * @param {Setting["affects"]} affects
 * @returns {(label: string, type: Setting["type"], path?: string) => Setting}
 */
const affecting = (affects) => (label, type, path) => ({ label, type, affects, path });

export const problem = affecting("problem");
export const solver = affecting("solver");
export const view = affecting("view");
