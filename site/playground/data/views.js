import { acceptFiles } from "../files.js";
import { slicesView } from "../views/slices.js";
import { spectrumView } from "../views/spectrum.js";

/**
 * Makes the page take files, and builds the views of the data.
 * @returns {import("../state.js").View[]}
 */
export function dataViews() {
  acceptFiles();
  return [slicesView(), spectrumView()];
}
