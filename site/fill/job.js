// Reading and filling. Nothing on the page is replaced until new files have been read.

import { loadModules } from "../api/binary.js";
import { keep } from "../api/restart.js";
import { load } from "../modewise.js";
import { nameOfDrop } from "../shared/files/names.js";
import { ask } from "../shared/files/questions.js";
import { readFiles } from "../shared/files/read.js";
import { formatBytes, messageOf } from "../ui/format.js";
import { Latest } from "../ui/latest.js";
import { tellingIndex } from "./places.js";
import { state, update } from "./state.js";

/** @import { FileTensor, ModewiseError, ReadOptions, Solver } from "../modewise.js" */
/** @import { Job, Request } from "./state.js" */

/** @type {ReadOptions} */
const READ_DEFAULTS = { maxSide: 256, transparent: "missing" };
/** All that WebAssembly can address. */
const LARGEST_BUDGET = 2 ** 32;
const LARGEST_READ_BACK = 10e6;

const [readings, fillings] = [new Latest(), new Latest()];

/** The page needs the full binary, and a solver starts with that one if it is on its way. */
export const readySolver = keep(() => {
  loadModules({ simd: true, full: true, assets: undefined }).catch(() => {}); // load reports the failure.
  return load();
});

/**
 * @param {string} title
 * @param {ModewiseError} error
 * @param {Solver | undefined} solver
 * @param {() => unknown} again
 */
function report(title, error, solver, again) {
  const actions = [];
  if (solver && error.needed && error.needed <= LARGEST_BUDGET && solver.memoryBudget < LARGEST_BUDGET) {
    const bytes = Math.min(LARGEST_BUDGET, 2 * Math.max(error.needed, solver.memoryBudget));
    const run = () => {
      solver.memoryBudget = bytes;
      again();
    };
    actions.push({ label: `Allow ${formatBytes(bytes)} of memory`, run });
  }
  update({ problem: { title, text: messageOf(error), actions } });
}

/** @param {Job} job */
function show(job) {
  fillings.cancel();
  const earlier = state.job?.phase === "done" ? state.job : state.earlier;
  const isAlike =
    job.request.files === state.job?.request.files && job.data.shape.join() === state.job.data.shape.join();
  const index = isAlike ? state.index : tellingIndex(job, () => true);
  update({ job, index, earlier: earlier === job ? undefined : earlier, problem: undefined });
}

/**
 * Reads the filled file back, so that the cells on show have the very digits that the user gets.
 * @param {Solver} solver
 * @param {FileTensor} data
 * @param {import("../modewise.js").Filled} filled
 */
async function asSaved(solver, data, { values }) {
  const [source] = data.sources ?? [];
  if (!data.table || !source || source.bytes.length > LARGEST_READ_BACK) return undefined;
  const again = await solver.read(await solver.exportFilled({ values }, data, "original"), source.name, source.options);
  return "table" in again ? again.table : undefined;
}

/**
 * @param {Request} request
 * @param {FileTensor} data
 */
export async function startFilling(request, data) {
  /** @type {Job} */
  const job = { request, data, phase: data.missing > 0 ? "filling" : "no-gaps", done: 0 };
  job.addRows = request.files === state.job?.request.files && state.job.addRows;
  show(job);
  if (job.phase !== "filling") return;
  const signal = fillings.begin();
  /** @param {Partial<Job>} changes */
  const advance = (changes) => signal.aborted || update({ job: Object.assign(job, changes) });
  /** @type {Solver | undefined} */
  let solver;
  try {
    solver = await readySolver();
    const filled = await solver.fill(data, {
      ...request.fillOptions,
      signal,
      onProgress: ({ done, values = job.values }) => advance({ done, values }),
    });
    advance({ phase: "done", filled, values: filled.values });
    // Should this fail, saving will say why.
    asSaved(solver, data, filled).then(
      (saved) => advance({ saved }),
      () => {},
    );
  } catch (error) {
    if (signal.aborted) return;
    advance({ phase: "failed", values: undefined });
    report("The gaps were not filled:", /** @type {ModewiseError} */ (error), solver, () =>
      startFilling(request, data),
    );
  }
}

export function stopFilling() {
  fillings.cancel();
  if (state.job?.phase === "filling") update({ job: Object.assign(state.job, { phase: "stopped" }) });
}

export function stopReading() {
  readings.cancel();
  update({ reading: undefined });
}

export function goBack() {
  stopReading();
  if (state.earlier) show(state.earlier);
}

/** @param {Request} request */
export async function open(request) {
  const signal = readings.begin();
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  update({ reading: request, problem: undefined });
  const name = nameOfDrop(request.files);
  /** @type {Solver | undefined} */
  let solver;
  try {
    solver = await readySolver();
    const data = await readFiles(solver, request.files, { ...READ_DEFAULTS, ...request.readOptions });
    if (signal.aborted) return;
    if ("bundle" in data) throw new Error(`${name} holds measurements, which have no gaps. Open it in the playground.`);
    state.reading = undefined;
    startFilling(request, data);
  } catch (thrown) {
    if (signal.aborted) return;
    const error = /** @type {ModewiseError} */ (thrown);
    update({ reading: undefined });
    const { code, choices } = error;
    const answer = (/** @type {ReadOptions} */ options) =>
      open({ ...request, readOptions: { ...request.readOptions, ...options } });
    const title = request.files === state.job?.request.files ? "That change was not made:" : "The file was not opened:";
    if (choices?.length) ask(name, { code, choices, text: messageOf(error) }, answer);
    else report(title, error, solver, () => open(request));
  }
}

/**
 * Fills the open files anew. An option that is undefined is taken back.
 * @param {Partial<Pick<Request, "readOptions" | "fillOptions">>} changes
 */
export function change({ readOptions, fillOptions }) {
  const { job, reading } = state;
  if (!job) return;
  const base = reading?.files === job.request.files ? reading : job.request;
  // Columns, codes and limits were chosen for one array or sheet, and limits for the variables that the roles gave.
  const isOtherData = readOptions && ("array" in readOptions || "sheet" in readOptions);
  const stale = readOptions && !("missing" in readOptions) ? { bounds: undefined, variables: undefined } : {};
  const request = {
    ...base,
    readOptions: { ...(isOtherData ? {} : base.readOptions), ...readOptions },
    fillOptions: { ...(isOtherData ? {} : base.fillOptions), ...stale, ...fillOptions },
  };
  if (readOptions || reading) open(request);
  else startFilling(request, job.data);
}

/** @param {(number | string)[]} codes They join those that mean "missing" already. */
export function markMissing(codes) {
  change({ readOptions: { missing: [...new Set([...(state.job?.request.readOptions.missing ?? []), ...codes])] } });
}
