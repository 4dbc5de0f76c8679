// The control that hides a share of a picture's pixels. It stands by the picture, so that a phone shows both.

import { byId, el, whenChanged } from "../../ui/dom.js";
import { tensorIn } from "../scene.js";
import { state } from "../state.js";
import { isConcealed } from "../views/layout.js";
import { hideShare } from "./open.js";

const MOST_HIDDEN = 95;

/** @returns {import("../state.js").View} */
export function hidingView() {
  const slider = el("input", { type: "range", id: "setting-hiddenPixels", min: 0, max: MOST_HIDDEN, step: 5 });
  const share = el("span", { "aria-hidden": "true" });
  /** @param {number} percent */
  const show = (percent) => {
    slider.valueAsNumber = percent;
    share.textContent = `${percent}%`;
    slider.setAttribute("aria-valuetext", share.textContent);
  };
  slider.addEventListener("input", () => show(slider.valueAsNumber));
  slider.addEventListener("change", async () => {
    const asked = slider.valueAsNumber;
    await hideShare(asked);
    // It goes back if that was refused or cancelled.
    if (slider.valueAsNumber === asked) show(state.settings.hiddenPixels ?? 0);
  });
  const node = el("div", { class: "hiding" }, el("label", { for: slider.id }, "Hide pixels"), slider, share);
  byId("slices").append(node);
  const changed = whenChanged();
  return ({ settings, data }) => {
    const { hiddenPixels = 0 } = settings;
    node.hidden = !tensorIn(data)?.picture || isConcealed("hiddenPixels", settings);
    changed(hiddenPixels, () => show(hiddenPixels));
  };
}
