// The page's sections, and the files that each shows.

/**
 * @typedef {object} Section
 * @property {string} id Names its section of the page, and its classroom sweep in sweeps/.
 * @property {string[]} recorded Its files in ../recorded/.
 * @property {import("../shared/sweeps/types.js").Figure[]} figures Where there are none, the results decide.
 * @property {string} [axis] The key along its figures, unless that is p.
 * @property {keyof import("../shared/sweeps/types.js").Evidence} [evidence] What its recorded results are to the table of claims.
 */

/** @type {Section[]} */
export const SECTIONS = [
  {
    id: "gaussian",
    evidence: "grid",
    recorded: ["gaussian"],
    figures: [
      { view: "rate", number: "1" },
      { view: "iterations", number: "2" },
    ],
  },
  {
    id: "sors",
    evidence: "grid",
    recorded: ["sors-equal", "sors-unequal", "sors-unequal-40", "sors-unequal-70"],
    figures: [
      { view: "rate", number: "3" },
      { view: "iterations", number: "4" },
    ],
  },
  { id: "time", evidence: "curves", recorded: ["time"], figures: [{ view: "time", number: "5" }] },
  {
    id: "methods",
    evidence: "grid",
    recorded: ["methods-gaussian", "methods-sors"],
    figures: [
      { view: "iterations", number: "6, top" },
      { view: "error", number: "6, bottom" },
    ],
  },
  { id: "phase", recorded: ["phase"], figures: [{ view: "phase" }] },
  { id: "control", evidence: "control", recorded: ["control"], axis: "targetError", figures: [{ view: "iterations" }] },
  { id: "own", recorded: [], figures: [] },
];

/** @param {string} path */
async function fetchAsset(path) {
  const response = await fetch(new URL(path, import.meta.url));
  if (!response.ok) throw new Error(`${path} did not load: the server answered ${response.status}. Reload the page.`);
  return response;
}

/** @param {Section} section */
export async function classroomSweep({ id }) {
  return (await fetchAsset(`./sweeps/${id}.json`)).text();
}

/**
 * @param {Section} section
 * @returns {Promise<import("../shared/sweeps/types.js").ResultsFile[]>}
 */
export function recordedFiles({ recorded }) {
  return Promise.all(
    recorded.map(async (name) => {
      const response = await fetchAsset(`../recorded/${name}.jsonl`);
      return { name: `${name}.jsonl`, content: new Uint8Array(await response.arrayBuffer()) };
    }),
  );
}
