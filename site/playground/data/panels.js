// The views that only a sample or a file needs. They are fetched together, when data first arrive.

import { spectrumView } from "../views/spectrum.js";
import { aboutView } from "./about.js";
import { factorsView } from "./factors.js";
import { hidingView } from "./hiding.js";
import { keptView } from "./sketch-view.js";

export { dataPictures } from "./gaps.js";

/** @returns {import("../state.js").View} */
export function panelsView() {
  const views = [aboutView(), hidingView(), factorsView(), spectrumView(), keptView()];
  return (state) => {
    for (const view of views) view(state);
  };
}
