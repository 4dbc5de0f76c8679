import assert from "node:assert/strict";
import { copyFileSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { codeBlocks } from "../support/docs.js";
import { projectWithPackage } from "../support/package.js";
import { root, scratch } from "../support/site.js";

const ORDINARY_USE = `import { load, type ModewiseError } from "modewise";
declare const file: File;
declare const cancel: AbortController | undefined;
const solver = await load({ memoryBudget: null, assets: new URL("vendor/", location.href) });
const data = await solver.read(await file.arrayBuffer(), file.name, { array: null, missing: [0] as const });
const spec = { shape: [9, 9, 9], rank: null, method: "self-tuning", operator: { p: null } } as const;
const result = await solver.solve(spec, { data, signal: cancel?.signal, onStep: async ({ residual }) => residual });
new Blob([await solver.exportResult(result, "npz", { data }), await solver.exportFilled(result, data, "csv")]);
await solver.solve({ ...result.spec, seed: undefined }, { start: result, data: await solver.stack([data, data]) });
await solver.solve(result.advice[0].fix?.spec ?? {}).catch((error: ModewiseError) => error.code === "over-budget" && error.needed);
const problem = await solver.draw({ shape: [9, 9, 9], rank: 2 }, null);
new File([await problem.exportBundle({ truth: false })], "problem.npz");
await (await problem.start(null)).step(null, { weights: new Float64Array(4) });
await problem.score(data);`;

test("the npm tarball runs the manual's examples in a fresh project, with types", (t) => {
  const cwd = scratch(t);
  const { run, write, tarball } = projectWithPackage(cwd);
  const { filename, files } = tarball;
  const paths = files.map((file) => file.path);
  assert.ok(paths.includes("LICENSE") && paths.includes("NOTICES.txt"));
  assert.deepEqual(
    paths.filter((path) => /\.(html|css|npy)$/.test(path)),
    [],
  );
  assert.ok(codeBlocks("api.md", "sh")[0].includes(filename), `the manual names ${filename}`);

  const [solving, filling, stepping, ruling] = codeBlocks("api.md", "js");
  copyFileSync(join(root, "site/samples/kinetic.npy"), join(cwd, "kinetic.npy"));
  write("solving.js", solving);
  assert.match(run(process.execPath, "solving.js"), /^\w+ 0\.0[23]/);
  assert.ok(statSync(join(cwd, "result.npz")).size > 0);
  copyFileSync(join(root, "tests/api/testdata/lab.csv"), join(cwd, "lab.csv"));
  write("filling.js", filling);
  run(process.execPath, "filling.js");
  const [before, after] = ["lab.csv", "lab-filled.csv"].map((name) => readFileSync(join(cwd, name), "utf8"));
  assert.ok(after.length > before.length && after.split("\n").length === before.split("\n").length);

  write("stepping.ts", stepping);
  write("ruling.ts", ruling);
  write("ordinary.ts", ORDINARY_USE);
  write("mistaken.ts", stepping.replace('"rgd"', '"newton"'));
  const compile = (...names) => run(join(root, "node_modules/.bin/tsc"), "--strict", "--module", "nodenext", ...names);
  compile("--exactOptionalPropertyTypes", "stepping.ts", "ruling.ts", "ordinary.ts");
  assert.equal(run(process.execPath, "stepping.js").match(/^converged \d+$/gm).length, 2);
  assert.match(run(process.execPath, "ruling.js"), /^recovered/);
  assert.throws(() => compile("mistaken.ts"), { stdout: /"newton".* is not assignable/ });
});
