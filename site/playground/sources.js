// The data behind the settings: samples and local files, and what the solver makes of them.

import { loadSample } from "./samples.js";

/** @import { Analysis, Bundle, FileTensor, Solver } from "../modewise.js" */
/** @import { Settings } from "./settings.js" */

/**
 * The files opened so far, by name, so that Back can return to one. A File is only a handle.
 * @type {Map<string, File>}
 */
const files = new Map();
/** @type {{ key: string, data: FileTensor | Bundle } | undefined} */
let lastRead;
/** @type {{ tensor: FileTensor, key: string, analysis: Analysis } | undefined} */
let lastAnalysed;

/** @param {Settings} settings */
function keyOf({ data, file, array, unlisted }) {
  return JSON.stringify(data === "file" ? [file, array, unlisted] : data);
}

/** @param {Settings} settings */
export function lacksFile({ data, file = "" }) {
  return data === "file" && !files.has(file);
}

/**
 * Reads a file, and keeps it for the settings that name it. If that fails, nothing has changed.
 * @param {Solver} solver
 * @param {File} file
 * @param {Settings} settings
 */
export async function readFile(solver, file, settings) {
  const { array, unlisted } = settings;
  if (file.size > solver.memoryBudget) {
    throw new Error(`${file.name} is larger than the memory budget. Raise that under More settings, or save a part.`);
  }
  const data = await solver.read(new Uint8Array(await file.arrayBuffer()), file.name, { array, unlisted });
  files.set(file.name, file);
  lastRead = { key: keyOf(settings), data };
  return data;
}

/**
 * @param {Solver} solver
 * @param {Settings} settings
 * @returns {Promise<FileTensor | Bundle | null>} Null where the solver makes the truth itself.
 */
export async function dataFor(solver, settings) {
  const key = keyOf(settings);
  if (lastRead?.key === key) return lastRead.data;
  if (settings.data === "kinetic" || settings.data === "il2") {
    lastRead = { key, data: await loadSample(solver, settings.data) };
    return lastRead.data;
  }
  const file = settings.data === "file" && files.get(settings.file ?? "");
  return file ? readFile(solver, file, settings) : null;
}

/**
 * @param {Solver} solver
 * @param {FileTensor} tensor
 * @param {Settings} settings
 */
export async function analysisFor(solver, tensor, { rank: asked }) {
  const key = String(asked);
  if (lastAnalysed?.tensor !== tensor || lastAnalysed.key !== key) {
    const rank = asked?.length === 1 ? tensor.shape.map((size) => Math.min(size, ...asked)) : asked;
    lastAnalysed = { tensor, key, analysis: await solver.analyze(tensor, { rank }) };
  }
  return lastAnalysed.analysis;
}
