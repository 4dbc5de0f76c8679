// Files in and out. The formats are Go's, but for those that only JavaScript can open.
import { checkFits, checkOptions, copyFile, copyNames, copySettings, copyTensor, copyTucker, expect } from "./input.js";

/** @import { Data, FileTensor, Result, Solver } from "../modewise.js" */
/** @import { Pool } from "./pool.js" */

const READ_OPTIONS = /** @type {const} */ ([
  "array",
  "unlisted",
  "missing",
  "mask",
  "layout",
  "values",
  "sheet",
  "maxSide",
]);

/**
 * A tensor with all that its file said about it.
 * @param {Data} tensor
 * @param {string} name
 * @param {number} budget
 */
function copyDescribed(tensor, name, budget) {
  const copy = copyTensor(tensor, name, budget);
  const { valueName, picture } = /** @type {Partial<FileTensor>} */ (tensor);
  return { ...copy, ...copyNames(tensor), valueName: String(valueName ?? ""), picture: picture === true };
}

/**
 * @param {Pool} pool
 * @param {number} maxFileBytes
 * @returns {Pick<Solver, "read" | "stack" | "exportResult" | "exportFilled">}
 */
export function fileCalls(pool, maxFileBytes) {
  /** @type {(name: string, request: object, arrays?: ArrayBufferView<ArrayBuffer>[]) => Promise<any>} */
  const call = (name, request, arrays = []) =>
    pool.call(name, { request, transfer: arrays.map((array) => array.buffer), full: true });

  return {
    async read(content, name, options) {
      const choices = copySettings(checkOptions("read", options, [...READ_OPTIONS]), "");
      const bytes = copyFile(content, pool.memoryBudget, maxFileBytes);
      expect(typeof name === "string", "The file's name", 'a string such as "scan.npy"', name);
      return call("read", { bytes, name, ...choices }, [bytes]);
    },

    async stack(slices, options) {
      const choices = copySettings(checkOptions("stack", options, ["labels"]), "");
      expect(Array.isArray(slices), "tensors", "a list of tensors", slices);
      const bytes = slices.reduce((sum, slice) => sum + (Object(slice).data?.byteLength ?? 0), 0);
      checkFits("The stack", bytes, pool.memoryBudget);
      const tensors = Array.from(slices, (slice, i) => copyDescribed(slice, `tensors[${i}]`, pool.memoryBudget));
      return call(
        "stack",
        { tensors, ...choices },
        tensors.map(({ data }) => data),
      );
    },

    async exportResult(result, format, options) {
      const { full = false, data } = checkOptions("exportResult", options, ["full", "data"]);
      const tucker = copyTucker(result, "result", pool.memoryBudget);
      expect(typeof format === "string", "format", '"npz", "mat", "csv", "png" or "gif"', format);
      const { status, trace, spec, verdict, estimate, unfillable } = result;
      const outcome = copySettings({ status, trace, spec, verdict, estimate, unfillable }, "result");
      return call("export", { ...outcome, ...tucker, ...copyNames(data), format, full });
    },

    async exportFilled(result, tensor, format) {
      const tucker = copyTucker(result, "result", pool.memoryBudget);
      const data = copyDescribed(tensor, "data", pool.memoryBudget);
      expect(typeof format === "string", "format", '"csv", "npy", "png" or "gif"', format);
      const gaps = copySettings({ unfillable: /** @type {Partial<Result>} */ (result).unfillable }, "result");
      return call("export.filled", { data, ...tucker, ...gaps, format }, [data.data]);
    },
  };
}
