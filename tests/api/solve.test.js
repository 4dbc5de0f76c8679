import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { assertClose, ENDLESS, SLOW_TO_DRAW, SMALL, solverFor, tuckerEntry } from "../support/api.js";
import { root } from "../support/site.js";

/** A 6×7×8 tensor of rank 2, as a view into a longer buffer. */
function waves() {
  const data = new Float64Array(6 * 7 * 8 + 3).subarray(3);
  for (const flat of data.keys())
    data[flat] = Math.sin(Math.floor(flat / 56) + 0.7 * (Math.floor(flat / 8) % 7) + 0.4 * (flat % 8));
  return { shape: [6, 7, 8], data };
}

test("a solve reports each step, and returns the tensor that it was given", async (t) => {
  const solver = await solverFor(t);
  const [data, seen] = [waves(), []];
  const result = await solver.solve({ rank: 2, operator: { p: 200 } }, { data, onStep: (entry) => seen.push(entry) });
  assert.equal(result.status, "converged");
  assert.deepEqual(seen, result.trace);
  assert.deepEqual(
    seen.map((entry) => entry.iteration),
    [...Array(result.iterations + 1).keys()],
  );
  assert.equal(seen[0].weights.length, 4);
  assert.equal(seen.at(-1).alpha, undefined);
  assert.equal(seen.at(-1).error, result.error);
  assert.equal(result.memoryBytes % 65536, 0);
  assert.deepEqual([result.notes, result.advice].map(Array.isArray), [true, true]);
  assertClose(tuckerEntry(result, [4, 2, 5]), Math.sin(4 + 1.4 + 2), 1e-7, "an entry");
  assert.deepEqual(data, waves(), "the data is not consumed");
});

test("arguments may be reused as soon as a call returns", async (t) => {
  const solver = await solverFor(t);
  const [spec, data] = [{ rank: [2, 2, 2] }, waves()];
  const solving = solver.solve(spec, { data });
  spec.rank[0] = 1;
  data.data.fill(1);
  assertClose(tuckerEntry(await solving, [1, 0, 0]), Math.sin(1), 1e-7, "an entry");
});

test("the kinetic sample is recovered, and its export reads back", async (t) => {
  const solver = await solverFor(t);
  const bytes = readFileSync(join(root, "site/samples/kinetic.npy"));
  const data = await solver.read(bytes, "kinetic.npy");
  assert.ok(bytes.length > 0, "the file is not consumed");
  assert.deepEqual([data.shape, data.missing], [[29, 12, 10, 60], 0]);
  assertClose((await solver.analyze(data, { rank: [3, 3, 3, 3] })).floor, 0.03, 0.01, "the HOSVD error");
  const result = await solver.solve({ rank: 3, operator: { m: 200, p: 6000 } }, { data });
  assert.ok(result.error <= 0.035, `error ${result.error}`);
  for (const format of ["npz", "mat"]) {
    const back = await solver.read(await solver.exportResult(result, format, { full: true }), `r.${format}`, {
      array: "full",
    });
    assertClose(back.data.at(-1), tuckerEntry(result, [28, 11, 9, 59]), 1e-10, format);
  }
  const lines = new TextDecoder()
    .decode(await solver.exportResult(result, "csv"))
    .trim()
    .split("\n");
  assert.equal(lines.length, result.trace.length + 1);
});

test("a cancelled solve ends on the iterate that as many steps give", async (t) => {
  const solver = await solverFor(t);
  const [controller, seen] = [new AbortController(), []];
  const onStep = (entry) => seen.push(entry) === 4 && controller.abort();
  const result = await solver.solve(ENDLESS, { signal: controller.signal, onStep });
  assert.deepEqual([result.status, result.iterations], ["cancelled", 4]);
  assert.deepEqual(seen, result.trace);
  const whole = await solver.solve({ ...ENDLESS, maxIterations: 4 });
  assert.deepEqual(Object.keys(result).sort(), Object.keys(whole).sort());
  for (const key of ["core", "factors", "error", "residual"]) assert.deepEqual(result[key], whole[key]);
  assert.ok((await solver.exportResult(result, "npz")).length > 0);
});

