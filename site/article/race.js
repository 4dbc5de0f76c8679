import { methodStyle } from "../ui/methods.js";
import { prefersReducedMotion } from "../ui/theme.js";
import { indexed } from "./parts.js";
import { getSolver } from "./workers.js";

/** @import { Data, Method, Problem, Run, Spec } from "../modewise.js" */
/** @typedef {{ method: Method, run: Run }} Runner */

/** The first steps change the picture most, so they are shown longest. */
const delayAt = (/** @type {number} */ iteration) => 15 + 500 / (iteration + 2);

/**
 * Steps some methods on one problem, at a pace for the eye. With reduced motion only the start and the end are shown.
 * @param {import("./live.js").LiveFigure} figure
 * @param {{ spec: Spec, methods: Method[], data?: Data }} race
 * @param {(runners: Runner[], problem: Problem) => Promise<void>} show
 * @returns {Promise<Runner[]>} Closed, so that only their traces and verdicts can be read.
 */
export async function race(figure, { spec, methods, data }, show) {
  const problem = await (await getSolver()).draw(spec, { data });
  try {
    const runners = await Promise.all(
      methods.map(async (method) => ({ method, run: await problem.start({ method }) })),
    );
    for (let iteration = 0; runners.some(({ run }) => !run.status); ) {
      const moving = !prefersReducedMotion();
      if (moving || iteration === 0) await show(runners, problem);
      await figure.pace(moving ? delayAt(iteration) : 0);
      const stride = 1 + Math.floor(iteration / 60);
      await Promise.all(runners.map(({ run }) => run.status || run.step(stride)));
      iteration += stride;
    }
    await show(runners, problem);
    return runners;
  } finally {
    problem.close();
  }
}

/**
 * Every iterate so far.
 * @param {Run} run
 */
export function entriesOf(run) {
  return run.status ? [...run.trace] : [...run.trace, run.current];
}

/**
 * @param {Runner} runner
 * @returns {import("../ui/plot/model.js").Series}
 */
export function errorCurve({ method, run }) {
  return { ...methodStyle(method), ...indexed(entriesOf(run).map(({ error }) => error)), head: true };
}
