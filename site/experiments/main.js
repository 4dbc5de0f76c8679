import { calls } from "../shared/sweeps/calls.js";
import { parseSweepLink } from "../shared/sweeps/link.js";
import { byId, el, fill } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";
import { mountShell, showLoadFailure } from "../ui/shell.js";
import { Card } from "./card.js";
import { claimsTable } from "./claims.js";
import { filePicker, openFiles, reopen } from "./open.js";
import { recordedFiles, SECTIONS } from "./sections.js";

mountShell("experiments.html");

/** Files are opened one lot after another, so that each adds to the last. */
let opening = Promise.resolve();
const picker = filePicker((files) => {
  own.complain();
  own.node.scrollIntoView({ block: "nearest" });
  opening = opening.then(() => openFiles(own, files)).catch((error) => own.complain(error));
});
const cards = new Map(SECTIONS.map((each) => [each.id, new Card(each, ...(each.id === "own" ? picker : []))]));
const own = /** @type {Card} */ (cards.get("own"));
for (const [id, card] of cards) byId(id).append(card.node);

/** Gives each card what the tab remembers of it, and its recorded results. */
async function fillCards() {
  const loads = SECTIONS.map(async (section) => {
    const card = /** @type {Card} */ (cards.get(section.id));
    await card.recall().catch((error) => card.complain(error));
    if (card !== own) return card.store(await recordedFiles(section));
    opening = opening.then(() => reopen(own)).catch((error) => own.complain(error));
    await opening;
    if (own.storedFiles.length === 0) await own.show("live");
  });
  await Promise.all([...cards.values()].map((card, i) => loads[i]?.catch((error) => card.complain(error))));
}

async function showClaims() {
  const place = byId("claims-table");
  /** @type {import("../shared/sweeps/types.js").Evidence} */
  const evidence = { grid: [], curves: [], control: [] };
  try {
    for (const section of SECTIONS) {
      if (!section.evidence) continue;
      const files = cards.get(section.id)?.storedFiles ?? [];
      if (files.length === 0) throw new Error("Some of the recorded results did not load.");
      evidence[section.evidence].push(...files);
    }
    fill(place, claimsTable(await calls.judge(evidence)));
  } catch (error) {
    fill(place, el("p", { class: "notice bad" }, `There are no verdicts. ${messageOf(error)} Reload the page.`));
  }
}

async function followLink() {
  const link = parseSweepLink(location.hash);
  const notice = byId("link-fault");
  notice.hidden = true;
  if (!link) return;
  const card = cards.get(link.id) ?? (link.sweep === undefined ? undefined : own);
  const faults = link.unknown.slice(0, 3).map((key) => `“${key.slice(0, 40)}” is not a setting.`);
  if (!cards.has(link.id)) faults.push(`run must be one of ${[...cards.keys()].join(", ")}.`);
  card?.node.scrollIntoView();
  card?.complain();
  await card?.follow(link.sweep).catch((error) => faults.push(messageOf(error)));
  if (faults.length === 0) return;
  const complaint = `The link is damaged: ${faults.join(" ")}`;
  if (card) return card.complain(complaint);
  fill(notice, complaint);
  notice.hidden = false;
}

async function start() {
  await calls.ready();
  await fillCards();
  // The figures have only now taken their room, which moved every section.
  if (cards.has(location.hash.slice(1)) || location.hash === "#claims") byId(location.hash.slice(1)).scrollIntoView();
  addEventListener("hashchange", followLink);
  await Promise.all([followLink(), showClaims()]);
}

start().catch(showLoadFailure);
