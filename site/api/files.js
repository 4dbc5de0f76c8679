// Files in and out. The formats are Go's, but for those that only JavaScript can open.
import { loadingError } from "./binary.js";
import {
  checkFits,
  checkOptions,
  copyFile,
  copyNames,
  copySettings,
  copyTensor,
  copyTucker,
  expect,
  isNames,
} from "./input.js";
import { markUsed } from "./platform.js";

/** @import { Data, Filled, FileTensor, ModewiseError, ReadOptions, Result, Solver, Tensor } from "../modewise.js" */
/** @import { Pool } from "./pool.js" */

const READ_OPTIONS = /** @type {const} */ ([
  "array",
  "unlisted",
  "missing",
  "mask",
  "layout",
  "labels",
  "values",
  "time",
  "header",
  "skip",
  "keep",
  "decimal",
  "dates",
  "sheet",
  "maxSide",
  "transparent",
]);

const HDF5_SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
/** A file up to this size is copied to Go, not handed over, so that JavaScript can try what Go gives up on. */
const MAX_KEPT_BYTES = 2 ** 26;

const foreign = () => import("./foreign.js").catch((error) => Promise.reject(loadingError(error, "file's reader")));

/**
 * HDF5's signature stands first, or after a block of the writer's own of 512 bytes, 1024, 2048 and so on.
 * @param {Uint8Array} bytes
 */
function gridFormat(bytes) {
  if (["CDF\x01", "CDF\x02"].includes(String.fromCharCode(...bytes.subarray(0, 4)))) return "netcdf3";
  for (let at = 0; at < bytes.length; at = Math.max(512, 2 * at)) {
    if (HDF5_SIGNATURE.every((byte, i) => bytes[at + i] === byte)) return "hdf5";
  }
  return undefined;
}

/**
 * A tensor with all that its file said about it.
 * @param {Data} tensor
 * @param {string} name
 * @param {number} budget
 */
export function copyDescribed(tensor, name, budget) {
  const copy = copyTensor(tensor, name, budget);
  const { valueName, picture, time, variables, excluded } = /** @type {Partial<FileTensor>} */ (tensor);
  const entries = copy.data.length;
  expect(!excluded || excluded.length === entries, `${name}.excluded`, `a Uint8Array of ${entries} entries`, excluded);
  return {
    ...copy,
    ...copyNames(tensor),
    ...copySettings({ time, variables }, name),
    valueName: String(valueName ?? ""),
    picture: picture === true,
    excluded: excluded ? Uint8Array.from(excluded) : undefined,
  };
}

/**
 * @param {Partial<Filled> & Pick<Filled, "values">} filled
 * @param {number} budget
 */
