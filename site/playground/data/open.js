// Opening dropped files. They are read, analysed and planned before anything on the page changes.

import { inNaturalOrder, nameOfDrop } from "../../shared/files/names.js";
import { ask } from "../../shared/files/questions.js";
import { bytesOf } from "../../shared/files/read.js";
import { laneSettingsOf, settingsOf } from "../../shared/settings/spec.js";
import { differingKeys, pick, SETTINGS } from "../../shared/settings/table.js";
import { messageOf } from "../../ui/format.js";
import { Latest } from "../../ui/latest.js";
import { begin } from "../actions.js";
import { budgetFor, formatBudget } from "../budget.js";
import { lanesOf } from "../lanes.js";
import { dataFor, prepare } from "../prepare.js";
import { SKETCH_KILOBYTES } from "../presets.js";
import { sketchIn, tensorIn } from "../scene.js";
import { readySolver } from "../solver.js";
import { awaited, dropOf, keepDrop, opening } from "../sources.js";
import { state, update } from "../state.js";
import { forgetLastRead, readOptionsOf } from "./read.js";
import { answersProblem, areHandedIn, showScores } from "./score.js";

/** @import { Bundle, FileTensor, ModewiseError, ReadOptions, Solver } from "../../modewise.js" */
/** @import { Settings } from "../../shared/settings/table.js" */

/**
 * @typedef {object} Attempt
 * @property {File[]} files
 * @property {Settings} settings
 * @property {boolean} [linked] The settings are those of a link that was waiting for these files.
 * @property {boolean} [scoring] A result for the problem on show is scored, and not opened.
 * @property {Settings} [unused] A waiting link's settings, which were made for other files.
 * @property {() => unknown} [again] Repeats a change to the open files, if another setting changed while it was tried.
 */

/** A larger file is known by this many evenly spaced pieces. */
const PIECES = { count: 32, bytes: 2 ** 17 };

/** A tensor that is held takes at least so many times the size of its file. */
const HELD_COPIES = 4;

const attempts = new Latest();

/**
 * Tells files of one name apart, in the history and in links. It is FNV-1a, since plain HTTP has no crypto.subtle.
 * @param {File[]} files
 */
async function fingerprintOf(files) {
  let hash = 0x811c9dc5;
  for (const file of files) {
    const stride = Math.max(PIECES.bytes, Math.ceil(file.size / PIECES.count));
    hash = Math.imul(hash ^ file.size, 0x01000193);
    for (let start = 0; start < file.size; start += stride) {
      const piece = await bytesOf(file.slice(start, start + PIECES.bytes), file.name);
      for (const byte of piece) hash = Math.imul(hash ^ byte, 0x01000193);
    }
  }
  return (hash >>> 0).toString(36);
}

/**
 * @param {Settings} settings
 * @param {ReadOptions} options One that is undefined is taken back.
 */
function withOptions(settings, options) {
  return pick(/** @type {Settings} */ ({ ...settings, ...options }), () => true);
}

/** @param {NonNullable<typeof state.notice>} notice */
function announce(notice) {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  update({ notice });
}

/**
 * @param {Solver} solver
 * @param {Settings} settings
 * @returns {Promise<Settings>} The same, if the solver takes them.
 */
async function planned(solver, settings) {
  const prepared = await prepare(solver, settings);
  const [lane] = lanesOf(prepared.settings);
  await solver.plan({ ...prepared.spec, ...lane?.spec }, { data: prepared.data });
  return settings;
}

/**
 * Adds what the data asks for itself: a bundle's own method, or the one that suits the tensor.
 * @param {Solver} solver
 * @param {Settings} settings
 */
async function proposed(solver, settings) {
  const { data, analysis } = await prepare(solver, settings);
  /** @type {import("../../modewise.js").SolverSpec | undefined} */
  const spec = sketchIn(data)
    ? { method: "self-tuning" }
    : data && "bundle" in data
      ? data.spec
      : { method: analysis?.spec.method };
  const whole = { ...(spec?.method && laneSettingsOf(spec)), ...settings };
  return planned(solver, whole).catch((/** @type {ModewiseError} */ error) => {
    if (error.code !== "over-budget" || !analysis) throw error;
    // The analysis has found an operator that keeps to the budget.
    return planned(solver, { ...settingsOf({ operator: analysis.spec.operator }), ...whole });
  });
}

