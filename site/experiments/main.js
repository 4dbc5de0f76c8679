import { byId, el, fill } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";
import { mountShell, showLoadFailure } from "../ui/shell.js";
import { Card } from "./card.js";
import { EXPERIMENTS, recordedFiles } from "./catalogue.js";
import { claimsTable } from "./claims.js";
import { judge, openDesk } from "./desk.js";
import { parseSweepLink } from "./link.js";
import { filePicker, openFiles } from "./open.js";

mountShell("experiments.html");

const picker = filePicker((files) => {
  own.complain();
  own.node.scrollIntoView({ block: "nearest" });
  openFiles(own, files).catch((error) => own.complain(error));
});
const cards = new Map(EXPERIMENTS.map((each) => [each.id, new Card(each, ...(each.id === "own" ? picker : []))]));
const own = /** @type {Card} */ (cards.get("own"));
for (const [id, card] of cards) byId(id).append(card.node);

/** @returns {Promise<{ files: import("./types.js").ResultsFile[], timed: boolean }[]>} What loaded. */
async function showRecorded() {
  const loads = EXPERIMENTS.map(async (experiment) => {
    const card = /** @type {Card} */ (cards.get(experiment.id));
    try {
      if (card === own) return await card.show("live").then(() => []);
      const files = await recordedFiles(experiment);
      return [{ files, timed: (await card.store(files)).curveSeconds > 0 }];
    } catch (error) {
      card.complain(error);
      return [];
    }
  });
  return (await Promise.all(loads)).flat();
}

/** @param {Awaited<ReturnType<typeof showRecorded>>} recorded */
async function showClaims(recorded) {
  const place = byId("claims-table");
  const filesOf = (/** @type {boolean} */ wanted) =>
    recorded.flatMap(({ files, timed }) => (timed === wanted ? files : []));
  try {
    if (recorded.length < EXPERIMENTS.length - 1) throw new Error("some of the recorded results did not load");
    fill(place, claimsTable(await judge(filesOf(false), filesOf(true))));
  } catch (error) {
    fill(place, el("p", { class: "notice bad" }, `There are no verdicts: ${messageOf(error)}. Reload the page.`));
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
  await card?.run(link.sweep).catch((error) => faults.push(`${messageOf(error)}.`));
  if (faults.length === 0) return;
  const complaint = `The link is damaged: ${faults.join(" ")}`;
  if (card) return card.complain(complaint);
  fill(notice, complaint);
  notice.hidden = false;
}

async function start() {
  await openDesk();
  const recorded = await showRecorded();
  // The figures have only now taken their room, which moved every section.
  if (cards.has(location.hash.slice(1)) || location.hash === "#claims") byId(location.hash.slice(1)).scrollIntoView();
  addEventListener("hashchange", followLink);
  await Promise.all([followLink(), showClaims(recorded)]);
}

start().catch(showLoadFailure);
