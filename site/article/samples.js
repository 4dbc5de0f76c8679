import { keep } from "../api/restart.js";
import { loadSample, SAMPLES } from "../shared/samples.js";
import { byId } from "../ui/dom.js";
import { getSolver } from "./workers.js";

/**
 * Credits a data set in the references, and gives a function that fetches it when it is first needed.
 * @param {"kinetic" | "il2"} name
 */
export function useSample(name) {
  byId(`ref-${name}`).textContent = `${SAMPLES[name].credit} ${SAMPLES[name].licence}`;
  return keep(async () => loadSample(await getSolver(), name));
}
