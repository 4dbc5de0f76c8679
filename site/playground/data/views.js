import { byId, el } from "../../ui/dom.js";
import { messageOf } from "../../ui/format.js";
import { acceptFiles } from "../files.js";
import { fetched, usesData } from "../sources.js";
import { addViews, update } from "../state.js";
import { slicesView } from "../views/slices.js";

/** @type {Parameters<typeof slicesView>[0]} */
const later = {};

/**
 * Fetches the views that only data needs, when data first arrives.
 * @returns {import("../state.js").View}
 */
function laterViews() {
  let asked = false;
  return ({ settings }) => {
    if (asked || !(usesData(settings) || settings.panel === "spectrum" || settings.panel === "factors")) return;
    asked = true;
    const modules = Promise.all([
      import("./about.js"),
      import("./factors.js"),
      import("../views/spectrum.js"),
      import("./gaps.js"),
    ]);
    fetched(modules).then(
      ([about, factors, spectrum, gaps]) => {
        later.dataPictures = gaps.dataPictures;
        addViews(about.aboutView(), factors.factorsView(), spectrum.spectrumView());
      },
      (error) => update({ notice: { title: "The data’s panels are missing.", text: messageOf(error) } }),
    );
  };
}

/**
 * Makes the page take files, and builds the views of the data.
 * @returns {import("../state.js").View[]}
 */
export function dataViews() {
  acceptFiles();
  const panel = {
    id: "factors",
    class: "panel",
    "aria-label": "Leading factors",
    "data-part": "factors",
    hidden: true,
  };
  byId("race").after(el("section", panel));
  return [slicesView(later), laterViews()];
}
