// Ticks for an axis of dates. Times are seconds since 1970, and are shown as the file gave them, with no time zone.

import { roundUp } from "../ui/plot/scale.js";

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const MONTH = 30.44 * DAY;
const STEPS = [
  1,
  5,
  15,
  MINUTE,
  5 * MINUTE,
  15 * MINUTE,
  HOUR,
  3 * HOUR,
  6 * HOUR,
  12 * HOUR,
  DAY,
  2 * DAY,
  7 * DAY,
  14 * DAY,
];

/** @type {(seconds: number, parts: Intl.DateTimeFormatOptions) => string} */
const spell = (seconds, parts) => new Date(1000 * seconds).toLocaleString("en-GB", { timeZone: "UTC", ...parts });

/** @type {(first: number, last: number, step: number) => number[]} */
function multiples(first, last, step) {
  const from = Math.ceil(first / step);
  return Array.from({ length: Math.floor(last / step) - from + 1 }, (_, i) => (from + i) * step);
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} room The number of ticks that fit.
 * @returns {{ ticks: number[], format: (seconds: number) => string }}
 */
export function dateTicks(from, to, room) {
  const rough = (to - from) / room;
  const step = STEPS.find((each) => each >= rough);
  if (step) {
    const timeStyle = step < MINUTE ? "medium" : "short";
    return {
      ticks: multiples(from, to, step),
      format: (at) => spell(at, at % DAY === 0 ? { day: "numeric", month: "short" } : { timeStyle }),
    };
  }
  const months = [1, 2, 3, 6, 12].find((each) => each * MONTH >= rough) ?? 12 * roundUp(rough / MONTH / 12);
  const monthOf = (/** @type {Date} */ date) => 12 * date.getUTCFullYear() + date.getUTCMonth();
  const starts = multiples(monthOf(new Date(1000 * from)), monthOf(new Date(1000 * to)), months);
  return {
    ticks: starts.map((month) => new Date(0).setUTCFullYear(0, month) / 1000).filter((at) => at >= from),
    format: (at) => spell(at, { year: "numeric", month: months < 12 ? "short" : undefined }),
  };
}
