// Which point the pointer or the arrow keys are on.

import { token } from "../theme.js";
import { markerSize } from "./markers.js";
import { placeOf, pointsOf, seriesInFront } from "./model.js";

/** @typedef {import("./model.js").Model} Model */
/** @typedef {import("./model.js").Point} Point */

/**
 * @param {Point[]} points
 * @param {(point: Point) => number} distance
 */
function nearest(points, distance) {
  let best = points[0];
  for (const point of points) if (best && distance(point) < distance(best)) best = point;
  return best;
}

/**
 * The point under a place on the canvas: the marker that is there, or the nearest cell of a map. Elsewhere
 * height counts for little, so that the cursor follows the pointer along a curve.
 * @param {Model} model
 * @param {import("./axes.js").Frame} frame
 * @param {number} left
 * @param {number} top
 */
export function pointAt(model, frame, left, top) {
  const distance = (/** @type {Point} */ point, flattening = 1) => {
    const { x, y } = placeOf(frame, point);
    return Math.hypot(x - left, (y - top) / flattening);
  };
  const points = seriesInFront(model).flatMap(pointsOf);
  const markers = points.filter(({ series }) => (series.mark ?? "line") !== "line");
  const marker = nearest(markers, distance);
  if (marker && distance(marker) < 1) return marker;
  // Away from a centre, overlapping markers are told apart as the eye does it: the first series lies on top.
  const covering = markers.find((point) => distance(point) <= markerSize(point.series) * Number(token("--stroke")));
  if (marker && distance(marker) < 1.5 * frame.em) return covering ?? marker;
  return nearest(points, (point) => distance(point, point.series.cells ? 1 : 30));
}

/**
 * The point of each series that reaches as far as `chosen`, nearest to it along x.
 * @param {Model} model
 * @param {Point} chosen
 */
export function pointsBeside(model, chosen) {
  if (chosen.series.cells) return [chosen];
  return seriesInFront(model).flatMap((series) => {
    if (series === chosen.series) return [chosen];
    const points = series.cells ? [] : pointsOf(series);
    const spans = points.some(({ x }) => x <= chosen.x) && points.some(({ x }) => x >= chosen.x);
    const point = nearest(points, ({ x }) => Math.abs(x - chosen.x));
    return point && spans && (point.x === chosen.x || (series.mark ?? "line") === "line") ? [point] : [];
  });
}

/** @type {Record<string, number>} */
const ALONG = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
/** @type {Record<string, number>} */
const ACROSS = { ArrowUp: -1, ArrowDown: 1 };

/**
 * Left and right move along a series; up and down change the series, or the row of a map.
 * @param {Model} model
 * @param {Point | undefined} from
 * @param {string} key
 * @returns {Point | undefined} Nothing, if the key is not one of these.
 */
export function pointAfterKey(model, from, key) {
  const [along, across] = [ALONG[key], ACROSS[key]];
  const start = from ?? seriesInFront(model).flatMap(pointsOf)[0];
  if (!start || (!along && !across)) return undefined;
  if (!from && key !== "End") return start;
  const own = pointsOf(start.series);
  let line = own.filter(({ y }) => !start.series.cells || y === start.y);
  if (across) {
    const column = own.filter(({ x }) => x === start.x).sort((a, b) => b.y - a.y);
    line = start.series.cells ? column : pointsBeside(model, start);
  }
  const place = line.findIndex(({ series, index }) => series === start.series && index === start.index);
  return line[Math.max(0, Math.min(line.length - 1, place + (along ?? across ?? 0)))];
}
