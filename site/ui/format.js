const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉";
const grouped = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 0 });

/** @param {number} n */
export function superscript(n) {
  return String(n).replace(/./g, (c) => (c === "-" ? "⁻" : SUPERSCRIPTS.charAt(Number(c))));
}

/** @param {number} n */
export function subscript(n) {
  return String(n).replace(/./g, (c) => SUBSCRIPTS.charAt(Number(c)));
}

/**
 * 20736 → "20,736".
 * @param {number} value
 */
export function formatCount(value) {
  return grouped.format(value);
}

/**
 * The pages write 8,000, so they read that too. Text that is not one such number is left as it is.
 * @param {string} text
 */
export function withoutThousands(text) {
  return /^[1-9]\d{0,2}(,\d{3})+$/.test(text) ? text.replaceAll(",", "") : text;
}

/**
 * Rounds to significant digits: "0.0315", "1,250", "3.2e−7". What is not a number is a dash.
 * @param {number | null | undefined} value
 */
export function formatNumber(value, digits = 3) {
  if (value == null || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  let text = String(Number(value.toPrecision(digits)));
  if (size !== 0 && (size < 1e-3 || size >= 1e9)) text = value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
  else if (size >= 10 ** digits) text = formatCount(value);
  return text.replaceAll("-", "−");
}

/**
 * 0.034 → "3.4%".
 * @param {number} fraction
 */
export function formatPercent(fraction) {
  return `${formatNumber(100 * fraction, 2)}%`;
}

/**
 * Decimal units, as in the solver's own messages: "7 MB", "1.3 GB".
 * @param {number} bytes
 */
export function formatBytes(bytes) {
  const units = ["bytes", "kB", "MB", "GB", "TB", "PB", "EB"];
  let amount = bytes;
  let unit = 0;
  for (; amount >= 999.5 && unit < units.length - 1; unit++) amount /= 1000;
  return `${formatNumber(amount, 2)} ${units[unit]}`;
}

/** @param {number} seconds */
export function formatSeconds(seconds) {
  if (seconds < 1) return `${formatNumber(1000 * seconds, 2)} ms`;
  return seconds < 120 ? `${formatNumber(seconds, 2)} s` : `${formatCount(seconds / 60)} min`;
}

/** @param {readonly number[]} shape */
export function formatShape(shape) {
  return shape.join("×");
}

/**
 * (1, "iteration") → "1 iteration"; (27, "iteration") → "27 iterations".
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * An error's message, ending as a sentence does. Those that come from Go have no full stop.
 * @param {unknown} error
 */
export function messageOf(error) {
  const message = error instanceof Error ? error.message : String(error);
  return /[.!?…]$/.test(message) ? message : `${message}.`;
}

/**
 * "RGD wins", or "RGD and CG tie".
 * @param {string[]} names
 */
export function winsOrTie(names) {
  return `${new Intl.ListFormat("en-GB").format(names)} ${names.length === 1 ? "wins" : "tie"}`;
}
