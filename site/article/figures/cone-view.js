import { button, el, fill, svg } from "../../ui/dom.js";
import { onLookChange, prefersReducedMotion } from "../../ui/theme.js";
import { between, distance, drawCone } from "./cone-drawing.js";

/** @import { Camera, Part, Scene } from "./cone-drawing.js" */

const TITLE = "A step on the cone of matrices of rank 1";
/** In radians. */
const HOME = { turn: 0.62, tilt: 0.22 };
const MOST_TILT = 1.45;
const RADIANS_A_PIXEL = 0.01;
/** @type {Record<string, [right: number, down: number]>} In pixels, as for a drag. */
const KEYS = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] };
/** @type {Pick<Camera, "centre" | "zoom">} */
const WHOLE_CONE = { centre: [0, 0, 0.72], zoom: 1 };

/**
 * Later steps are short, so the camera closes in on them.
 * @param {Scene} scene
 */
function framing({ step, truth, trail }) {
  const reach = Math.max(...[truth, step.downhill, step.stepped].map((end) => distance(step.point, end)));
  // The first step can reach out beyond the cone's rim.
  if (trail.length === 1)
    return { ...WHOLE_CONE, zoom: Math.min(1, 1.35 / Math.hypot(step.stepped[0], step.stepped[1])) };
  const zoom = Math.max(1, 1.1 / reach);
  return { zoom, centre: between(between(step.point, truth, 0.5), WHOLE_CONE.centre, 1 / zoom ** 2) };
}

/** The picture of the cone, which a drag or the arrow keys turn. */
export class ConeView {
  #picture = svg("svg", {
    class: "cone",
    role: "img",
    tabindex: 0,
    "aria-label": `${TITLE}. The arrow keys turn it, and Home turns it back.`,
  });
  /** @type {Camera} */
  #camera = { ...HOME, ...WHOLE_CONE };
  /** @type {Scene | undefined} */
  #scene;
  /** @type {Part[]} */
  #parts = [];
  #request = 0;

  constructor() {
    const save = async () => (await import("../../ui/plot/export.js")).downloadSvg(this.#picture, { title: TITLE });
    const tools = el(
      "div",
      { class: "plot-tools" },
      button("Turn back", () => this.#aim(HOME), { class: "quiet small" }),
      button("SVG", save, { class: "quiet small", title: "Save the picture as a drawing that scales" }),
    );
    const hint = el("div", { class: "plot-legend hint" }, "Drag to turn it, or use the arrow keys.");
    this.node = el("div", { class: "plot" }, el("div", { class: "plot-head" }, hint, tools), this.#picture);
    new ResizeObserver(() => this.#schedule()).observe(this.node);
    onLookChange(() => this.#schedule());
    this.#listen();
  }

  /** @param {Scene} scene */
  showStep(scene) {
    this.#scene = scene;
    this.#schedule();
  }

  /** @param {Part[]} parts */
  showParts(parts) {
    this.#parts = parts;
    this.#schedule();
  }

  #listen() {
    const picture = this.#picture;
    let last = { x: 0, y: 0 };
    picture.addEventListener("pointerdown", ({ pointerId, x, y }) => {
      picture.setPointerCapture(pointerId);
      last = { x, y };
    });
    picture.addEventListener("pointermove", ({ pointerId, isPrimary, x, y }) => {
      if (!isPrimary || !picture.hasPointerCapture(pointerId)) return;
      this.#drag(x - last.x, y - last.y);
      last = { x, y };
    });
    picture.addEventListener("keydown", (event) => {
      const move = KEYS[event.key];
      if (event.altKey || !(move || event.key === "Home")) return;
      event.preventDefault();
      if (move) this.#drag(...move);
      else this.#aim(HOME);
    });
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  #drag(right, down) {
    const { turn, tilt } = this.#camera;
    this.#aim({
      turn: turn - right * RADIANS_A_PIXEL,
      tilt: Math.max(-MOST_TILT, Math.min(MOST_TILT, tilt + down * RADIANS_A_PIXEL)),
    });
  }

  /** @param {Partial<Camera>} change */
  #aim(change) {
    Object.assign(this.#camera, change);
    this.#schedule();
  }

  #schedule() {
    this.#request ||= requestAnimationFrame(() => {
      this.#request = 0;
      if (this.#scene) this.#draw(this.#scene);
    });
  }

  /** @param {Scene} scene */
  #draw(scene) {
    const [camera, wanted] = [this.#camera, framing(scene)];
    const gap = Math.abs(Math.log(wanted.zoom / camera.zoom)) + camera.zoom * distance(camera.centre, wanted.centre);
    const share = gap < 0.01 || prefersReducedMotion() ? 1 : 0.18;
    const zoom = wanted.zoom * (camera.zoom / wanted.zoom) ** (1 - share);
    // The centre's distance shrinks on the screen too, or the step would leave the picture while the zoom grows.
    camera.centre = between(wanted.centre, camera.centre, (1 - share) * Math.min(1, camera.zoom / zoom));
    camera.zoom = zoom;
    if (share < 1) this.#schedule();

    const { width, height } = this.#picture.getBoundingClientRect();
    const em = Number.parseFloat(getComputedStyle(this.#picture).fontSize);
    this.#picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    fill(this.#picture, ...drawCone(scene, this.#parts, camera, { width, height, em }));
  }
}
