import assert from "node:assert/strict";
import { test } from "node:test";
import { importBuilt } from "../support/site.js";

// What the module takes from a page.
globalThis.location = new URL("https://example.org/course/index.html#seed=3");
globalThis.navigator ??= {};
const { runPaired } = await importBuilt("shared/sweeps/paired.js");
const { load } = await importBuilt("modewise.js");

const spec = { shape: [8, 8, 8, 8], rank: 2, seed: 3, operator: { m: [40, 40], p: 500 }, stepScale: 0.1 };
const lanes = [
  { label: "RGD", spec: { method: "rgd" } },
  { label: "Short steps", spec: { method: "rgd", stepScale: 0.3 } },
  { label: "No weights", spec: { method: "weighted-rgd", weights: "1" } },
  { label: "CG", spec: { method: "cg" } },
];

test("paired trials find real differences, and none between equal methods", async (t) => {
  const counts = [];
  const report = await runPaired({ spec, lanes, onProgress: (done, total) => counts.push(`${done}/${total}`) });
  assert.deepEqual([counts[0], counts.at(-1), report.trials, report.baseline], ["0/20", "20/20", 20, "RGD"]);
  const toGoal = report.comparisons.map(({ findings }) => findings.find(({ measure }) => measure === "goal"));
  assert.deepEqual(
    toGoal.map(({ outcome }) => outcome),
    ["worse", "same", "better"],
  );
  assert.match(report.link, /^https:\/\/example\.org\/course\/experiments\.html#sweep=/);

  const solver = await load();
  t.after(() => solver.close());
  const ratios = [];
  for (let seed = 3; seed < 23; seed++) {
    const solve = (method) => solver.solve({ ...spec, seed, method, stepScale: null, targetError: 0.01 });
    ratios.push((await solve("cg")).iterations / (await solve("rgd")).iterations);
  }
  ratios.sort((a, b) => a - b);
  const { value, low, high } = toGoal[2].ratio;
  // Two measures share the level, which makes the interval run from the 5th to the 16th of 20.
  const expected = [Math.sqrt(ratios[9] * ratios[10]), ratios[4], ratios[15]];
  for (const [i, got] of [value, low, high].entries())
    assert.ok(Math.abs(got - expected[i]) < 1e-9, `${got}, ${expected}`);
});

test("paired trials end on an abort, and reject a bad rule", async () => {
  const controller = new AbortController();
  const onProgress = (done) => done === 1 && controller.abort(new Error("enough"));
  await assert.rejects(runPaired({ spec, lanes, onProgress, signal: controller.signal }), /enough/);
  const broken = { label: "Broken", spec: { weights: "s +" } };
  await assert.rejects(runPaired({ spec, lanes: [lanes[0], broken] }), { code: "bad-formula" });
});
