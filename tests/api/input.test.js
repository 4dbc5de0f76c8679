import assert from "node:assert/strict";
import { test } from "node:test";
import { ENDLESS, load, SMALL, solverFor } from "../support/api.js";

const tensor = (shape, data) => ({ data: { shape, data } });

test("bad input is refused by name, and the solver goes on", async (t) => {
  const solver = await solverFor(t);
  const solve = (change, options) => solver.solve({ ...SMALL, ...change }, options);
  const problem = await solver.draw(SMALL);
  const run = await problem.start();
  const result = await run.result();
  const looped = {};
  looped.truth = looped;
  const ones = (count) => new Float64Array(count).fill(1);

  for (const [call, message, key] of [
    [() => solver.solve(), /spec must be an object .* not undefined/],
    [() => solver.solve("{}"), /spec must be an object .* not a String/],
    [() => solve({ noise: NaN }), /noise must be a finite number, not NaN/, "noise"],
    [() => solve({ operator: { p: Infinity } }), /finite number/, "operator.p"],
    [() => solve({ seed: 2n ** 60n }), /seed must be below 2\^53/, "seed"],
    [() => solve({ shape: [8, undefined, 8] }), /shape\[1\] cannot be undefined/, "shape"],
    [() => solve({ method: () => "rgd" }), /method cannot be a Function/, "method"],
    [() => solve({ truth: new Map() }), /truth cannot be a Map/, "truth"],
    [() => solve(looped), /holds itself/],
    [() => solve({ rank: 1.5 }), /rank/, "rank"],
    [() => solve({ ranks: 2 }), /ranks/],
    [() => solve({ shape: [40, 40, 40, 40], operator: { kind: "vectorized", ensemble: "gaussian", p: 6000 } }), /GB/],
    [() => solve({}, { onstep() {} }), /no option "onstep"; it takes data, onStep, signal/],
    [() => solve({}, { onStep: 1 }), /onStep must be a function/],
    [() => solve({}, { signal: new AbortController() }), /controller\.signal/],
    [() => solver.solve({ rank: 1 }, tensor([2, 3], ones(5))), /holds 5 numbers, but the shape 2×3 needs 6/],
    [() => solver.solve({ rank: 1 }, tensor([2, 3], new Float32Array(6))), /Float64Array.*not a Float32Array/],
    [() => solver.solve({ rank: 1 }, tensor([2, -3], ones(6))), /shape\[1\] must be a whole number from 1/],
    [() => solver.solve({ rank: 1 }, tensor([6], ones(6))), /2 to 8/],
    [() => solver.solve({ rank: 1 }, tensor([2, 3], ones(6).fill(Infinity, 4))), /infinit/i],
    [() => solver.solve({ rank: 1 }, { data: new Uint8Array(6) }), /such as read makes/],
    [() => solver.analyze({ shape: [], data: ones(1) }), /2 to 8/],
    [() => solver.analyze({ shape: [2, 3], data: ones(6) }, { rank: [1, 1, 1] }), /rank/],
    [() => solver.read("scan.npy"), /must be a Uint8Array, not a String/],
    [() => solver.read(new Uint8Array(9)), /name must be a string/],
    [() => solver.read(new Uint8Array(0), "scan.npy"), /scan\.npy/],
    [() => solver.exportResult({}, "npz"), /result must be what solve/],
    [() => solver.exportResult(result, "xls"), /"npz", "mat" or "csv"/],
    [() => solver.exportResult({ ...result, factors: result.factors.slice(1) }, "npz"), /factor/],
    [() => problem.start({ method: "newton" }), /weighted-rgd/, "method"],
    [() => problem.slice(), /modes must be a list/],
    [() => run.slice({ modes: [0, 1], index: [0, 0, 8, 0] }), /index/],
    [() => run.slice({ modes: [1, 1], index: [0, 0, 0, 0] }), /mode/],
    [() => run.step(1.5), /count must be a whole number/],
    [() => load({ memoryBudget: 2 ** 33 }), /4 GiB/],
  ]) {
    await assert.rejects(
      call,
      (error) => {
        assert.match(error.message, message);
        assert.doesNotMatch(error.message, /internal error|json:/);
        assert.equal(error.crashed, undefined);
        if (key) assert.equal(error.key, key);
        return error instanceof Error;
      },
      String(call),
    );
  }
  assert.equal(await run.resume(), "converged");
});

test("a spec may hold what JavaScript has for lists and integers", async (t) => {
  const solver = await solverFor(t);
  const { spec } = await solver.plan({ shape: Int32Array.of(5, 6, 7), rank: 2, seed: 9n, noise: undefined });
  assert.deepEqual([spec.shape, spec.seed], [[5, 6, 7], 9]);
});

test("a throwing onStep rejects its solve, and no other", async (t) => {
  const solver = await solverFor(t);
  const fault = new RangeError("the caller's own");
  const onStep = () => {
    throw fault;
  };
  const other = solver.solve(SMALL);
  await assert.rejects(solver.solve(ENDLESS, { onStep }), fault);
  assert.equal((await other).status, "converged");
});

test("the budget refuses a problem until it is raised", async (t) => {
  const solver = await solverFor(t);
  assert.equal(solver.memoryBudget, 2 ** 31);
  const spec = { shape: [30, 30, 30, 30], rank: 3, operator: { ensemble: "gaussian", m: 600, p: 4000 } };
  await assert.rejects(solver.plan(spec), /memory/);
  solver.memoryBudget = 2 ** 32;
  assert.ok((await solver.plan(spec)).memoryBytes > 2 ** 31);
  solver.memoryBudget = 1e6;
  await assert.rejects(solver.read(new Uint8Array(2e6), "large.npy"), /takes 2 MB .* budget is 1 MB/);
  await assert.rejects(solver.analyze({ shape: [300, 300], data: new Float64Array(90_000) }), /needs 2.2 MB/);
  assert.throws(() => Object.assign(solver, { memoryBudget: "2 GB" }), /number of bytes/);
});

test("closing rejects the calls that wait, and those that follow", async (t) => {
  const solver = await solverFor(t);
  const closed = (what) => ({ name: "AbortError", message: new RegExp(`The ${what} is closed`) });
  const problem = await solver.draw(ENDLESS);
  const [first, second] = [await problem.start(), await problem.start()];
  for (const [what, owner, call] of [
    ["run", first, () => first.resume()],
    ["problem", problem, () => second.resume()],
    ["solver", solver, () => solver.solve(ENDLESS)],
  ]) {
    const waiting = [1, 2, 3, 4, 5, 6].map(() => assert.rejects(call, closed(what)));
    owner.close();
    owner.close();
    await Promise.all([...waiting, assert.rejects(call, closed(what))]);
  }
  await assert.rejects(solver.plan(SMALL), closed("solver"));
});
