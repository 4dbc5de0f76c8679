// A caller's own weights, step and start.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose, ENDLESS, SMALL, solverFor } from "../support/api.js";

const errorsOf = ({ trace }) => trace.map(({ error }) => error);

function assertSameCurve(actual, expected) {
  assert.ok(actual.length >= 8);
  for (const [i, error] of actual.entries()) assertClose(error, expected[i], 1e-8, `iterate ${i}`);
}

test("a rule in JavaScript takes the steps that the same formula does", async (t) => {
  const solver = await solverFor(t);
  const problem = await solver.draw(SMALL);
  const run = await problem.start();
  for (let l = 0; l < 8; l++) {
    const norms = await run.norms();
    assert.deepEqual(await run.norms(), norms, "asking takes no step");
    const weights = Float64Array.from(norms, (norm, k) => 7 * norm ** 2 * (k + 1));
    const { steps } = await run.step(1, { weights, stepScale: l % 2 ? 0.8 : 1 });
    assert.deepEqual(steps[0].norms, norms);
    assertClose(steps[0].weights[2], (5 * weights[2]) / weights.reduce((a, b) => a + b), 1e-12, "a weight");
  }
  const stepScale = "l == 1 ? 0.8 : l == 3 ? 0.8 : l == 5 ? 0.8 : l == 7 ? 0.8 : 1";
  const written = await solver.solve({ ...SMALL, weights: "s^2 * (k + 1)", eta: 1e-100, stepScale });
  assertSameCurve(errorsOf(run), errorsOf(written));
  assert.equal(await run.resume(), "converged", "the spec's rule takes over again");
});

test("equal weights are plain RGD", async (t) => {
  const problem = await (await solverFor(t)).draw(SMALL);
  const [equal, plain] = [await problem.start(), await problem.start({ method: "rgd" })];
  await equal.step(8, { weights: [3, 3, 3, 3, 3] });
  await plain.step(8);
  assertSameCurve(errorsOf(equal), errorsOf(plain));
});

test("a step that cannot be taken is refused, and the run stays where it was", async (t) => {
  const problem = await (await solverFor(t)).draw(SMALL);
  const [run, tiht] = [await problem.start(), await problem.start({ method: "tiht" })];
  for (const [call, code] of [
    [() => run.step(1, { weights: [1, 1] }), "wrong-length"],
    [() => run.step(1, { weights: [1, 1, 1, 1, NaN] }), "bad-argument"],
    [() => run.step(1, { stepScale: Infinity }), "bad-argument"],
    [() => tiht.step(1, { weights: [1, 1, 1, 1, 1] }), "other-method"],
    [() => tiht.norms(), "other-method"],
  ]) {
    await assert.rejects(call, { code }, String(call));
  }
  assert.deepEqual([run.current.iteration, tiht.current.iteration, await run.resume()], [0, 0, "converged"]);
  for (const choice of [{ weights: [1, 1, 1, 1, -1] }, { weights: [0, 0, 0, 0, 0] }]) {
    const { status, verdict } = await (await problem.start()).step(1, choice);
    assert.deepEqual([status, verdict.code], ["bad-rule", "bad-rule"], "but a bad weight ends it, as a formula's does");
  }
});

test("a mistake in a formula has its place, and a bad weight ends the run with the reason", async (t) => {
  const solver = await solverFor(t);
  const mistake = { code: "bad-formula", key: "weights", position: 4, length: 5 };
  await assert.rejects(solver.solve({ ...SMALL, weights: "s + sigma" }), mistake);
  const { verdict, iterations } = await solver.solve({ ...SMALL, weights: "l < 2 ? s : -s" });
  assert.deepEqual([verdict.code, verdict.success, iterations], ["bad-rule", false, 2]);
});

test("a solve goes on from a result, or from the file that holds it", async (t) => {
  const solver = await solverFor(t);
  const whole = await solver.solve(SMALL);
  const first = await solver.solve({ ...SMALL, maxIterations: 4 });
  const stored = await solver.read(await solver.exportResult(first, "npz"), "first.npz");
  const problem = await solver.draw(SMALL);
  for (const start of [first, stored]) {
    assertSameCurve(errorsOf(await solver.solve({ ...SMALL, maxIterations: 8 }, { start })), errorsOf(whole).slice(4));
    assertClose((await problem.start({}, { start })).current.error, first.error, 1e-9, "a run's first error");
  }
  await assert.rejects(solver.solve({ ...SMALL, shape: [8, 8, 8, 9] }, { start: first }), { code: "other-shape" });
  assert.notEqual((await problem.start({ start: "random" })).current.error, whole.trace[0].error);
});

test("a bundle without its truth can be solved, and the problem scores the answer", async (t) => {
  const solver = await solverFor(t);
  const problem = await solver.draw({ ...SMALL, seed: 987654321 });
  const data = await solver.read(await problem.exportBundle({ truth: false, spec: { method: "cg" } }), "task.npz");
  assert.deepEqual([data.hasTruth, data.spec.method, data.spec.seed], [false, "cg", undefined]);
  const answer = await solver.solve({ maxIterations: 5 }, { data });
  assert.deepEqual([answer.error, answer.spec.method], [null, "cg"]);
  const run = await problem.start({ method: "cg" });
  await run.step(5);
  const handedIn = await solver.read(await solver.exportResult(answer, "npz"), "answer.npz");
  assertClose(await problem.score(handedIn), run.current.error, 1e-6, "the score");
  await assert.rejects((await solver.draw({}, { data })).score(answer), { code: "no-truth" });
});

test("a callback that throws, at once or later, rejects its call and stops the work", async (t) => {
  const solver = await solverFor(t);
  const fault = new RangeError("the caller's own");
  const other = solver.solve(SMALL);
  const atOnce = () => {
    throw fault;
  };
  const later = () => new Promise((_, reject) => setTimeout(reject, 5, fault));
  for (const callback of [atOnce, async () => atOnce(), later]) {
    await assert.rejects(solver.solve(ENDLESS, { onStep: callback }), fault);
    await assert.rejects(solver.solve(ENDLESS, { onProgress: callback }), fault);
    await assert.rejects(solver.draw(ENDLESS, { onProgress: callback }), fault);
    const problem = await solver.draw(ENDLESS);
    await assert.rejects((await problem.start()).resume({ onStep: callback }), fault);
    problem.close();
  }
  await assert.rejects(
    solver.solve({ ...SMALL, maxIterations: 0 }, { onStep: later }),
    fault,
    "after the last step too",
  );
  assert.equal((await other).status, "converged");
});

test("the set-up reports each stage in order, and can be cancelled from a report", async (t) => {
  const solver = await solverFor(t);
  const spec = {
    shape: [12, 12, 12, 12],
    rank: 2,
    operator: { ensemble: "gaussian", m: 60, p: 600 },
    maxIterations: 1,
  };
  const reports = [];
  await solver.solve(spec, { onProgress: (report) => reports.push(report) });
  assert.deepEqual([...new Set(reports.map(({ stage }) => stage))], ["drawing", "measuring", "starting"]);
  assert.ok(reports.every(({ done }) => done >= 0 && done <= 1));
  const controller = new AbortController();
  const { status, verdict } = await solver.solve(spec, {
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  assert.deepEqual([status, verdict.code, verdict.success], ["cancelled", "unfinished", false]);
});
