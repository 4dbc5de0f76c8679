// How the gaps were filled, for the reader who asks, and for a paper's methods section.

import { el } from "../ui/dom.js";
import { counted, formatCount, formatNumber, formatPercent } from "../ui/format.js";
import { variableName } from "./words.js";

/** @import { FillReport } from "../modewise.js" */
/** @import { Job } from "./state.js" */

/** @type {Record<string, string>} */
const GUESSES = {
  mean: "each variable’s mean",
  lines: "straight lines between known values",
  cycles: "the same point of other cycles",
  field: "a Gaussian field",
  tucker: "a low-rank Tucker tensor",
  "tucker-field": "a Gaussian field started from the Tucker fit",
};
const LEAST_SHARE = 0.005;
const MOST_LISTED = 30;
const listing = new Intl.ListFormat("en-GB");

/** @param {FillReport} report */
const sharesOf = ({ weights }) =>
  Object.entries(weights)
    .filter(([, share]) => share >= LEAST_SHARE)
    .sort(([, a], [, b]) => b - a)
    .map(([name, share]) => ({ guess: GUESSES[name] ?? name, share }));

/** @param {FillReport} report */
export function explanation(report) {
  const rows = sharesOf(report).map(({ guess, share }) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, guess),
      el("td", {}, el("progress", { value: share, "aria-hidden": "true" }), ` ${formatPercent(share)}`),
    ),
  );
  return [
    el(
      "p",
      {},
      `First ${counted(report.heldOut, "known value")} were hidden, in the same shapes as your gaps. Several methods guessed them, and each earned a share by how close it came. Your gaps were then filled by that blend:`,
    ),
    el("table", { class: "shares" }, el("tbody", {}, ...rows)),
    el(
      "p",
      {},
      "A Tucker tensor explains the data by a few patterns along each axis, and finds their number, its rank, by itself. A Gaussian field learns how each value goes with its neighbours in time and with the other variables. The intervals are as wide as they had to be to hold 90% of the hidden values.",
    ),
    ...report.notes.map(({ message }) => el("p", {}, message)),
    el("p", {}, "The ", el("a", { href: "article.html" }, "article"), " explains how a low-rank tensor is recovered."),
  ];
}

/**
 * @param {Job} job
 * @param {FillReport} report
 */
export function methodsText({ data, request }, report) {
  const { maxGap } = request.fillOptions;
  const shares = sharesOf(report).map(({ guess, share }) => `${guess} (${formatPercent(share)})`);
  const touched = report.variables.filter(({ filled }) => filled > 0);
  const tested = touched.filter(({ rmse }) => rmse !== null);
  const errors = tested.map(
    (each) => `${variableName(data, each)} ${formatNumber(each.rmse, 2)} (${formatNumber(each.baseline, 2)})`,
  );
  const doubtful = touched.filter(({ trusted }) => !trusted).map((each) => variableName(data, each));
  const limits = Object.entries(request.fillOptions.bounds ?? {}).flatMap(([name, { min, max }]) => [
    ...(min === undefined ? [] : [`${name} ≥ ${min}`]),
    ...(max === undefined ? [] : [`${name} ≤ ${max}`]),
  ]);
  const codes = request.readOptions.missing ?? [];
  const sentences = [
    codes.length > 0 && `Entries of ${listing.format(codes.map(String))} were treated as missing.`,
    `Of ${formatCount(data.data.length)} values, ${formatCount(report.gaps)} (${formatPercent(report.gaps / data.data.length)}) were missing, and ${formatCount(report.filled)} of these were imputed with Modewise.`,
    maxGap && `Runs of more than ${maxGap} missing values were not imputed.`,
    `The imputations are a weighted blend of ${listing.format(shares)}.`,
    `The weights were fitted on ${counted(report.heldOut, "observed value")}, held out in the pattern of the real gaps, and 90% intervals were calibrated on the same values.`,
    limits.length > 0 && `Imputations were bounded by ${listing.format(limits)}.`,
    tested.length > MOST_LISTED && "The accompanying report gives each variable’s expected root-mean-square error.",
    tested.length > 0 &&
      tested.length <= MOST_LISTED &&
      `The expected root-mean-square errors, with that of the better of the mean and linear interpolation in brackets, were: ${errors.join("; ")}.`,
    doubtful.length > 0 &&
      `The held-out values did not show the imputations of ${listing.format(doubtful)} to be reliable.`,
    report.outliers.length > 0 &&
      `The fit excluded ${counted(report.outliers.length, "outlying value")}, which were left unchanged.`,
    "The errors and intervals assume that whether a value is missing does not depend on the value itself.",
  ];
  return `${sentences.filter(Boolean).join(" ")}\n`;
}
