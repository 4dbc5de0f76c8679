// The page's words for the keys of a spec.
import { KEYS } from "../api/catalogue.js";

/** @type {Record<string, [label: string, values?: number[]]>} The values start a sweep along that key. */
const WORDS = {
  shape: ["size of each mode", [6, 8, 10, 12]],
  rank: ["rank", [1, 2, 3, 4]],
  "truth.condition": ["condition number", [1, 3, 10, 30, 100]],
  "truth.rank": ["rank of the truth", [1, 2, 3, 4]],
  noise: ["noise", [0, 0.001, 0.003, 0.01, 0.03]],
  "operator.q": ["modes in a group, q", [1, 2, 4]],
  "operator.m": ["first-stage rows, m", [20, 30, 40, 50]],
  "operator.p": ["measurements, p"],
  eta: ["floor of the weights, η", [0.0001, 0.001, 0.01, 0.1, 1]],
  step: ["TIHT’s step", [0.1, 0.2, 0.5, 1]],
  weights: ["weights"],
  stepScale: ["step scale", [0.6, 0.7, 0.8, 0.9, 1, 1.1]],
  start: ["start"],
  maxRank: ["cap on the rank", [1, 2, 4, 8]],
  smoothing: ["smoothing"],
  maxIterations: ["iteration cap", [10, 30, 100, 300]],
  tolerance: ["tolerance", [1e-8, 1e-6, 1e-4, 1e-2]],
  targetError: ["target error", [1e-8, 1e-6, 1e-4, 1e-2]],
};

export const P = "operator.p";

/** The keys that can be an axis. The seed is what the trials vary. */
export const AXES = Object.entries(KEYS)
  .filter(([name, { type }]) => name !== "seed" && name !== "weights" && type !== "choice" && type !== "flag")
  .map(([name]) => name);

/** @param {string} key */
export function labelOf(key) {
  return WORDS[key]?.[0] ?? key;
}

/** @param {string} key */
export function fieldLabelOf(key) {
  return labelOf(key).replace(/^./, (letter) => letter.toUpperCase());
}

/** @param {string} key */
export function startingValues(key) {
  return [...(WORDS[key]?.[1] ?? [])];
}

/** @param {string} key */
export function isWhole(key) {
  return KEYS[key]?.type === "whole" || KEYS[key]?.type === "sizes";
}
