// The types that a setting can have. Each reads text from a link or a field, and writes it back.

import { LIMITS } from "../../api/catalogue.js";
import { formatCount, withoutThousands } from "../../ui/format.js";

/**
 * @typedef {object} Type
 * @property {(text: string) => unknown} parse Gives undefined for text that is not of this type.
 * @property {(value: any) => string} format
 * @property {string} expected What would be right, to follow "must be".
 * @property {Record<string, string>} [options] The words for each value, where there are few.
 * @property {"numeric" | "decimal"} [keyboard] The `inputmode` of its field.
 */

const DECIMAL = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * @param {number} min
 * @param {number} [max]
 * @returns {Type}
 */
export function integer(min, max = Number.MAX_SAFE_INTEGER) {
  const range = max === Number.MAX_SAFE_INTEGER ? "to 2⁵³ − 1" : `to ${formatCount(max)}`;
  return {
    expected: `a whole number from ${min} ${range}`,
    keyboard: "numeric",
    format: String,
    parse(text) {
      const digits = withoutThousands(text);
      const value = Number(digits);
      return DECIMAL.test(digits) && Number.isInteger(value) && value >= min && value <= max ? value : undefined;
    },
  };
}

/**
 * @param {number} min
 * @param {string} example
 * @returns {Type}
 */
export function real(min, example) {
  return {
    expected: `a number of ${min} or more, such as ${example}`,
    keyboard: "decimal",
    format: String,
    parse(written) {
      // In much of the world a phone's number pad has a comma in place of the point.
      const text = withoutThousands(written).replace(",", ".").replace("−", "-");
      const value = Number(text);
      return DECIMAL.test(text) && Number.isFinite(value) && value >= min ? value : undefined;
    },
  };
}

/**
 * Commas divide a list, except where they can only mark thousands: in 1,000 and in 1,200×30×30.
 * @param {string} text
 */
function wordsOfList(text) {
  if (/^[1-9]\d?,0\d\d$/.test(text)) return [text];
  const factors = text.split(/\s*[x×*]\s*/);
  const plain = factors.length > 1 ? factors.map(withoutThousands).join() : text;
  return plain.split(/[\s,()[\]]+/).filter(Boolean);
}

/**
 * What the user may have meant by typing this for a list of sizes, where it is not plain. Each reading is plain.
 * @param {string} text
 * @param {boolean} mayBeOne Whether a single number in the thousands is a likely value.
 */
export function readingsOfList(text, mayBeOne) {
  if (mayBeOne && /^[1-9]\d?,[1-9]\d\d$/.test(text)) return [text.replace(",", ""), text.replace(",", ", ")];
  // Some number pads have a point and no comma.
  return /^[1-9]\d*(\.[1-9]\d*)+$/.test(text) ? [text.replaceAll(".", ", ")] : [];
}

/**
 * Whole numbers, one for each mode. "20,20,20", "20×20×20" and "20^3" are the same.
 * @param {string} expected
 * @returns {Type}
 */
export function sizes(expected) {
  const size = integer(1);
  return {
    expected,
    keyboard: "decimal",
    format: (values) => values.join(","),
    parse(text) {
      const [, base, power] = /^(\d+)\^([1-9])$/.exec(text) ?? [];
      const parts = base ? Array(Number(power)).fill(base) : wordsOfList(text);
      const values = parts.map(size.parse);
      return values.length >= 1 && values.length <= LIMITS.maxOrder && !values.includes(undefined) ? values : undefined;
    },
  };
}

/**
 * @param {Record<string, string>} options
 * @returns {Type}
 */
export function oneOf(options) {
  return {
    options,
    expected: `one of ${Object.keys(options).join(", ")}`,
    format: String,
    parse: (text) => (Object.hasOwn(options, text) ? text : undefined),
  };
}

/**
 * A choice whose values need no other words.
 * @param {string[]} names
 */
export function named(names) {
  return oneOf(Object.fromEntries(names.map((each) => [each, each])));
}

/**
 * @param {string} yes
 * @param {string} no
 * @returns {Type}
 */
export function trueOrFalse(yes, no) {
  const choice = oneOf({ true: yes, false: no });
  return { ...choice, parse: (text) => choice.parse(text) && text === "true" };
}

/**
 * @param {() => string[]} names
 * @returns {Type}
 */
export function someOf(names) {
  return {
    get expected() {
      return `one or more of ${names().join(", ")}`;
    },
    format: (values) => values.join(","),
    parse(text) {
      const chosen = [...new Set(text.split(","))];
      return chosen.every((name) => names().includes(name)) ? chosen : undefined;
    },
  };
}

/** @type {Type} */
export const flag = { expected: "yes, or left out", format: () => "yes", parse: (text) => text === "yes" || undefined };

/**
 * @param {string} noun
 * @param {number} longest
 * @returns {Type}
 */
export function words(noun, longest) {
  return {
    expected: `${noun} of at most ${formatCount(longest)} characters`,
    format: String,
    parse: (text) => (text.length > 0 && text.length <= longest && !/\p{Surrogate}/u.test(text) ? text : undefined),
  };
}

export const name = words("a name", 255);

/**
 * Keeps text from being taken for the marks that divide a compound value.
 * @param {string} text
 * @param {RegExp} marks Global, and matching "%" too.
 */
export function escapeMarks(text, marks) {
  return text.replace(marks, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** @param {string} text */
export function restoreMarks(text) {
  return text.replace(/%(25|28|29|3B|7C)/g, decodeURIComponent);
}
