// What can be taken away: the filled file, and its intervals.

import { stemFor } from "../shared/files/names.js";
import { download } from "../ui/download.js";
import { messageOf } from "../ui/format.js";
import { readySolver } from "./job.js";
import { update } from "./state.js";

/** @import { Job } from "./state.js" */

/**
 * @param {Job} job
 * @param {string} ending Such as "report.json".
 */
export const fileName = ({ request, data }, ending) => `${stemFor(request.files, data)}-${ending}`;

/**
 * @param {Job} job
 * @param {"original" | "intervals-csv" | "intervals-npz"} format
 * @returns {Promise<Uint8Array | undefined>} Nothing, if the page says why not.
 */
export async function exported({ data, values, filled, addRows }, format) {
  try {
    return values && (await (await readySolver()).exportFilled(filled ?? { values }, data, format, { addRows }));
  } catch (error) {
    update({ problem: { title: "The file was not written:", text: messageOf(error), actions: [] } });
  }
}

/** @param {Job} job */
export async function saveFilled(job) {
  const name = fileName(job, `${job.filled ? "filled" : "first-guess"}.${job.data.ending}`);
  const content = await exported(job, "original");
  if (content) download(name, content);
}

/** @param {Job} job */
export async function saveIntervals(job) {
  const ending = job.data.table || ["zip", "xlsx"].includes(job.data.ending) ? "csv" : "npz";
  const content = await exported(job, `intervals-${ending}`);
  if (content) download(fileName(job, `intervals.${ending}`), content);
}
