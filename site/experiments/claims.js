// The closing table. Go judges the claims; this only sets them out.
import { el } from "../ui/dom.js";

const VERDICTS = {
  held: "Held",
  partly: "Partly held",
  failed: "Did not hold",
  unclear: "Not settled",
  "too-few": "Too few trials",
  "not-run": "Not run",
};

/** @param {import("../shared/sweeps/types.js").Claim[]} claims */
export function claimsTable(claims) {
  const heads = ["Claim", "What we measured", "Verdict"].map((text) => el("th", { scope: "col" }, text));
  const rows = claims.map(({ id, source, claim, rule, measured, basis, verdict }) =>
    el(
      "tr",
      { "data-claim": id },
      el(
        "th",
        { scope: "row" },
        claim,
        " ",
        el("span", { class: "badge" }, source || "ours, not the paper’s"),
        el("span", { class: "hint claim-rule" }, rule),
      ),
      el("td", {}, measured, el("span", { class: "hint claim-rule" }, basis)),
      el("td", {}, el("span", { class: "verdict", "data-verdict": verdict }, VERDICTS[verdict])),
    ),
  );
  return el("table", { class: "claims" }, el("thead", {}, el("tr", {}, ...heads)), el("tbody", {}, ...rows));
}
