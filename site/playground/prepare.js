// From the user's settings to the data and the spec that they stand for.

import { withDefaults } from "./presets.js";
import { tensorIn } from "./scene.js";
import { analysisFor, dataFor } from "./sources.js";
import { problemSpecOf, specOf } from "./spec.js";

/** @import { Bundle, FileTensor, Solver } from "../modewise.js" */
/** @import { Settings } from "./settings.js" */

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
