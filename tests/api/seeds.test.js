import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertClose, solverFor } from "../support/api.js";
import { root } from "../support/site.js";

// The native build wrote these traces.
const frozen = JSON.parse(readFileSync(join(root, "tests/frozen/problems.json"), "utf8"));

test("a seed draws the same problem in wasm as natively", async (t) => {
  const solver = await solverFor(t);
  assert.ok(frozen.length > 0);
  for (const { spec, error, residual } of frozen) {
    const { trace } = await solver.solve(spec);
    assert.equal(trace.length, error.length);
    for (const [l, entry] of trace.entries()) {
      assertClose(entry.error, error[l], 1e-9, `${JSON.stringify(spec)}: error at ${l}`);
      assertClose(entry.residual, residual[l], 1e-9, `${JSON.stringify(spec)}: residual at ${l}`);
    }
  }
});

test("the SIMD kernels cost no accuracy", async (t) => {
  const solver = await solverFor(t);
  assert.ok(solver.simd);
  for (const operator of [{ m: 60 }, { m: 61 }, { ensemble: "gaussian" }, { ensemble: "rademacher" }]) {
    const { status, error } = await solver.solve({ shape: [10, 10, 10, 10], rank: 2, operator, tolerance: 1e-13 });
    assert.ok(status === "converged" && error < 1e-12, `${JSON.stringify(operator)}: ${status} at ${error}`);
  }
});
