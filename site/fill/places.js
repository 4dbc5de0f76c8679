// Finding one's way in the data: the names of its axes, and the series that run along them.

/** @import { FileTensor, FillReport } from "../modewise.js" */
/** @import { Job } from "./state.js" */

const SHORTEST_SIDE = 8;

/**
 * @param {FileTensor} data
 * @param {number} mode
 */
export function axisName({ modes, shape }, mode) {
  return modes?.[mode] || (shape.length === 2 ? ["row", "column"][mode] : `axis ${mode + 1}`);
}

/**
 * An index's label, or its number from 1.
 * @param {FileTensor} data
 * @param {number} mode
 * @param {number} index
 */
export const labelAt = ({ labels }, mode, index) => labels?.[mode]?.[index] ?? String(index + 1);

/**
 * How far apart in the data two neighbours along a mode are.
 * @param {number[]} shape
 * @param {number} mode
 */
export const strideOf = (shape, mode) => shape.slice(mode + 1).reduce((product, size) => product * size, 1);

/** @type {(shape: number[], index: number[]) => number} */
export const positionOf = (shape, index) => index.reduce((position, at, mode) => position * shape[mode] + at, 0);

/** @type {(shape: number[], position: number) => number[]} */
export const indexOf = (shape, position) =>
  shape.map((size, mode) => Math.floor(position / strideOf(shape, mode)) % size);

/**
 * Gives the variable, by its place in the report, that a position in the data belongs to.
 * @param {number[]} shape
 * @param {FillReport | undefined} report
 * @returns {(position: number) => number}
 */
export function variableFinder(shape, report) {
  const mode = report?.variablesMode ?? -1;
  const stride = strideOf(shape, mode);
  return mode < 0 ? () => 0 : (position) => Math.floor(position / stride) % shape[mode];
}

/**
 * The mode that a series runs along, and the two that make a picture, where the data have such.
 * @param {Job} job
 * @returns {{ along?: number, plane?: number[] }}
 */
export function layoutOf({ data: { shape, time, picture, table, sources }, filled }) {
  if (picture) return { plane: [0, 1] };
  const isOfTables = sources?.some(({ name }) => /\.(csv|tsv|txt|xls[xm])$/i.test(name));
  const alike = [...shape.keys()]
    .filter((mode) => mode !== filled?.report.variablesMode)
    .sort((a, b) => shape[b] - shape[a]);
  const spatial = alike.filter((mode) => mode !== time?.mode && shape[mode] > 1);
  // Grids are stored with their map last, unless those modes are too short to make one.
  const last = [...spatial].sort((a, b) => a - b).slice(-2);
  const isMap = last.length === 2 && last.every((mode) => shape[mode] >= SHORTEST_SIDE);
  const plane = isMap ? last : (spatial.length >= 2 ? spatial : alike).slice(0, 2).sort();
  return {
    along: time?.mode ?? alike[0] ?? 0,
    plane: plane.length === 2 && shape[plane[1]] > 1 && !table && !isOfTables ? plane : undefined,
  };
}

/**
 * The index at which the most telling series starts: one with many gaps, and many known values too.
 * @param {Job} job
 * @param {(start: number) => boolean} isWanted
 */
export function tellingIndex(job, isWanted) {
  const { shape, data } = job.data;
  const { along } = layoutOf(job);
  if (along === undefined) return shape.map(() => 0);
  const [stride, length] = [strideOf(shape, along), shape[along]];
  let best = { start: 0, score: -1 };
  for (let series = 0; series < data.length / length; series++) {
    const start = Math.floor(series / stride) * stride * length + (series % stride);
    if (!isWanted(start)) continue;
    let gaps = 0;
    for (let i = 0; i < length; i++) if (Number.isNaN(data[start + i * stride])) gaps++;
    const score = Math.min(gaps, length - gaps);
    if (score > best.score) best = { start, score };
  }
  return indexOf(shape, best.start);
}

/**
 * The least and the greatest of some values, of which NaN is none. With no value, the least is the greater.
 * @param {ArrayLike<number>[]} lists
 */
export function rangeOf(...lists) {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      if (list[i] < low) low = list[i];
      if (list[i] > high) high = list[i];
    }
  }
  return [low, high];
}
