import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertClose, solverFor } from "../support/api.js";
import { root } from "../support/site.js";

const dir = join(root, "tests/reference/cases");
const names = readdirSync(dir).filter((name) => name.endsWith(".npz"));

for (const simd of [true, false]) {
  test(`the paper's three methods match the oracle, ${simd ? "with" : "without"} SIMD`, async (t) => {
    const solver = await solverFor(t, { simd });
    assert.equal(solver.simd, simd);
    assert.equal(names.length, 8);
    for (const name of names) {
      const data = await solver.read(readFileSync(join(dir, name)), name);
      const { eta, traces } = JSON.parse(readFileSync(join(dir, name.replace(".npz", ".json")), "utf8"));
      for (const method of ["weighted-rgd", "rgd", "tiht"]) {
        const expected = traces[method];
        const spec = { method, eta, tolerance: 0, maxIterations: expected.length };
        const { trace } = await solver.solve(spec, { data });
        assert.equal(trace.length, expected.length + 1, `${name} ${method}`);
        for (const [l, entry] of expected.entries()) {
          for (const [key, value] of Object.entries(entry)) {
            for (const [k, number] of [value].flat().entries()) {
              assertClose([trace[l][key]].flat()[k], number, 1e-8, `${name} ${method} ${key} at ${l}`);
            }
          }
        }
      }
    }
  });
}
