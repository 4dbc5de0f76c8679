// What dropped files are called, and what the files made from them are.

const MAX_LETTERS = 80;
const natural = new Intl.Collator("en", { numeric: true });

/** @param {string} name */
const withoutEnding = (name) => name.replace(/(.)\.[a-z]\w{0,4}(\.gz)?$/i, "$1");

/** @param {string} text */
const shortened = (text) => [...text].slice(0, MAX_LETTERS).join("");

/**
 * s2 comes before s10.
 * @param {File[]} files
 */
export function inNaturalOrder(files) {
  return [...files].sort((a, b) => natural.compare(withoutEnding(a.name), withoutEnding(b.name)));
}

/**
 * A label for each slice of a stack. Endings stay where only they tell two files apart.
 * @param {File[]} files
 */
export function labelsOf(files) {
  const stems = files.map(({ name }) => withoutEnding(name));
  return new Set(stems).size === files.length ? stems : files.map(({ name }) => name);
}

/** @param {File[]} files */
export function nameOfDrop(files) {
  const [first = "", ...others] = files.map(({ name }) => name);
  return others.length === 0 ? first : `${shortened(first)} and ${others.length} more`;
}

/**
 * The start of the name of every file that is made from these.
 * @param {File[]} files
 * @param {import("../../modewise.js").FileTensor | null} tensor What they hold.
 */
export function stemFor(files, tensor) {
  const labels = labelsOf(files);
  const parts = [
    labels[0],
    labels.length > 1 && `to-${labels.at(-1)}`,
    tensor && tensor.arrays.length > 1 && tensor.name,
  ];
  const safe = parts
    .filter(Boolean)
    .join("-")
    .replace(/[\p{C}\\/:*?"<>|]+/gu, "_");
  return shortened(safe.replace(/^[.\s-]+/, "")) || "data";
}
