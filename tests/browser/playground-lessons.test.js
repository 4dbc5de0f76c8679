// Every lesson's answer, checked against the solver. MODEWISE_SEEDS=200 tries more seeds.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { lanesOf } from "../../site/playground/lanes.js";
import { withDefaults } from "../../site/playground/presets.js";
import { LESSONS } from "../../site/shared/settings/lessons.js";
import { EXAMPLES } from "../../site/shared/settings/rules.js";
import { specOf } from "../../site/shared/settings/spec.js";
import { importBuilt } from "../support/site.js";

const SEEDS = Array.from({ length: Number(process.env.MODEWISE_SEEDS ?? 3) }, (_, i) => i + 1);
const solver = await (await importBuilt("modewise.js")).load();
after(() => solver.close());

/** One result for each method, with its plan and the iteration at which it crossed the line. */
async function race(chosen) {
  const settings = withDefaults(chosen);
  const results = [];
  for (const lane of lanesOf(settings)) {
    const spec = { ...specOf(settings, "problem"), ...lane.spec };
    const result = await solver.solve(spec);
    const crossed = result.trace.find(({ error }) => error < 1e-2)?.iteration ?? Number.POSITIVE_INFINITY;
    results.push({ ...result, crossed, plan: await solver.plan(spec) });
  }
  return results;
}

/** Each takes the races of a lesson's tries, and gives the claims of its text. */
const CLAIMS = {
  measurements: ([[many], [few], [tooFew]]) => [
    few.plan.entries === 20736 && few.plan.degreesOfFreedom === 189,
    few.plan.measurements < 0.05 * few.plan.entries,
    few.error < 1e-2,
    many.crossed < few.crossed,
    tooFew.crossed === Number.POSITIVE_INFINITY,
  ],
  "first-stage": ([[large], [small]]) => [large.error < 1e-2, small.iterations > large.iterations],
  weights: ([[weightedMany, plainMany], [weighted, plain]]) => [
    weighted.error <= 1e-8,
    weighted.iterations < plain.iterations,
    plain.iterations - weighted.iterations > plainMany.iterations - weightedMany.iterations,
  ],
  ensembles: ([[gaussian], [sors]]) => [
    gaussian.error < 1e-2 && sors.error < 1e-2,
    sors.iterations < gaussian.iterations,
    sors.plan.operatorBytes < gaussian.plan.operatorBytes / 10,
  ],
  noise: ([[none], [little], [much]]) => [
    none.error < 1e-8,
    little.error < 0.001 && much.error < 0.1,
    Math.abs(much.error / little.error - 100) < 15,
  ],
  rank: ([[right], [low], [high], [tuned]]) => [
    low.error > 0.3,
    high.error < 1e-2,
    high.crossed > right.crossed,
    tuned.error < 1e-6 && tuned.core.shape.every((rank) => rank === 3),
  ],
  beat: ([[weighted, plain, shorter]]) => [
    weighted.verdict.success && weighted.iterations < plain.iterations,
    shorter.verdict.success && shorter.iterations < weighted.iterations,
  ],
};

/** What the answer of a lesson with no tries tells the student to do. */
const SOLUTIONS = { beat: [{ change: { own: EXAMPLES.filter(({ stepScale }) => stepScale === "0.9") } }] };

for (const { id, title, settings, tries } of LESSONS) {
  test(title, async () => {
    const failures = [];
    for (const seed of SEEDS) {
      const races = [];
      for (const { change } of SOLUTIONS[id] ?? tries) races.push(await race({ ...settings, ...change, seed }));
      const claims = CLAIMS[id](races);
      const figures = races.flat().map(({ iterations, crossed, error }) => `${crossed}/${iterations}/${error}`);
      if (claims.includes(false))
        failures.push(`seed ${seed}, claim ${claims.indexOf(false) + 1}: ${figures.join(" ")}`);
    }
    assert.deepEqual(failures, []);
  });
}

test("the paper's method recovers the opening picture at every seed", async () => {
  for (const seed of SEEDS) {
    const [{ error }] = await race({ seed, methods: ["weighted-rgd"], targetError: 1e-3 });
    assert.ok(error < 1e-2, `seed ${seed}: ${error}`);
  }
});
