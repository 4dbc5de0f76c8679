import { isDark } from "./theme.js";

/** @typedef {"signed" | "sequential"} Ramp */

// Blue against orange survives the common kinds of colour blindness, and zero is the ground's own tone.
const STOPS = {
  light: {
    signed: [0x123f7c, 0x5b9bdc, 0xf4f3ef, 0xec9350, 0x8f3305],
    sequential: [0xf4f3ef, 0xb4d0ee, 0x5b9bdc, 0x2566b4, 0x0f2f5e],
  },
  dark: {
    signed: [0xb5d9ff, 0x3778c4, 0x20242c, 0xc2621f, 0xffd2a1],
    sequential: [0x20242c, 0x234672, 0x3778c4, 0x74aff0, 0xd3e8ff],
  },
};

/**
 * @param {Ramp} ramp
 * @param {number} position From 0 to 1; what lies outside takes the nearer end.
 * @returns {number[]} Red, green and blue, from 0 to 255.
 */
export function rampColour(ramp, position) {
  const stops = STOPS[isDark() ? "dark" : "light"][ramp];
  const place = Math.min(1, Math.max(0, position)) * (stops.length - 1);
  const below = Math.min(stops.length - 2, Math.floor(place));
  const [from = 0, to = 0] = stops.slice(below);
  const share = place - below;
  return [16, 8, 0].map((shift) => Math.round(((from >> shift) & 255) * (1 - share) + ((to >> shift) & 255) * share));
}
