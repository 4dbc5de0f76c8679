// The cone and one step on it, as SVG. Go gives the points; this only chooses where on the screen they fall.

import { svg } from "../../ui/dom.js";
import { token } from "../../ui/theme.js";
import { drawNames } from "./cone-names.js";

/** @import { ConeStep, Place } from "../replies.js" */
/** @typedef {{ truth: Place, step: ConeStep, trail: Place[] }} Scene `trail` holds the iterates so far. */
/** @typedef {{ turn: number, tilt: number, centre: Place, zoom: number }} Camera */
/** @typedef {keyof typeof LOOKS} Part */
/** @typedef {(place: Place) => { x: number, y: number }} ToScreen */

export const LOOKS = {
  plane: { colour: "--accent" },
  gradient: { colour: "--series-4" },
  projection: { colour: "--series-1" },
  step: { colour: "--rgd" },
  retraction: { colour: "--good" },
};

const HEIGHT = 1.35;
const FACETS = 96;
const RINGS = [0.25, 0.5, 0.75, 1].map((share) => share * HEIGHT);
/** @type {Place} */
const TIP = [0, 0, 0];

/** @type {(p: Place, q: Place, times?: number) => Place} */
const plus = (p, q, times = 1) => [p[0] + times * q[0], p[1] + times * q[1], p[2] + times * q[2]];
/** @type {(p: Place, q: Place) => number} */
const dot = (p, q) => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
/** @type {(p: Place, q: Place) => number} */
export const distance = (p, q) => Math.hypot(...plus(p, q, -1));
/** @type {(p: Place, q: Place, share: number) => Place} */
export const between = (p, q, share) => plus(p, plus(q, p, -1), share);
/** @type {(facet: number, height: number) => Place} */
const onCone = (facet, height) => {
  const angle = (2 * Math.PI * facet) / FACETS;
  return [height * Math.cos(angle), height * Math.sin(angle), height];
};
/** @type {(place: Place) => Place} At right angles to the cone, and away from its axis. */
const outward = ([x, y, z]) => [x, y, -z];

/**
 * @param {ToScreen} toScreen
 * @param {Place[]} places
 */
function outline(toScreen, places) {
  return `M${places
    .map(toScreen)
    .map(({ x, y }) => `${x.toFixed(2)} ${y.toFixed(2)}`)
    .join("L")}`;
}

/**
 * A translucent surface that darkens where it turns away, with a net of lines that are fainter on its far side.
 * @param {ToScreen} toScreen
 * @param {Place} eye
 */
function surface(toScreen, eye) {
  const colour = token("--muted");
  const [near, far] = [/** @type {string[]} */ ([]), /** @type {string[]} */ ([])];
  const facets = Array.from({ length: FACETS }, (_, i) => {
    const facing = dot(outward(onCone(i + 0.5, Math.SQRT1_2)), eye);
    const net = facing > 0 ? near : far;
    net.push(...RINGS.map((height) => outline(toScreen, [onCone(i, height), onCone(i + 1, height)])));
    if (i % 8 === 0) net.push(outline(toScreen, [TIP, onCone(i, HEIGHT)]));
    const d = outline(toScreen, [TIP, onCone(i, HEIGHT), onCone(i + 1, HEIGHT)]);
    return svg("path", { d, "fill-opacity": (0.03 + 0.13 * (1 - Math.abs(facing)) ** 2).toFixed(3) });
  });
  const lines = (/** @type {string[]} */ net, /** @type {number} */ opacity) =>
    svg("path", { d: net.join(""), stroke: colour, "stroke-opacity": opacity });
  return [lines(far, 0.15), svg("g", { fill: colour, "shape-rendering": "crispEdges" }, ...facets), lines(near, 0.4)];
}

/**
 * A patch of the tangent plane that holds the step.
 * @param {ToScreen} toScreen
 * @param {ConeStep} step
 */
function tangentPlane(toScreen, { point, plane: [along, around], projected, stepped }) {
  const ends = [point, projected, stepped].map((end) => plus(end, point, -1));
  const margin = 0.3 * Math.max(...ends.map((end) => Math.hypot(...end)));
  const span = (/** @type {Place} */ axis) => {
    const reaches = ends.map((end) => dot(end, axis));
    return /** @type {const} */ ([Math.min(...reaches) - margin, Math.max(...reaches) + margin]);
  };
  const [[low, high], [left, right]] = [span(along), span(around)];
  const at = (/** @type {number} */ u, /** @type {number} */ v) => plus(plus(point, along, u), around, v);
  const colour = token(LOOKS.plane.colour);
  const corners = [at(low, left), at(low, right), at(high, right), at(high, left)];
  return svg(
    "g",
    { "data-part": "plane", stroke: colour },
    svg("path", { d: `${outline(toScreen, corners)}Z`, fill: colour, "fill-opacity": 0.16 }),
    svg("path", { d: outline(toScreen, [at(low, 0), at(high, 0)]) }),
  );
}

