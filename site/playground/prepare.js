// From the user's settings to the data and the spec that they stand for.

import { problemSpecOf, specOf } from "../shared/settings/spec.js";
import { fetched } from "./on-demand.js";
import { withDefaults } from "./presets.js";
import { tensorIn } from "./scene.js";
import { lacksFile, usesData } from "./sources.js";

/** @import { Analysis, Bundle, FileTensor, Solver } from "../modewise.js" */
/** @import { Settings } from "../shared/settings/table.js" */

/** @type {WeakMap<FileTensor, { key: string, analysis: Analysis }>} */
const analyses = new WeakMap();

/**
 * @param {Solver} solver
 * @param {Settings} settings
 * @returns {Promise<FileTensor | Bundle | null>} Null where the solver makes the truth itself.
 */
export async function dataFor(solver, settings) {
  if (!usesData(settings) || lacksFile(settings)) return null;
  return (await fetched(import("./data/read.js"))).readData(solver, settings);
}

/**
 * @param {Solver} solver
 * @param {FileTensor} tensor
 * @param {Settings} settings
 */
async function analysisFor(solver, tensor, { rank: asked }) {
  const key = `${asked} within ${solver.memoryBudget}`;
  const known = analyses.get(tensor);
  if (known?.key === key) return known.analysis;
  const rank = asked?.length === 1 ? tensor.shape.map((size) => Math.min(size, ...asked)) : asked;
  const analysis = await solver.analyze(tensor, { rank });
  analyses.set(tensor, { key, analysis });
  return analysis;
}

/**
 * Reads the settings' data, and proposes a rank for it if they have none.
 * @param {Solver} solver
 * @param {Settings} chosen
 * @param {(data: FileTensor | Bundle | null) => void} [onRead]
 */
export async function prepare(solver, chosen, onRead) {
  const filled = withDefaults(chosen);
  const data = await dataFor(solver, filled);
  onRead?.(data);
  const tensor = tensorIn(data);
  const analysis = tensor && (await analysisFor(solver, tensor, filled));
  const settings = analysis ? { rank: analysis.spec.rank, ...filled } : filled;
  if (tensor?.missing) settings.operator = "entries";
  return { chosen, settings, data, analysis, spec: { ...problemSpecOf(settings), ...specOf(settings, "solver") } };
}
