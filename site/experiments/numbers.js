// Reads numbers as people type them. A comma may part two numbers, group thousands, or be a decimal point.
import { withoutThousands } from "../ui/format.js";

/**
 * @typedef {object} Reading
 * @property {(number | string)[]} values What is not a number is kept as typed, for Go to explain.
 * @property {string} [doubt] A question, where the text could mean two things.
 * @property {boolean} guessed Whether a comma was taken for something that the reader should see.
 */

/**
 * What a word with commas in it stands for, or nothing if it could be one number or several.
 * @param {string} word
 * @param {{ list: boolean, whole: boolean, parted: boolean }} context `parted`: something else parts the numbers.
 * @returns {string[] | undefined}
 */
function readCommas(word, { list, whole, parted }) {
  const groups = word.split(",");
  const [one, several] = [[groups.join("")], groups];
  // No number in a list is written with a 0 before its other digits.
  const padded = groups.some((group) => /^0\d/.test(group));
  if (withoutThousands(word) !== word && (whole || !list)) {
    if (!list || parted || padded || (groups.length === 2 && groups[0]?.length === 1)) return one;
    return groups.length === 2 ? undefined : several;
  }
  if (!whole && /^\d+,\d+(e-?\d+)?$/i.test(word)) return !list || parted || padded ? [groups.join(".")] : undefined;
  return padded ? undefined : several;
}

/**
 * @param {string} text
 * @param {{ list: boolean, whole: boolean }} field Whether it takes several numbers, and whole ones only.
 * @returns {Reading}
 */
export function readNumbers(text, field) {
  const words = text.replaceAll("−", "-").split(/[\s;×x]+/);
  const trimmed = words.map((word) => word.replace(/^,+|,+$/g, "")).filter(Boolean);
  const context = { ...field, parted: trimmed.length > 1 };
  const readings = trimmed.map((word) => (word.includes(",") ? readCommas(word, context) : [word]));
  const unclear = trimmed[readings.indexOf(undefined)];
  const asOne = unclear?.replaceAll(",", field.whole ? "" : ".");
  return {
    values: trimmed
      .flatMap((word, i) => readings[i] ?? [word])
      .filter(Boolean)
      .map((word) => (Number.isFinite(Number(word)) ? Number(word) : word)),
    doubt: unclear && `Is “${unclear}” one number or more? Write ${asOne}, or put a space after each comma.`,
    guessed: trimmed.some((word) => /,\d/.test(word)),
  };
}
