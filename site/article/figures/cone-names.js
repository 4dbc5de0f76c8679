// The names in the picture of the cone, which must find new places as it turns.

import { svg } from "../../ui/dom.js";
import { token } from "../../ui/theme.js";

/** @typedef {{ x: number, y: number }} Spot */
/** @typedef {Spot & { across: number, down: number }} Box Its middle, and half its width and height. */

const DIRECTIONS = 12;
/** From a point to its name, in ems. Beyond the first, a line ties the two. */
const GAPS = [0.35, 1.1, 2];

/** @type {(a: Box, b: Spot & Partial<Box>) => boolean} */
const overlap = (a, { x, y, across = 3, down = 3 }) =>
  Math.abs(a.x - x) < a.across + across && Math.abs(a.y - y) < a.down + down;

/**
 * Puts each name near its point, over no other name, and over as few of the marks as it can.
 * @param {(Spot & { text: string, colour: string })[]} names The earlier ones have the first choice.
 * @param {Spot[]} marks
 * @param {import("../../ui/plot/axes.js").Size} size
 */
export function drawNames(names, marks, { width, height, em }) {
  /** @type {Box[]} */
  const taken = [];
  const texts = names.flatMap(({ text, colour, x, y }) => {
    const [across, down] = [(0.25 * text.length + 0.2) * em, 0.6 * em];
    const places = GAPS.flatMap((gap) =>
      Array.from({ length: DIRECTIONS }, (_, i) => {
        const angle = (2 * Math.PI * i) / DIRECTIONS;
        const [right, below] = [Math.cos(angle), Math.sin(angle)];
        const reach = gap * em + Math.min(across / Math.abs(right), down / Math.abs(below));
        const box = { x: x + reach * right, y: y + reach * below, across, down };
        const leader = gap > GAPS[0] && `M${x} ${y}l${gap * em * right} ${gap * em * below}`;
        return { ...box, leader, cost: gap + marks.filter((mark) => overlap(box, mark)).length };
      }),
    );
    const [best] = places
      .filter((box) => box.x > across && box.x < width - across && box.y > down && box.y < height - down)
      .filter((box) => !taken.some((other) => overlap(box, other)))
      .sort((a, b) => a.cost - b.cost);
    if (!best || x < 0 || x > width || y < 0 || y > height) return [];
    taken.push(best);
    return [
      best.leader && svg("path", { d: best.leader, stroke: token(colour), "stroke-width": 0.75 }),
      svg("text", { x: best.x, y: best.y + 0.33 * em, fill: token(colour) }, text),
    ];
  });
  const halo = { stroke: token("--surface"), "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke" };
  const font = { "font-family": token("--sans"), "font-size": em, "font-weight": 600, "text-anchor": "middle" };
  return svg("g", { ...font, ...halo }, ...texts);
}
