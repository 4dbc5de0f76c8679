import { byId, el } from "../../ui/dom.js";
import { takeFiles } from "../files.js";
import { viewWhen } from "../on-demand.js";
import { usesData } from "../sources.js";
import { slicesView } from "../views/slices.js";

/** @type {Parameters<typeof slicesView>[0]} */
const later = {};

/** @param {import("../state.js").State} state */
const showsData = ({ settings }) => usesData(settings) || settings.panel === "spectrum" || settings.panel === "factors";

/** @returns {Promise<import("../state.js").View>} */
async function loadPanels() {
  const { panelsView, dataPictures } = await import("./panels.js");
  later.dataPictures = dataPictures;
  return panelsView();
}

/**
 * Makes the page take files, and builds the views of the data.
 * @returns {import("../state.js").View[]}
 */
export function dataViews() {
  takeFiles();
  const panel = {
    id: "factors",
    class: "panel",
    "aria-label": "Leading factors",
    "data-part": "factors",
    hidden: true,
  };
  byId("race").after(el("section", panel));
  return [slicesView(later), viewWhen(showsData, loadPanels)];
}
