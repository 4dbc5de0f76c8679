/** @typedef {import("../shared/settings/table.js").Settings} Settings */

export const SKETCH_KILOBYTES = 640;
/** The robot in grey, frame × row × column. It is generated as it is sketched, and never held. */
export const FILM = { shape: [600, 500, 500], noise: 0.01 };

/**
 * What each source starts from. The solver chooses whatever is not here.
 * @type {Record<import("../shared/settings/table.js").Source, Settings>}
 */
const DEFAULTS = {
  picture: { methods: ["weighted-rgd", "rgd", "tiht"] },
  random: { shape: [12, 12, 12, 12], rank: [3], methods: ["weighted-rgd", "rgd", "tiht"] },
  kinetic: { rank: [3], m: [200], p: 6000, methods: ["weighted-rgd", "rgd", "auto"], plane: [2, 4], at: [20, 1, 7, 1] },
  il2: { rank: [3], p: 2400, methods: ["auto"], plane: [1, 3] },
  film: { sketchSize: SKETCH_KILOBYTES, rank: [3, 5, 6], methods: ["auto"] },
  file: { methods: ["auto"] },
};

/**
 * What a source's button adds. It stays out of the defaults, on which stored links rely.
 * @type {Partial<typeof DEFAULTS>}
 */
export const OPENINGS = { il2: { methods: ["auto", "self-tuning"], show: "self-tuning" } };

/** @type {Settings} */
const LARGE = { data: "random", methods: ["weighted-rgd", "rgd", "cg"], targetError: 1e-4, speed: "full" };

/** @type {{ label: string, settings: Settings }[]} */
export const PRESETS = [
  { label: "SORS 40⁴, as in the paper", settings: { ...LARGE, shape: [40, 40, 40, 40], rank: [6], m: [250], p: 8000 } },
  {
    label: "Gaussian 20⁴, as in the paper",
    settings: { ...LARGE, shape: [20, 20, 20, 20], rank: [6], ensemble: "gaussian", m: [200], p: 4000 },
  },
  {
    label: "SORS 100⁴: 100 million entries",
    settings: { ...LARGE, shape: [100, 100, 100, 100], rank: [4], m: [300], p: 14000 },
  },
  {
    label: "SORS 300⁴: 8 billion entries",
    settings: { ...LARGE, shape: [300, 300, 300, 300], rank: [3], m: [1000], p: 60000, methods: ["auto"] },
  },
  { label: "A film of 1.2 GB, sketched in one pass", settings: { data: "film", speed: "full" } },
];

/**
 * The user's settings over their source's defaults.
 * @param {Settings} settings
 * @returns {Settings}
 */
export function withDefaults(settings) {
  const data = settings.data ?? "picture";
  const filled = { data, ...DEFAULTS[data], ...settings };
  return filled.methods?.length || filled.own ? filled : { ...filled, methods: DEFAULTS[data].methods };
}