/**
 * @param {ToScreen} toScreen
 * @param {Part} part
 * @param {Place} from
 * @param {Place} to
 */
function arrow(toScreen, part, from, to) {
  const [tail, tip] = [toScreen(from), toScreen(to)];
  const length = Math.hypot(tip.x - tail.x, tip.y - tail.y);
  const head = Math.min(part === "projection" ? 15 : 11, 0.6 * length);
  const degrees = (Math.atan2(tip.y - tail.y, tip.x - tail.x) * 180) / Math.PI;
  const colour = token(LOOKS[part].colour);
  return svg(
    "g",
    { "data-part": part, transform: `translate(${tip.x} ${tip.y}) rotate(${degrees})` },
    svg("path", { d: `M${-length} 0H${-head}`, stroke: colour, "stroke-width": part === "projection" ? 5 : 2 }),
    svg("path", { d: `M0 0L${-head} ${0.4 * head}V${-0.4 * head}Z`, fill: colour }),
  );
}

/**
 * @param {Scene} scene
 * @param {Part[]} parts Those to show.
 * @param {Camera} camera
 * @param {import("../../ui/plot/axes.js").Size} size
 */
export function drawCone({ truth, step, trail }, parts, { turn, tilt, centre, zoom }, size) {
  const { width, height } = size;
  const [cos, sin] = [Math.cos, Math.sin];
  /** @type {[Place, Place, Place]} */
  const [eye, right, up] = [
    [cos(tilt) * cos(turn), cos(tilt) * sin(turn), sin(tilt)],
    [-sin(turn), cos(turn), 0],
    [-sin(tilt) * cos(turn), -sin(tilt) * sin(turn), cos(tilt)],
  ];
  const pixels = zoom * Math.min(width / 2.85, height / 1.95);
  /** @type {ToScreen} */
  const toScreen = (place) => {
    const offset = plus(place, centre, -1);
    return { x: width / 2 + pixels * dot(offset, right), y: height / 2 - pixels * dot(offset, up) };
  };

  /** @type {[part: Part, from: Place, to: Place, name: string][]} */
  const all = [
    ["gradient", step.point, step.downhill, "−G"],
    ["projection", step.point, step.projected, "−PG"],
    ["step", step.point, step.stepped, "step"],
    ["retraction", step.stepped, step.next, "next X"],
  ];
  const arrows = all.filter(([part]) => parts.includes(part));
  const spot = (/** @type {Place} */ place, /** @type {number} */ r, colour = "--ink") =>
    svg("circle", { cx: toScreen(place).x, cy: toScreen(place).y, r, fill: token(colour) });
  const dotted = (/** @type {Place[]} */ places) =>
    svg("path", { d: outline(toScreen, places), stroke: token("--ink"), "stroke-dasharray": "2 3" });
  const onPlane = [
    tangentPlane(toScreen, step),
    dotted(trail),
    parts.includes("projection") && dotted([step.downhill, step.projected]),
    ...arrows.map(([part, from, to]) => arrow(toScreen, part, from, to)),
    ...trail.map((place) => spot(place, place === step.point ? 4.5 : 2.5)),
    parts.includes("retraction") && spot(step.next, 3.5, LOOKS.retraction.colour),
    spot(truth, 4.5),
  ];
  // The cone is convex, so it lies wholly behind its tangent plane or wholly in front.
  const cone = surface(toScreen, eye);
  const layers = dot(outward(step.point), eye) > 0 ? [...cone, ...onPlane] : [...onPlane, ...cone];
  const names = [
    { text: "X", colour: "--ink", ...toScreen(step.point) },
    { text: "truth", colour: "--ink", ...toScreen(truth) },
    ...arrows.map(([part, , to, text]) => ({ text, ...LOOKS[part], ...toScreen(to) })),
    { text: "0", colour: "--muted", ...toScreen(TIP) },
  ];
  const shafts = arrows.flatMap(([, from, to]) =>
    Array.from({ length: 20 }, (_, i) => toScreen(between(from, to, i / 20))),
  );
  return [
    svg("rect", { width, height, fill: token("--surface") }),
    svg("g", { fill: "none" }, ...layers),
    drawNames(names, [...names, ...shafts], size),
  ];
}
