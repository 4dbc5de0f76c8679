// Each answer is checked against the solver, over several seeds, in tests/browser/playground-lessons.test.js.

import { PAPER_RULE } from "./rules.js";

/** @typedef {import("./table.js").Settings} Settings */

/**
 * @typedef {object} Lesson
 * @property {string} id
 * @property {string} title
 * @property {string} question
 * @property {import("./table.js").Key} control The one to move.
 * @property {boolean} [showsWeights] On a projector the weights stand beside the race, in place of the slices.
 * @property {Settings} settings
 * @property {{ label: string, change: Settings }[]} tries The first, if there is one, is where the lesson starts.
 * @property {string} answer
 */

/** @type {Settings} */
const SMALL = {
  data: "random",
  shape: [12, 12, 12, 12],
  rank: [3],
  m: [72],
  methods: ["weighted-rgd"],
  maxIterations: 300,
  speed: "fast",
};

/** @type {Lesson[]} */
export const LESSONS = [
  {
    id: "measurements",
    title: "How few measurements will do?",
    question: "This tensor has 20,736 entries, but only 189 degrees of freedom. Lower p until the recovery fails.",
    control: "p",
    settings: SMALL,
    tries: [3000, 1000, 200].map((p) => ({ label: `p = ${p}`, change: { p } })),
    answer:
      "A few times the degrees of freedom: 1,000 measurements, under 5% of the entries, recover it, though more " +
      "slowly than 3,000. At 200, barely one for each unknown, the error never falls to the line.",
  },
  {
    id: "first-stage",
    title: "What does m buy?",
    question: "Stage one shrinks each 144-long side to m. The number of measurements stays at 900. Lower m.",
    control: "m",
    settings: { ...SMALL, p: 900 },
    tries: [144, 30].map((m) => ({ label: `m = ${m}`, change: { m: [m] } })),
    answer:
      "Speed of convergence. A small m keeps the operator light, but distorts the tensor before stage two sees it: " +
      "from the same 900 measurements, m = 30 takes more iterations than m = 144, if it gets there at all.",
  },
  {
    id: "weights",
    title: "When do the weights help?",
    question:
      "Weighted and plain RGD get the same measurements. Bring p down towards the threshold, and watch the gap.",
    control: "p",
    showsWeights: true,
    settings: { ...SMALL, methods: ["weighted-rgd", "rgd"], maxIterations: 1000, targetError: 1e-8 },
    tries: [4000, 700].map((p) => ({ label: `p = ${p}`, change: { p } })),
    answer:
      "Most when measurements are scarce. With 700 the weighted method " +
      "reaches an error of 1e−8 first, and saves more iterations than it did with 4,000.",
  },
  {
    id: "ensembles",
    title: "Gaussian or SORS?",
    question:
      "A Gaussian matrix stores every entry. SORS stores only signs and row numbers. Switch, and see what it costs.",
    control: "ensemble",
    settings: { ...SMALL, m: [50], p: 1000, targetError: 1e-4 },
    tries: [
      { label: "Gaussian", change: { ensemble: "gaussian" } },
      { label: "SORS", change: { ensemble: "sors" } },
    ],
    answer:
      "Here it costs nothing. Both recover the tensor, SORS in fewer iterations, and the pipeline shows that its " +
      "operator takes less than a tenth of the memory.",
  },
  {
    id: "noise",
    title: "What does noise do?",
    question: "Real measurements are never exact. Add noise, and watch where the curve stops.",
    control: "noise",
    settings: { ...SMALL, p: 1500 },
    tries: [0, 0.001, 0.1].map((noise) => ({ label: noise ? `${100 * noise}% noise` : "no noise", change: { noise } })),
    answer:
      "It sets a floor, and breaks nothing. The error stops below the noise level, and in proportion to it: " +
      "a hundred times the noise leaves about a hundred times the error.",
  },
  {
    id: "rank",
    title: "What if the rank is wrong?",
    question: "The true rank is 3 in every mode. Ask for too little, then too much. Can a solver find it unaided?",
    control: "rank",
    settings: { ...SMALL, truthRank: [3], p: 2500 },
    tries: [
      ...[3, 2, 4].map((rank) => ({ label: `rank ${rank}`, change: { rank: [rank], methods: SMALL.methods } })),
      { label: "self-tuning", change: { rank: [1], methods: ["self-tuning"] } },
    ],
    answer:
      "Too little is fatal: at rank 2 the error stays above 0.3. Too much only costs iterations. Self-tuning, which " +
      "is beyond the paper, is told no rank: it grows from 1 while held-out measurements agree, and finds 3.",
  },
  {
    id: "beat",
    title: "Can you beat the paper’s rule?",
    question: "Your rule begins as the paper’s. Change it to reach the line sooner, then show that it was not luck.",
    control: "own",
    settings: {
      ...SMALL,
      p: 700,
      methods: ["weighted-rgd", "rgd"],
      own: [PAPER_RULE],
      maxIterations: 1000,
      targetError: 1e-6,
    },
    tries: [],
    answer:
      "Yes, with no weights at all: weights 1 and 0.9 of the step. Exact steps zigzag between two directions. " +
      "The paper’s weights disturb that, and so beat RGD; a shorter step disturbs it more.",
  },
];

/**
 * The settings that a lesson opens with.
 * @param {Lesson} lesson
 * @returns {Settings}
 */
export function openingOf({ id, settings, tries }) {
  return { ...settings, ...tries[0]?.change, lesson: id };
}
