// Lists the arrays of an HDF5 file, by MATLAB's names where it wrote them.
import { Dataset, Group } from "../../vendor/h5wasm/hdf5_hl.js";
import { LIMITS } from "../catalogue.js";
import { fail } from "../errors.js";
import { product, refused } from "../grids/variable.js";
import { attribute, TYPES, viewOf } from "./numbers.js";
import { extendAlongUnlimited, HDF5Variable, isBareDimension } from "./variable.js";

/** @import { Entry } from "../grids/variable.js" */
/** @import { Space } from "./datatype.js" */

const MATLAB_NUMBERS = /^(double|single|u?int\d+|logical)$/;
const TOOLBOX_CLASSES = /^(sp|k|t|sym|symk|sum)?(tensor|tenmat)$/;
/** MATLAB's own storage, which its variables point into. */
const MATLAB_INTERNALS = ["#refs#", "#subsystem#"];
/** The library searches the file for each element of a cell, so the time grows with the square of their number. */
const MAX_ELEMENTS = 200;
/** The order of an object whose shape cannot be seen: it is refused, not passed over for a matrix beside it. */
const TENSOR_ORDER = 3;

/**
 * @param {string} name
 * @param {HDF5Variable} variable
 * @param {string | undefined} matlabClass
 * @returns {Entry}
 */
function describeDataset(name, variable, matlabClass) {
  const { dataset, shape: stored } = variable;
  const { metadata } = dataset;
  const reversed = matlabClass !== undefined;
  const order = reversed && stored.length === 2 ? stored.filter((size) => size > 1).length : stored.length;
  const parts = metadata.compound_type?.members.map((member) => member.name).join();
  if (product(stored) === 0 || attribute(dataset, "MATLAB_empty")[0]) return refused("empty", name, 0, "is empty");
  if (stored.length === 0) return refused("not-numbers", name, 0, "is a single value, not an array");
  if (parts && /^r(e|eal)?,i(m|mag)?$/i.test(parts)) {
    return refused("complex", name, order, "is complex: save its real part or its magnitude");
  }
  if (parts) return refused("not-numbers", name, order, "holds records: save one field as an array of numbers");
  if (metadata.type === TYPES.string || matlabClass === "char")
    return { ...refused("not-numbers", name, 0, "holds text, not numbers"), variable };
  if (!viewOf(metadata))
    return refused("not-numbers", name, order, "holds a type that is not read: save it as float64");
  if (metadata.virtual_sources?.length) {
    return refused(
      "unsupported-format",
      name,
      order,
      "is virtual, with its values kept elsewhere: copy them into an ordinary dataset",
    );
  }
  const logical = matlabClass === "logical" || metadata.type === TYPES.enumeration;
  return { name, order, variable, shape: reversed ? [...stored].reverse() : stored, reversed, logical };
}

/**
 * Tensor Toolbox's dense tensor keeps its array in a field. The other classes need arithmetic, which is Go's.
 * @param {string} name
 * @param {Dataset | Group} object
 * @param {string} matlabClass
 * @param {Space} space
 */
function describeObject(name, object, matlabClass, space) {
  const data =
    matlabClass === "tensor" && object instanceof Group && object.keys().includes("data") && object.get("data");
  if (data instanceof Dataset) return describeDataset(name, new HDF5Variable(data, space), "double");
  if (!TOOLBOX_CLASSES.test(matlabClass)) {
    return refused(
      "unsupported-class",
      name,
      0,
      `is a MATLAB ${matlabClass.slice(0, 40)} object: save its numbers as a plain array`,
    );
  }
  return refused(
    "unsupported-class",
    name,
    TENSOR_ORDER,
    `is a ${matlabClass}, which is not read from a v7.3 file: save double(full(X)) instead`,
  );
}

/**
 * @param {Group} file
 * @param {Space} space
 */
export function listArrays(file, space) {
  /** @type {Entry[]} */
  const entries = [];
  /** Links may lead back to a group. */
  const seen = new Set();
  let [visits, elements] = [0, 0];

  /** @type {(entity: unknown, name: string, depth: number) => void} */
  function visit(entity, name, depth) {
    if (++visits > LIMITS.maxArrays) {
      throw fail("too-large", `the file holds more than ${LIMITS.maxArrays} arrays: save the tensor alone`, {
        most: LIMITS.maxArrays,
      });
    }
    if (!(entity instanceof Dataset || entity instanceof Group)) return;
    const [matlabClass] = attribute(entity, "MATLAB_class").map(String);
    if (depth > LIMITS.maxNesting) {
      entries.push(refused("too-large", name, 0, "is nested too deeply: save the tensor alone"));
    } else if (attribute(entity, "MATLAB_sparse").length > 0) {
      entries.push(
        refused(
          "unsupported-class",
          name,
          2,
          "is sparse, which is not read from a v7.3 file: save it with -v7, or save full(X)",
        ),
      );
    } else if (matlabClass && !MATLAB_NUMBERS.test(matlabClass) && !["struct", "cell", "char"].includes(matlabClass)) {
      entries.push(describeObject(name, entity, matlabClass, space));
    } else if (entity instanceof Group) {
      visitGroup(entity, name, depth, matlabClass === "struct");
    } else if (matlabClass === "cell" && entity.metadata.type === TYPES.reference) {
      visitElements(entity, name, (place) => `${name}{${place}}`, depth);
    } else if (!isBareDimension(entity)) {
      entries.push(describeDataset(name, new HDF5Variable(entity, space), matlabClass));
    }
  }

  /** @type {(group: Group, name: string, depth: number, isStruct: boolean) => void} */
  function visitGroup(group, name, depth, isStruct) {
    const address = group.create_reference().ref_data.join();
    if (seen.has(address)) return;
    seen.add(address);
    for (const key of group.keys().filter((each) => !MATLAB_INTERNALS.includes(each))) {
      const path = name ? `${name}${isStruct ? "." : "/"}${key}` : key;
      try {
        const child = group.get(key);
        // An array of structs keeps each field as references with no class.
        const isColumn = isStruct && child instanceof Dataset && attribute(child, "MATLAB_class").length === 0;
        if (isColumn && child.metadata.type === TYPES.reference) {
          visitElements(child, path, (place) => `${name}(${place}).${key}`, depth);
        } else {
          visit(child, path, depth + 1);
        }
      } catch (error) {
        if (visits > LIMITS.maxArrays || error instanceof WebAssembly.RuntimeError) throw error;
        entries.push(refused("damaged", path, 0, "is damaged, or links to something that is not in the file"));
      }
    }
  }

  /** @type {(references: Dataset, name: string, nameOf: (place: number) => string, depth: number) => void} */
  function visitElements(references, name, nameOf, depth) {
    const count = product(references.metadata.shape ?? [0]);
    if (elements + count > MAX_ELEMENTS) {
      entries.push(
        refused("too-large", name, 0, `has ${count} elements, too many to search in a v7.3 file: save it with -v7`),
      );
      return;
    }
    elements += count;
    for (const [i, reference] of [references.json_value].flat().entries()) {
      visit(references.dereference(reference), nameOf(i + 1), depth + 1);
    }
  }

  visitGroup(file, "", 0, false);
  extendAlongUnlimited(entries.flatMap(({ variable }) => (variable instanceof HDF5Variable ? variable : [])));
  return entries;
}
