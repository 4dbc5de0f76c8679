// Picks an array and its mask, by the rules that pkg/tensorio has for the files that Go reads.
import { LIMITS } from "../catalogue.js";
import { fail } from "../errors.js";

/** @import { Note, ReadOptions } from "../../modewise.js" */
/** @import { Entry, Readable } from "./variable.js" */

const MOST_NAMED = 12;
const MASK_NAME = /(mask|(^|[./])(known|observed|omega))$/i;
/** Before a mask's name, it says that the mask is true where an entry is missing. */
const NEGATION = /^~/;

const quote = (/** @type {string} */ name) => JSON.stringify(name.slice(0, 80));
const isReadable = (/** @type {Entry} */ entry) => "shape" in entry;

/**
 * Whether the mask has the array's sizes in their order, though it may lack some.
 * @type {(array: Entry, mask: Entry) => boolean}
 */
function fits(array, mask) {
  if (!("shape" in array && "shape" in mask) || mask.shape.length > array.shape.length) return false;
  const sizes = mask.shape.filter((size) => size > 1);
  return (
    sizes.length > 0 && array.shape.reduce((found, size) => found + Number(size === sizes[found]), 0) === sizes.length
  );
}

/** @type {(array: Readable, among: Readable[]) => Readable[]} */
const masksOf = (array, among) =>
  among.filter(
    (other) => other !== array && !array.logical && fits(array, other) && (other.logical || MASK_NAME.test(other.name)),
  );

/** @param {Entry[]} entries */
function inWords(entries) {
  const describe = (/** @type {Entry} */ entry) =>
    "shape" in entry ? entry.shape.join("×") : `not read: it ${entry.reason}`;
  const named = entries.slice(0, MOST_NAMED).map((entry) => `${quote(entry.name)} (${describe(entry)})`);
  return named.join(", ") + (entries.length > MOST_NAMED ? `, and ${entries.length - MOST_NAMED} more` : "");
}

/** @param {Readable[]} arrays */
function offerOf(arrays) {
  return {
    arrays: arrays.map(({ name, shape }) => ({ name, shape })),
    choices: arrays.map(({ name, shape }) => ({
      label: name,
      detail: shape.join("×"),
      options: /** @type {ReadOptions} */ ({ array: name }),
    })),
  };
}

/** @type {(lead: string, arrays: Readable[], offer?: ReturnType<typeof offerOf>) => Error} */
const question = (lead, arrays, offer = offerOf(arrays)) =>
  fail("choose-array", `${lead}; set "array" to one of ${inWords(arrays)}`, offer);

/** @type {(entry: Entry, others?: Readable[]) => Readable} */
function unlessRefused(entry, others = []) {
  if ("shape" in entry) return entry;
  const refusal = `the array ${quote(entry.name)} ${entry.reason}`;
  if (others.length === 0) throw fail(entry.code, refusal, { array: entry.name });
  throw fail(entry.code, `${refusal}; or set "array" to another: ${inWords(others)}`, {
    array: entry.name,
    ...offerOf(others),
  });
}

/**
 * The one array of the highest order. One that cannot be read still counts, so that it is not passed over for its axis.
 * @param {Entry[]} entries
 * @param {boolean} hasMask
 * @param {Note[]} notes
 */
function likeliest(entries, hasMask, notes) {
  if (entries.length === 0) throw fail("no-array", "the file holds no array");
  const order = entries.reduce((most, entry) => Math.max(most, entry.order), 0);
  const highest = entries.filter((entry) => entry.order === order);
  const rivals = highest.filter(isReadable);
  if (rivals.length > 1) {
    const offer = offerOf(rivals);
    const array = rivals.find(({ name, logical }) => !logical && !MASK_NAME.test(name));
    const [mask] = array && !hasMask ? masksOf(array, rivals) : [];
    if (array && mask) {
      const options = { array: array.name, mask: mask.name };
      offer.choices.unshift({
        label: `${array.name}, with ${mask.name} as its mask`,
        detail: array.shape.join("×"),
        options,
      });
    }
    throw question("the file holds several arrays", rivals, offer);
  }
  const best = rivals[0] ?? highest[0];
  const others = entries.filter(
    (entry) =>
      entry !== best && (entry.order > 1 || ("code" in entry && ["too-large", "damaged"].includes(entry.code))),
  );
  if (others.length > 0) {
    const message = `Took ${quote(best.name)}, the one real array of the highest order. The file also holds ${inWords(others)}.`;
    notes.push({ code: "array-taken", message, array: best.name });
  }
  return best;
}

/**
 * @param {Entry[]} entries
 * @param {ReadOptions} options
 * @param {Note[]} notes
 */
export function choose(entries, options, notes) {
  const readable = entries.filter(isReadable);
  const tensors = readable.filter(({ order }) => order >= LIMITS.minOrder);
  /** HDF5's own paths begin with a slash. */
  const find = (/** @type {string | undefined} */ name) =>
    name ? entries.find((entry) => [name, name.replace(/^\//, "")].includes(entry.name)) : undefined;

  const mask = find(options.mask) ?? find(options.mask?.replace(NEGATION, ""));
  if (options.mask && (!mask || entries.length === 1)) {
    const message = `the file holds no mask ${quote(options.mask)} beside a tensor; it holds ${inWords(readable)}`;
    throw fail("bad-mask", message, { array: options.mask });
  }
  const named = find(options.array);
  if (options.array && !named && readable.length > 0)
    throw question(`the file holds no array ${quote(options.array)}`, readable);

  const rest = entries.filter((entry) => entry !== mask);
  const fitting = mask ? rest.filter((entry) => fits(entry, mask)) : [];
  const chosen = unlessRefused(named ?? likeliest(fitting.length > 0 ? fitting : rest, Boolean(mask), notes), tensors);
  const arrays = readable.filter((entry) => entry === chosen || entry.order >= LIMITS.minOrder);
  return {
    chosen,
    mask: mask && unlessRefused(mask),
    negated: !find(options.mask),
    masks: masksOf(chosen, readable).map(({ name }) => name),
    arrays: arrays.length > 1 ? arrays.map(({ name, shape }) => ({ name, shape, options: { array: name } })) : [],
  };
}