test("a cancel does not wait for the set-up", async (t) => {
  const solver = await solverFor(t);
  for (const signal of [AbortSignal.abort(), AbortSignal.timeout(100)]) {
    const result = await solver.solve(SLOW_TO_DRAW, { signal });
    assert.deepEqual([result.status, result.trace, result.setupSeconds], ["cancelled", [], 0]);
    assert.deepEqual(result.core, { shape: [6, 6, 6, 6], data: new Float64Array(1296) });
    assert.deepEqual(result.factors[3].shape, [20, 6]);
  }
  await assert.rejects(solver.draw(SLOW_TO_DRAW, { signal: AbortSignal.timeout(100) }), { name: "TimeoutError" });
  assert.equal((await solver.solve(SMALL)).status, "converged");
});

test("solves started together give what they give alone", async (t) => {
  const solver = await solverFor(t);
  const specs = [...Array(9).keys()].map((seed) => ({
    ...SMALL,
    seed,
    method: ["rgd", "cg", "weighted-rgd"][seed % 3],
  }));
  const controller = new AbortController();
  const endless = solver.solve(ENDLESS, { signal: controller.signal });
  const together = await Promise.all(specs.map((spec) => solver.solve(spec)));
  controller.abort();
  assert.equal((await endless).status, "cancelled");
  for (const [i, spec] of specs.entries()) assert.deepEqual(together[i].core, (await solver.solve(spec)).core);
});

test("a solve can be cancelled while it waits its turn", async (t) => {
  const solver = await solverFor(t);
  const [first, last] = [new AbortController(), new AbortController()];
  const running = [1, 2, 3, 4].map(() => solver.solve(ENDLESS, { signal: first.signal }));
  const queued = solver.solve(SMALL, { signal: last.signal });
  await nextTurn();
  last.abort();
  assert.deepEqual((await queued).trace, []);
  first.abort();
  for (const { status } of await Promise.all(running)) assert.equal(status, "cancelled");
});

test("a run steps, pauses and resumes to the result of a solve", async (t) => {
  const solver = await solverFor(t);
  const problem = await solver.draw(SMALL);
  const [run, other] = [await problem.start(), await problem.start({ method: "rgd" })];
  const { steps, current, status } = await run.step(3);
  assert.deepEqual([steps.length, current.iteration, status, other.current.iteration], [3, 3, null, 0]);
  const early = await run.result();
  assert.deepEqual([early.status, early.trace.length], ["cancelled", 4]);
  const at = { modes: [2, 0], index: [0, 5, 0, 7] };
  assertClose((await run.slice(at)).data[3 * 8 + 1], tuckerEntry(early, [1, 5, 3, 7]), 1e-10, "the iterate's slice");

  assert.equal(await run.resume(), "converged");
  const result = await run.result();
  assert.deepEqual(result.trace, run.trace);
  assert.deepEqual(result.core, (await solver.solve(SMALL)).core);
  assertClose((await problem.slice(at)).data[3 * 8 + 1], tuckerEntry(result, [1, 5, 3, 7]), 1e-6, "the truth's slice");

  const bundle = await solver.read(await problem.exportBundle(), "problem.npz");
  assertClose((await solver.solve({}, { data: bundle })).trace[3].error, current.error, 1e-6, "the bundle's run");

  const endless = await (await solver.draw(ENDLESS)).start();
  assert.equal(await endless.resume({ onStep: () => endless.pause() }), null);
  const paused = endless.current.iteration;
  assert.equal((await endless.step()).current.iteration, paused + 1);
  assert.equal((await endless.step(Infinity, { milliseconds: 0 })).steps.length, 1);
});