/**
 * The ways on from a refusal: more memory, or another array of the file.
 * @param {Solver} solver
 * @param {Attempt} attempt
 * @param {ModewiseError} error
 * @param {FileTensor["arrays"]} arrays
 */
function curesFor(solver, attempt, { code, needed = 0 }, arrays) {
  const actions = [];
  const larger = code === "over-budget" && budgetFor(Math.max(needed, solver.memoryBudget + 1));
  if (larger) {
    const run = () => {
      solver.memoryBudget = larger;
      update({ memoryBudget: larger });
      tryOpening(attempt);
    };
    actions.push({ label: `Raise the budget to ${formatBudget(larger)}`, run });
  }
  if (arrays.length > 1) {
    const choices = arrays.map(({ name, shape, options }) => ({
      label: name,
      detail: shape?.join("×") ?? "",
      options,
    }));
    actions.push({ label: "Choose another array", run: () => askAbout(attempt, { code: "choose-array", choices }) });
  }
  return actions;
}

/** @param {File[]} files */
const canBeSketched = (files) => files.every(({ name }) => /\.npy$/i.test(name));

/**
 * Files that are no larger than their sketch would gain nothing by it.
 * @param {File[]} files
 * @param {Solver} solver
 */
function areTooLargeToHold(files, { memoryBudget }) {
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  return bytes > Math.max(memoryBudget / HELD_COPIES, 1000 * SKETCH_KILOBYTES);
}

/**
 * Offers a sketch of what cannot be held, a larger sketch, or to hold what cannot be sketched.
 * @param {Attempt} attempt
 * @param {ModewiseError} error
 */
function sketchingCures(attempt, { code = "", least }) {
  /** @type {(label: string, sketchSize?: number) => { label: string, run: () => unknown }[]} */
  const offer = (label, sketchSize) => {
    const { data, file, fingerprint } = attempt.settings;
    const settings = pick({ data, file, fingerprint, sketchSize }, () => true);
    return [{ label, run: () => tryOpening({ files: attempt.files, settings }) }];
  };
  if (least) return offer("Take a larger sketch", Math.ceil((4 * least) / 1000));
  if (attempt.settings.sketchSize) return ["sketch-gaps", "bad-shape"].includes(code) ? offer("Open it whole") : [];
  const lacksRoom = ["over-budget", "too-large"].includes(code) && canBeSketched(attempt.files);
  return lacksRoom ? offer("Sketch it in one pass", SKETCH_KILOBYTES) : [];
}

/**
 * @param {Attempt} attempt
 * @param {Parameters<typeof ask>[1]} question
 */
function askAbout(attempt, question) {
  ask(attempt.settings.file ?? "", question, (options) =>
    tryOpening({ ...attempt, settings: withOptions(attempt.settings, options) }),
  );
}

/**
 * @param {Solver} solver
 * @param {Attempt} attempt
 * @param {(data: FileTensor | Bundle | null) => void} onRead
 * @returns {Promise<Settings | null>} Settings that can run, or null if the files are results to score.
 */
async function rehearse(solver, { files, settings, linked, scoring }, onRead) {
  // Results for one problem need not stack, and a stray file may be among them.
  if (scoring && (await areHandedIn(solver, files))) return null;
  const read = await dataFor(solver, settings);
  onRead(read);
  if (scoring && answersProblem(read)) return null;
  try {
    const isSettled = linked || settings.methods || settings.own;
    return await (isSettled ? planned(solver, settings) : proposed(solver, settings));
  } catch (error) {
    // A link's own fault is better shown beside its control, and there is no run to lose.
    if (linked && /** @type {ModewiseError} */ (error).key) return settings;
    throw error;
  }
}

/** @param {Attempt} attempt */
async function tryOpening(attempt, signal = attempts.begin()) {
  const { files, settings, unused } = attempt;
  const { file, fingerprint } = settings;
  const [checking, before] = [`Reading ${file}`, state.settings];
  const solver = await readySolver();
  if (signal.aborted) return;
  const end = () => {
    attempts.cancel();
    opening.cancel = undefined;
    forgetLastRead();
    update(state.checking === checking ? { checking: "" } : {});
  };
  // A user who has chosen something else meanwhile no longer waits for these files.
  const isWanted = () => !signal.aborted && differingKeys(before, state.settings).length === 0;
  opening.cancel = end;
  awaited.byOpening = () => isWanted() && settings;
  update({ checking, notice: null });
  const forget = keepDrop({ file, fingerprint, files });
  /** @type {FileTensor | Bundle | null} */
  let read = null;
  try {
    const whole = await rehearse(solver, attempt, (data) => {
      read = data;
    });
    if (isWanted() && whole) {
      opening.cancel = undefined;
      begin(whole);
      if (unused) offerLink(unused, attempt);
      return;
    }
    if (isWanted()) await showScores(solver, files, () => tryOpening({ ...attempt, scoring: false }));
  } catch (thrown) {
    if (isWanted()) report(solver, attempt, /** @type {ModewiseError} */ (thrown), read);
  }
  forget();
  if (signal.aborted) return;
  const wasOvertaken = !isWanted() && state.settings.fingerprint === fingerprint;
  end();
  if (wasOvertaken) await attempt.again?.();
}

