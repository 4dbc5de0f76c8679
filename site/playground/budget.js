// The memory budgets that the page offers.

const GIB = 2 ** 30;
export const BUDGETS = [0.25, 0.5, 1, 2, 3, 4].map((gibibytes) => gibibytes * GIB);

/** @param {number} bytes */
export function formatBudget(bytes) {
  return `${bytes / GIB} GiB`;
}

/**
 * The least budget that holds so many bytes; undefined if none does.
 * @param {number} needed
 */
export function budgetFor(needed) {
  return BUDGETS.find((bytes) => bytes >= needed);
}
