// The types that a setting can have. Each reads text from a link or a field, and writes it back.

import { formatCount } from "../ui/format.js";

/**
 * @typedef {object} Type
 * @property {(text: string) => unknown} parse Gives undefined for text that is not of this type.
 * @property {(value: any) => string} format
 * @property {string} expected What would be right, to follow "must be".
 * @property {Record<string, string>} [options] The words for each value, where there are few.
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
    format: String,
    parse(text) {
      // The page writes 8,000, so it reads that too.
      const digits = /^\d{1,3}(,\d{3})+$/.test(text) ? text.replaceAll(",", "") : text;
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
    format: String,
    parse(written) {
      const value = Number(written.replace("−", "-"));
      return DECIMAL.test(written.replace("−", "-")) && Number.isFinite(value) && value >= min ? value : undefined;
    },
  };
}

/**
 * Up to eight whole numbers, one for each mode. "20,20,20", "20×20×20" and "20^3" are the same.
 * @param {string} expected
 * @returns {Type}
 */
export function sizes(expected) {
  const size = integer(1, 2 ** 30);
  return {
    expected,
    format: (values) => values.join(","),
    parse(text) {
      const [, base, power] = /^(\d+)\^([1-8])$/.exec(text) ?? [];
      const words = base ? Array(Number(power)).fill(base) : text.split(/[\s,x×*()[\]]+/).filter(Boolean);
      const values = words.map(size.parse);
      return values.length >= 1 && values.length <= 8 && !values.includes(undefined) ? values : undefined;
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

/** @type {Type} */
export const name = {
  expected: "a name of at most 255 characters",
  format: String,
  parse: (text) => (text.length > 0 && text.length <= 255 && !/\p{Surrogate}/u.test(text) ? text : undefined),
};
