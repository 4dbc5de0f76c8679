/** Outlines about the origin, of about the area of the unit circle. Canvas and SVG both draw them. */
export const MARKERS = {
  circle: "M1 0A1 1 0 1 0-1 0A1 1 0 1 0 1 0",
  square: "M-.9-.9H.9V.9H-.9Z",
  triangle: "M0-1.4 1.3.9H-1.3Z",
  diamond: "M0-1.35 1.35 0 0 1.35-1.35 0Z",
  cross: "M-.4-1.3H.4V-.4H1.3V.4H.4V1.3H-.4V.4H-1.3V-.4H-.4Z",
};

/**
 * The radius of a series' markers, in line widths.
 * @param {{ marker?: string }} series
 */
export function markerSize({ marker }) {
  return marker ? 1.9 : 1.6;
}

const PATHS = new Map(Object.values(MARKERS).map((outline) => [outline, new Path2D(outline)]));

/** @param {Path2D} path One that `drawMarker` fills. */
export function outlineOf(path) {
  return [...PATHS.keys()].find((outline) => PATHS.get(outline) === path);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {keyof typeof MARKERS | undefined} marker
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
export function drawMarker(context, marker, x, y, radius) {
  context.save();
  context.translate(x, y);
  context.scale(radius, radius);
  context.fill(/** @type {Path2D} */ (PATHS.get(MARKERS[marker ?? "circle"])));
  context.restore();
}