/**
 * @param {Solver} solver
 * @param {Attempt} attempt
 * @param {ModewiseError} error
 * @param {FileTensor | Bundle | null} read What the files held, if it came to that.
 */
function report(solver, attempt, error, read) {
  const { code, choices } = error;
  if (choices) return askAbout(attempt, { code, choices, text: messageOf(error) });
  const { file } = attempt.settings;
  const title = read
    ? `${file} was read, but cannot run:`
    : `The ${attempt.files.length > 1 ? "files were" : "file was"} not opened:`;
  const kept = state.scene ? " The run on show is as it was." : "";
  const actions = [
    ...curesFor(solver, attempt, error, tensorIn(read)?.arrays ?? []),
    ...sketchingCures(attempt, error),
  ];
  announce({ title, text: messageOf(error) + kept, actions });
}

/**
 * @param {Settings} link
 * @param {Attempt} attempt
 */
function offerLink(link, { files, settings: { file, fingerprint } }) {
  const run = () => tryOpening({ files, settings: { ...link, file, fingerprint }, linked: true });
  announce({
    title: "This is not the file that the link was made with.",
    text: "It starts from settings of its own.",
    actions: [{ label: "Use the link’s settings", run }],
  });
}

/** @param {File[]} dropped */
export async function openFiles(dropped) {
  const signal = attempts.begin();
  for (const dialog of document.querySelectorAll("dialog")) if (dialog.matches(".question-dialog")) dialog.close();
  const files = inNaturalOrder(dropped);
  const file = nameOfDrop(files);
  try {
    const fingerprint = await fingerprintOf(files);
    if (signal.aborted) return;
    const link = state.needsFile ? state.settings : undefined;
    const isAwaited = link?.fingerprint ? link.fingerprint === fingerprint : (link?.file ?? file) === file;
    if (link && isAwaited) return await tryOpening({ files, settings: { ...link, file }, linked: true }, signal);
    const sketches = canBeSketched(files) && areTooLargeToHold(files, await readySolver());
    /** @type {Settings} */
    const settings = { data: "file", file, fingerprint, ...(sketches && { sketchSize: SKETCH_KILOBYTES }) };
    await tryOpening({ files, settings, scoring: true, unused: link }, signal);
  } catch (error) {
    opening.cancel = undefined;
    update({ checking: "" });
    announce({ title: "The file was not opened:", text: messageOf(error) });
  }
}

/**
 * Reads the open files in another way. That gives another tensor, so the rank and the sizes are proposed anew.
 * @param {ReadOptions} options
 */
export function readAgain(options) {
  const { settings } = state;
  const files = dropOf(settings)?.files;
  const identity = pick(settings, (key) => key === "data" || key === "file" || key === "fingerprint");
  // Codes, masks and columns were chosen for one array or sheet.
  const kept = "array" in options || "sheet" in options ? {} : readOptionsOf(settings);
  const again = () => readAgain(options);
  if (files) tryOpening({ files, settings: withOptions(identity, { ...kept, ...options }), again });
}

/**
 * Hides a share of the open picture's pixels. That is another problem, so what was proposed for the last is dropped.
 * @param {number} percent
 */
export async function hideShare(percent) {
  const { settings, scene } = state;
  const files = dropOf(settings)?.files;
  const wasProposed = !settings.own && settings.methods?.join() === scene?.analysis?.spec.method;
  const kept = pick(
    settings,
    (key) => !SETTINGS[key].path?.startsWith("operator.") && !(wasProposed && key === "methods"),
  );
  const hidden = { ...kept, paused: undefined, hiddenPixels: percent || undefined };
  if (files) await tryOpening({ files, settings: hidden, again: () => hideShare(percent) });
}
