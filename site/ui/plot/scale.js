/** @typedef {import("./model.js").Axis} Axis */
/** @typedef {{ min: number, max: number, ticks: number[], share: (value: number) => number }} Scale */

/**
 * The least of 1, 2 or 5 times a power of ten that is at least `rough`.
 * @param {number} rough
 */
export function roundUp(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough * (1 - 1e-9)) ?? 10);
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} step
 */
function multiples(from, to, step) {
  const first = Math.ceil(from / step - 1e-9);
  const length = Math.floor(to / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/**
 * @param {Axis} axis
 * @param {number} low
 * @param {number} high
 * @param {number} room
 * @returns {Scale}
 */
function linearScale(axis, low, high, room) {
  // Values that differ only by rounding would give ticks without end.
  const flat = high - low <= 1e-9 * Math.abs(high);
  const span = flat ? Math.abs(low) || 1 : high - low;
  const step = Math.max(roundUp(span / room), axis.integer ? 1 : 0);
  const min = axis.min ?? Math.floor(low / step + 1e-9) * step;
  const max = flat ? low + span : (axis.max ?? Math.ceil(high / step - 1e-9) * step);
  return { min, max, ticks: multiples(min, max, step), share: (value) => (value - min) / (max - min) };
}

/**
 * @param {Axis} axis
 * @param {number} low
 * @param {number} high
 * @param {number} room
 * @returns {Scale}
 */
function logScale(axis, low, high, room) {
  const from = axis.min ? Math.log10(axis.min) : Math.floor(Math.log10(low) + 1e-9);
  const top = axis.max ? Math.log10(axis.max) : Math.ceil(Math.log10(high) - 1e-9);
  const to = top > from ? top : from + 1;
  const [min, max] = [10 ** from, 10 ** to];
  const decades = multiples(Math.floor(from), to, Math.ceil((to - from) / room));
  const factors = 3 * (to - from) <= room && to - from <= 2 ? [1, 2, 5] : [1];
  const ticks = decades
    .flatMap((decade) => factors.map((factor) => Number(`${factor}e${decade}`)))
    .filter((tick) => tick >= min * (1 - 1e-9) && tick <= max * (1 + 1e-9));
  // An exact zero has no logarithm, and is drawn on the lower edge.
  return { min, max, ticks, share: (value) => (value > 0 ? (Math.log10(value) - from) / (to - from) : 0) };
}

/**
 * @param {Axis} axis
 * @param {import("./model.js").Values[]} columns The values that it must hold.
 * @param {number} room The number of ticks that fit.
 * @returns {Scale}
 */
export function makeScale(axis, columns, room) {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const column of columns) {
    for (let i = 0; i < column.length; i++) {
      const value = column[i] ?? Number.NaN;
      if (!Number.isFinite(value) || (axis.log && value <= 0)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  if (low > high) [low, high] = [axis.log ? 0.1 : 0, 1];
  const scale = (axis.log ? logScale : linearScale)(axis, axis.min ?? low, axis.max ?? high, Math.max(2, room));
  return axis.ticks ? { ...scale, ticks: axis.ticks } : scale;
}
