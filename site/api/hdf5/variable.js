// A dataset with what NetCDF-4 and HDF5's dimension scales say about it.
import { baseName } from "../grids/axes.js";
import { rowsAsTexts } from "../grids/variable.js";
import { attribute, elementsOf, readNumbers, storeNumbers, TYPES } from "./numbers.js";

/** @import { Dataset } from "../../vendor/h5wasm/hdf5_hl.js" */
/** @import { Variable } from "../grids/variable.js" */
/** @import { Space } from "./datatype.js" */

const BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable";

/** @param {Dataset} dataset */
export function isBareDimension(dataset) {
  return String(attribute(dataset, "NAME")[0]).startsWith(BARE_DIMENSION);
}

/** @param {Dataset} dataset */
function dimensionsOf(dataset) {
  const given = "DIMENSION_LABELS" in dataset.attrs ? dataset.get_dimension_labels() : [];
  const isScale = attribute(dataset, "CLASS")[0] === "DIMENSION_SCALE";
  return (dataset.metadata.shape ?? []).map((_, k) => {
    const [path = isScale && k === 0 ? dataset.path : ""] =
      "DIMENSION_LIST" in dataset.attrs ? dataset.get_attached_scales(k) : [];
    return { path, name: given[k] || baseName(path) };
  });
}

/** @implements {Variable} */
export class HDF5Variable {
  /** @type {ReturnType<typeof dimensionsOf> | undefined} */
  #dimensions;
  #space;

  /**
   * @param {Dataset} dataset
   * @param {Space} space
   */
  constructor(dataset, space) {
    const { type, signed, size, shape } = dataset.metadata;
    this.#space = space;
    this.dataset = dataset;
    this.path = dataset.path;
    this.shape = [...(shape ?? [])];
    this.size = size;
    /** @type {Variable["kind"]} */
    this.kind = type === TYPES.string ? "text" : type === TYPES.float ? "float" : signed ? "signed" : "unsigned";
    const { attrs } = dataset;
    this.inNetCDF = "_NCProperties" in dataset.root.attrs || "_Netcdf4Coordinates" in attrs || "_Netcdf4Dimid" in attrs;
  }

  attribute = (/** @type {string} */ name) => attribute(this.dataset, name);

  isFloatAttribute = (/** @type {string} */ name) => this.dataset.attrs[name]?.metadata.type === TYPES.float;

  dimensions() {
    this.#dimensions ??= dimensionsOf(this.dataset);
    return this.#dimensions;
  }

  numbers() {
    return readNumbers(this.dataset, this.shape, this.#space);
  }

  texts() {
    if (this.size === 1) return rowsAsTexts(this.numbers(), this.shape[0]);
    /** @type {string[]} */
    const texts = this.dataset.json_value;
    return Array.from({ length: this.shape[0] }, (_, i) => texts[i] ?? "");
  }

  isWritable() {
    return !elementsOf(this.dataset, this.#space).decode;
  }

  /** @param {Float64Array} numbers */
  store(numbers) {
    storeNumbers(this.dataset, this.shape, this.#space, numbers);
  }
}

/**
 * NetCDF-4 stores a variable only as far as it was written, but an unlimited dimension is as long as its longest variable.
 * @param {HDF5Variable[]} variables
 */
export function extendAlongUnlimited(variables) {
  const unlimited = variables.flatMap((variable) => {
    const { shape, maxshape } = variable.dataset.metadata;
    const axes = variable.shape.flatMap((_, k) => (maxshape?.[k] === shape?.[k] ? [] : k));
    return axes
      .map((k) => ({ shape: variable.shape, k, path: variable.dimensions()[k].path }))
      .filter(({ path }) => path);
  });
  const lengths = new Map();
  for (const { shape, k, path } of unlimited) lengths.set(path, Math.max(lengths.get(path) ?? 0, shape[k]));
  for (const { shape, k, path } of unlimited) shape[k] = lengths.get(path);
}
