// The page loads this by itself as well, so that the worker starts while the other modules are still arriving.

import { keep } from "../api/restart.js";
import { load } from "../modewise.js";

/** The page's solver. One that failed to load is loaded again when it is next asked for. */
export const readySolver = keep(load);
// The session asks again, and reports a failure.
readySolver().catch(() => {});
