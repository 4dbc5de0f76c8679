// The page loads this by itself as well, so that the worker starts while the other modules are still arriving.

import { load } from "../modewise.js";

export const solverReady = load();
// main.js reports a failure, but may run only after it.
solverReady.catch(() => {});