function copyFills({ values, low, high, report }, budget) {
  const numbers = (/** @type {Tensor | undefined} */ tensor, /** @type {string} */ name) =>
    tensor && copyTensor(tensor, `filled.${name}`, budget).data;
  return {
    values: copyTensor(values, "filled.values", budget),
    low: numbers(low, "low"),
    high: numbers(high, "high"),
    ...copySettings({ report }, "filled"),
  };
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

  /**
   * For a request with files in it. Only Go can tell a workbook among them, and then a larger binary takes over.
   * @type {(name: string, request: object) => Promise<any>}
   */
  const callWithFiles = (name, request) =>
    call(name, request).catch((error) => {
      if (error.code !== "workbook") throw error;
      markUsed("modewise-workbooks");
      return pool.callForWorkbook(name, { request });
    });

  /** @type {(bytes: Uint8Array<ArrayBuffer>, name: string, options: ReadOptions) => Promise<any>} */
  async function readInGo(bytes, name, options) {
    const request = { bytes, name, ...options };
    const kept = bytes.length <= MAX_KEPT_BYTES;
    const { source, ...data } = await (kept ? callWithFiles("read", request) : call("read", request, [bytes]));
    return source ? { ...data, sources: [{ bytes: source, name, options }] } : data;
  }

  return {
    async read(content, name, options) {
      const choices = copySettings(checkOptions("read", options, [...READ_OPTIONS]), "");
      const bytes = copyFile(content, pool.memoryBudget, maxFileBytes);
      expect(typeof name === "string", "The file's name", 'a string such as "scan.npy"', name);
      const missing = options?.missing ?? [];
      expect(Array.isArray(missing), "missing", 'a list such as [-9999, "n.d."]', missing);
      const grid = gridFormat(bytes);
      if (grid) return (await foreign()).readGrid(pool, grid, bytes, name, choices);
      const kept = bytes.length <= MAX_KEPT_BYTES;
      try {
        return await readInGo(bytes, name, choices);
      } catch (error) {
        const { code } = /** @type {ModewiseError} */ (error);
        if (kept && (code === "hdf5" || code === "netcdf3"))
          return (await foreign()).readGrid(pool, code, bytes, name, choices);
        const picture = kept && code === "undecodable-picture" && (await (await foreign()).asPNG(bytes));
        if (!picture) throw error;
        return (await foreign()).withNotes(await readInGo(picture.png, name, choices), picture.notes);
      }
    },

    async stack(slices, options) {
      const choices = copySettings(checkOptions("stack", options, ["labels"]), "");
      expect(isNames(choices.labels ?? []), "labels", "a list of names", choices.labels);
      expect(Array.isArray(slices), "tensors", "a list of tensors", slices);
      const bytes = slices.reduce((sum, slice) => sum + (Object(slice).data?.byteLength ?? 0), 0);
      checkFits("The stack", bytes, pool.memoryBudget);
      const tensors = Array.from(slices, (slice, i) => copyDescribed(slice, `tensors[${i}]`, pool.memoryBudget));
      const sources = slices
        .flatMap((slice) => /** @type {Partial<FileTensor>} */ (slice).sources ?? [])
        .filter(({ grid }) => !grid);
      const stack = await call(
        "stack",
        { tensors, ...choices },
        tensors.map(({ data }) => data),
      );
      const absent = slices.reduce((sum, slice) => sum + (Object(slice).absent ?? 0), 0);
      return sources.length === tensors.length
        ? { ...stack, ending: "zip", sources, absent }
        : { ...stack, ending: "npy" };
    },

    async exportResult(result, format, options) {
      const { full = false, data } = checkOptions("exportResult", options, ["full", "data"]);
      const tucker = copyTucker(result, "result", pool.memoryBudget);
      expect(typeof format === "string", "format", '"npz", "mat", "csv", "png" or "gif"', format);
      const { status, trace, spec, verdict, estimate, unfillable } = result;
      const outcome = copySettings({ status, trace, spec, verdict, estimate, unfillable }, "result");
      return call("export", { ...outcome, ...tucker, ...copyNames(data), format, full });
    },

    async exportFilled(result, tensor, format, options) {
      const { addRows } = checkOptions("exportFilled", options, ["addRows"]);
      const data = copyDescribed(tensor, "data", pool.memoryBudget);
      if (Object(result).values) {
        expect(typeof format === "string", "format", 'a name such as "original"', format);
        const fills = copyFills(/** @type {Filled} */ (result), pool.memoryBudget);
        const { name, sources = [] } = /** @type {Partial<FileTensor>} */ (tensor);
        if (format === "original" && sources[0]?.grid)
          return (await foreign()).writeGrid(pool, sources[0], data, fills.values);
        const files = format === "original" ? sources.map(({ options, ...file }) => ({ ...file, ...options })) : [];
        const stacked = files.length > 0 && /** @type {FileTensor} */ (tensor).ending === "zip";
        return callWithFiles("fill.export", { data, name, files, stacked, ...fills, format, addRows });
      }
      const tucker = copyTucker(/** @type {Result} */ (result), "result", pool.memoryBudget);
      expect(typeof format === "string", "format", '"csv", "npy", "png" or "gif"', format);
      const gaps = copySettings({ unfillable: /** @type {Partial<Result>} */ (result).unfillable }, "result");
      return call("export.filled", { data, ...tucker, ...gaps, format }, [data.data]);
    },
  };
}
