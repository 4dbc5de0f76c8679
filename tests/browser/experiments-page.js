// How the tests of the experiments page read and drive it.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { root } from "../support/site.js";

export const TINY = {
  version: 1,
  trials: 2,
  panels: [{ shape: [8, 8, 8, 8], rank: 2, m: 40, p: [80, 400] }],
  series: [{ methods: ["weighted-rgd", "rgd"] }],
};
/** The runs at the lower p fail, and would go on for 1000 iterations. */
export const SMALL = { ...TINY, trials: 30, spec: { maxIterations: 100 } };
export const linkTo = (sweep) => `experiments.html#sweep=${encodeURIComponent(JSON.stringify(sweep))}&run=own`;

export const cardOf = (page, id) => page.locator(`#${id} .sweep`);
export const press = (within, name) => within.getByRole("button", { name, exact: true }).first().click();
export const loaded = (page) => page.locator("table.claims").waitFor();
export const finished = (page) =>
  page.locator('#own .sweep[data-state=done][data-shown=live][data-missing="0"]').waitFor();
export const trialsDone = (card) => card.locator("progress").evaluate((bar) => bar.value);
export const withCores = (cores) => (page) =>
  page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);

export async function saved(page, within, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(within, name)]);
  return readFileSync(await file.path());
}

/** Each run's problem, method and outcome, in an order that does not depend on who ran it. */
export function runsOf(text) {
  const lines = String(text).trim().split("\n");
  const runs = lines.map((line) => JSON.parse(line)).filter((line) => !line.format);
  return runs.map((run) => `${run.p} ${run.seed} ${run.method} ${run.recovered && run.iterations}`).sort();
}

export const recording = (name) => readFileSync(join(root, "site/recorded", name), "utf8");

/** Serves each recording's header alone, which saves a test the time of summing them up. */
export const withoutRecordings = (page) =>
  page.route(/\/recorded\/.*\.jsonl$/, (route) =>
    route.fulfill({ body: recording(basename(route.request().url())).split("\n")[0] }),
  );

/** Holds trials at a gate, so that the test and not the clock says how far a sweep gets. */
export const withGate = (allowed) => (page) =>
  page.addInitScript((count) => {
    const post = Worker.prototype.postMessage;
    Object.assign(globalThis, { allowed: count, held: [] });
    Worker.prototype.postMessage = function (...args) {
      if (args[0].name !== "sweep.run" || globalThis.allowed-- > 0) post.apply(this, args);
      else globalThis.held.push(this);
    };
  }, allowed);

/** The options of `open` for a page without recordings, with these further preparations. */
export const quick = (...preparations) => ({
  async prepare(page) {
    for (const prepare of [withoutRecordings, ...preparations]) await prepare(page);
  },
});
