// The worker that checks sweeps and sums up results. It runs no trials, so it answers while the others are busy.
import { keepWorker } from "../../api/restart.js";

/** @import { Claim, Evidence, OpenedSweep, PairedReport, ResultsFile, Summary, SweepRequest } from "./types.js" */

/** The worker starts with the first call. */
export function sweepCalls() {
  const { call, ready, close } = keepWorker();
  return {
    ready,
    close,
    /** @type {(request: SweepRequest) => Promise<OpenedSweep>} */
    check: (request) => call("sweep.open", request),
    /** @type {(files: ResultsFile[]) => Promise<Summary>} */
    summarize: (files) => call("sweep.summarize", files),
    /** @type {(files: ResultsFile[]) => Promise<Uint8Array>} */
    csv: (files) => call("sweep.csv", files),
    /** @type {(files: ResultsFile[]) => Promise<Uint8Array>} */
    merge: (files) => call("sweep.merge", files),
    /** @type {(files: ResultsFile[]) => Promise<PairedReport>} */
    compare: (files) => call("sweep.compare", files),
    /** @type {(evidence: Evidence) => Promise<Claim[]>} */
    judge: (evidence) => call("sweep.judge", evidence),
  };
}

/** The experiments page shares one. */
export const calls = sweepCalls();

/**
 * @param {string} text
 * @returns {ResultsFile[]}
 */
export function asFiles(text) {
  return [{ name: "results.jsonl", content: new TextEncoder().encode(text) }];
}
