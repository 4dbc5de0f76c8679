// What the page says of a sketch: its size, the way to save it, and its true slices.

import { button, byId, el, fill, segmented } from "../../ui/dom.js";
import { download } from "../../ui/download.js";
import { formatBytes, formatCount } from "../../ui/format.js";
import { change } from "../actions.js";
import { withDefaults } from "../presets.js";
import { sketchIn } from "../scene.js";
import { dropOf } from "../sources.js";
import { isConcealed } from "../views/layout.js";
import { stemOf } from "./names.js";
import { keptAt, placeOf } from "./place.js";

/** @import { Sketch } from "../../modewise.js" */
/** @import { Scene, State, View } from "../state.js" */

/** @param {Pick<Scene, "settings" | "data">} scene */
export function sketchName(scene) {
  return withDefaults(scene.settings).sketchSize ? `${stemOf(scene)}-sketch.npz` : (scene.settings.file ?? "");
}

/**
 * @param {State} state
 * @param {Sketch} sketch
 */
export function describeSketch({ settings }, sketch) {
  const files = settings.sketchSize ? dropOf(settings)?.files : undefined;
  const before = files?.reduce((sum, file) => sum + file.size, 0) ?? sketch.tensorBytes;
  const save = button("Save the sketch", () => download(sketchName({ settings, data: sketch }), sketch.bytes), {
    class: "small",
    "data-part": "export",
  });
  const sizes = el("b", {}, `${formatBytes(before)} → ${formatBytes(sketch.size)}`);
  return [
    el("p", { class: "sketched" }, sizes, !isConcealed("export", settings) && save),
    el(
      "p",
      {},
      `One pass took ${formatCount(sketch.measurements)} measurements, and the race sees only those. `,
      `The error is estimated from ${formatCount(sketch.checks)} more.`,
    ),
  ];
}

/** @returns {View} */
export function keptView() {
  const node = el("div", { class: "kept", "data-part": "at" });
  byId("slices").append(node);
  /** @type {Sketch | null} */
  let offered = null;
  /** @type {((value: string) => void) | undefined} */
  let mark;
  return ({ scene, settings }) => {
    const sketch = sketchIn(scene?.data);
    node.hidden = !sketch?.kept.length || isConcealed("truth", settings);
    if (!scene || !sketch) return;
    const { kept } = sketch;
    if (sketch !== offered) {
      const fromOne = (/** @type {number[]} */ places) => places.map((place) => place + 1);
      const choice = segmented(
        "True slices that were kept",
        kept.map(({ index }, i) => [String(i), String(index[0] + 1)]),
        (i) => change({ plane: fromOne(kept[Number(i)].modes), at: fromOne(kept[Number(i)].index) }),
      );
      fill(node, el("span", { class: "hint" }, "True slices that were kept"), choice.node);
      [offered, mark] = [sketch, choice.set];
    }
    const shown = keptAt(scene, placeOf(scene, withDefaults(settings)));
    mark?.(shown ? String(kept.indexOf(shown)) : "");
  };
}
