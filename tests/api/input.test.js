import assert from "node:assert/strict";
import { test } from "node:test";
import { ENDLESS, load, SMALL, solverFor } from "../support/api.js";

const tensor = (shape, data) => ({ data: { shape, data } });

test("bad input is refused with a code, and the solver goes on", async (t) => {
  const solver = await solverFor(t);
  const solve = (change, options) => solver.solve({ ...SMALL, ...change }, options);
  const problem = await solver.draw(SMALL);
  const run = await problem.start();
  const result = await run.result();
  const looped = {};
  looped.truth = looped;
  const ones = (count) => new Float64Array(count).fill(1);
  const matrix = { shape: [2, 3], data: ones(6) };
  const table = new TextEncoder().encode("1,2,3.5\n4,5,6.5");

  for (const [call, code, key] of [
    [() => solver.solve(), "bad-argument"],
    [() => solver.solve("{}"), "bad-argument"],
    [() => solve({ noise: NaN }), "bad-argument", "noise"],
    [() => solve({ operator: { p: Infinity } }), "bad-argument", "operator.p"],
    [() => solve({ seed: 2n ** 60n }), "bad-argument", "seed"],
    [() => solve({ shape: [8, undefined, 8] }), "bad-argument", "shape"],
    [() => solve({ method: () => "rgd" }), "bad-argument", "method"],
    [() => solve({ truth: new Map() }), "bad-argument", "truth"],
    [() => solve(looped), "bad-argument"],
    [() => solve({ rank: 1.5 }), "bad-value", "rank"],
    [() => solve({ rank: [2, 2, 2, 9] }), "rank-too-large", "rank"],
    [() => solve({ ranks: 2 }), "unknown-key", "ranks"],
    [
      () => solve({ shape: [40, 40, 40, 40], operator: { kind: "vectorized", ensemble: "gaussian", p: 6000 } }),
      "over-budget",
    ],
    [() => solve({}, { onstep() {} }), "bad-argument"],
    [() => solve({}, { onStep: 1 }), "bad-argument"],
    [() => solve({}, { signal: new AbortController() }), "bad-argument"],
    [() => solve({}, { start: {} }), "bad-argument"],
    [() => solve({}, { start: false }), "bad-argument"],
    [() => solve({}, { start: { ...result, factors: result.factors.slice(1) } }), "bad-tensor"],
    [() => solver.solve({ rank: 1 }, tensor([2, 3], ones(5))), "bad-argument"],
    [() => solver.solve({ rank: 1 }, tensor([2, 3], new Float32Array(6))), "bad-argument"],
    [() => solver.solve({ rank: 1 }, tensor([2, -3], ones(6))), "bad-argument"],
    [() => solver.solve({ rank: 1 }, tensor([6], ones(6))), "bad-shape"],
    [() => solver.solve({ rank: 1 }, tensor([2, 3], ones(6).fill(Infinity, 4))), "bad-tensor"],
    [() => solver.solve({ rank: 1 }, tensor([2, 3], ones(6).fill(NaN))), "all-missing"],
    [() => solver.solve({ rank: 1 }, { data: new Uint8Array(6) }), "bad-argument"],
    [() => solver.solve({ rank: 1 }, { data: { ...matrix, labels: [[1, 2], "abc"] } }), "bad-argument"],
    [() => solver.analyze({ shape: [], data: ones(1) }), "bad-shape"],
    [() => solver.analyze(matrix, { rank: [1, 1, 1] }), "wrong-length", "rank"],
    [() => solver.read("scan.npy"), "bad-argument"],
    [() => solver.read(new Uint8Array(9)), "bad-argument"],
    [() => solver.read(new Uint8Array(0), "scan.npy"), "empty"],
    [() => solver.read(table, "table.csv", { missing: 0 }), "bad-argument"],
    [() => solver.read(table, "table.csv", { layout: "tall" }), "bad-option"],
    [() => solver.stack(matrix), "bad-argument"],
    [() => solver.stack([]), "bad-option"],
    [() => solver.stack([matrix, matrix], { labels: ["one"] }), "bad-option"],
    [() => solver.exportResult({}, "npz"), "bad-argument"],
    [() => solver.exportResult(result, "xls"), "bad-option"],
    [() => solver.exportResult(result, "png"), "not-a-picture"],
    [() => solver.exportResult({ ...result, factors: result.factors.slice(1) }, "npz"), "bad-factors"],
    [() => solver.exportFilled(result, matrix, "csv"), "shape-mismatch"],
    [() => solver.leadingFactors(result, { count: 0 }), "bad-argument"],
    [() => problem.start({ method: "newton" }), "bad-value", "method"],
    [() => problem.score({}), "bad-argument"],
    [() => problem.exportBundle({ spec: { method: "newton" } }), "bad-value", "method"],
    [() => problem.slice(), "bad-argument"],
    [() => run.slice({ modes: [0, 1], index: [0, 0, 8, 0] }), "bad-slice"],
    [() => run.slice({ modes: [1, 1], index: [0, 0, 0, 0] }), "bad-slice"],
    [() => run.step(1.5), "bad-argument"],
    [() => load({ memoryBudget: 2 ** 33 }), "bad-argument"],
    [() => load({ assets: "nowhere" }), "not-loaded"],
  ]) {
    const error = await call().catch((refusal) => refusal);
    assert.ok(error instanceof Error, String(call));
    assert.deepEqual([error.code, key && error.key], [code, key], `${call}: ${error.message}`);
  }
  assert.equal(await run.resume(), "converged");
});

test("a spec may hold what JavaScript has for lists and integers", async (t) => {
  const solver = await solverFor(t);
  const { spec } = await solver.plan({ shape: Int32Array.of(5, 6, 7), rank: 2, seed: 9n, noise: undefined });
  assert.deepEqual([spec.shape, spec.seed], [[5, 6, 7], 9]);
});

test("the budget refuses a problem until it is raised", async (t) => {
  const solver = await solverFor(t);
  assert.equal(solver.memoryBudget, 2 ** 31);
  const spec = { shape: [30, 30, 30, 30], rank: 3, operator: { ensemble: "gaussian", m: 600, p: 4000 } };
  const { code, needed, budget } = await solver.plan(spec).catch((error) => error);
  assert.deepEqual([code, budget], ["over-budget", 2 ** 31]);
  solver.memoryBudget = needed;
  assert.ok((await solver.plan(spec)).memoryBytes > 2 ** 31);
  solver.memoryBudget = 1e6;
  await assert.rejects(solver.read(new Uint8Array(2e6), "large.npy"), { code, needed: 2e6, budget: 1e6 });
  await assert.rejects(solver.analyze({ shape: [300, 300], data: new Float64Array(90_000) }), { code, budget: 1e6 });
  assert.throws(() => Object.assign(solver, { memoryBudget: "2 GB" }), { code: "bad-argument" });
});

test("closing rejects the calls that wait, and those that follow", async (t) => {
  const solver = await solverFor(t);
  const closed = { name: "AbortError", code: "closed" };
  const problem = await solver.draw(ENDLESS);
  const [first, second] = [await problem.start(), await problem.start()];
  for (const [owner, call] of [
    [first, () => first.resume()],
    [problem, () => second.resume()],
    [solver, () => solver.solve(ENDLESS)],
  ]) {
    const waiting = [1, 2, 3, 4, 5, 6].map(() => assert.rejects(call, closed));
    owner.close();
    owner.close();
    await Promise.all([...waiting, assert.rejects(call, closed)]);
  }
  await assert.rejects(solver.plan(SMALL), closed);
});
