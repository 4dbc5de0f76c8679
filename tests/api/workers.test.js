import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { ENDLESS, SLOW_TO_DRAW, SMALL, solverFor, until, workers } from "../support/api.js";
import { build, importBuilt, scratch } from "../support/site.js";

const MiB = 2 ** 20;
const killAll = () => Promise.all([...workers].map((worker) => worker.terminate()));

test("when a worker dies its calls reject, and a new one takes over", async (t) => {
  const solver = await solverFor(t);
  const run = await (await solver.draw(SMALL)).start();
  await run.step(2);
  const crash = { crashed: true, message: /worker was ended/ };
  await assert.rejects(solver.solve(ENDLESS, { onStep: ({ iteration }) => iteration === 3 && killAll() }), crash);
  await assert.rejects(run.step(), crash);
  assert.equal(run.trace.length, 2, "the curve so far is kept");
  assert.equal((await solver.solve(SMALL)).status, "converged");
  await killAll(); // now idle
  assert.equal((await solver.solve(SMALL)).status, "converged");
});

test("a panic does not cross the bridge", async () => {
  const engine = await (await importBuilt("api/engine.js")).startEngine();
  await engine.call("problem.plan", { spec: SMALL });
  await engine.call("problem.draw");
  const { run } = await engine.call("run.start");
  await assert.rejects(engine.call("run.result", { run, known: 99 }), /internal error in run\.result.*out of range/);
  assert.equal((await engine.call("run.step", { run, count: 1 })).current.iteration, 1);
  engine.close();
});

test("500 runs leave memory flat and no stray worker", async (t) => {
  const solver = await solverFor(t);
  const sizes = [];
  for (let seed = 0; seed < 500; seed++)
    sizes.push((await solver.solve({ shape: [6, 6, 6], rank: 2, seed, maxIterations: 3 })).memoryBytes);
  assert.ok(Math.max(...sizes) <= sizes[100] + 4 * MiB, `from ${sizes[100]} to ${Math.max(...sizes)} bytes`);
  assert.equal(workers.size, 1);
});

test("200 abandoned problems leave no stray worker", async (t) => {
  const solver = await solverFor(t);
  for (let seed = 0; seed < 200; seed++) {
    const spec = { ...(seed % 50 ? SMALL : SLOW_TO_DRAW), seed };
    await solver.draw(spec, { signal: AbortSignal.timeout(3) }).then(
      (problem) => problem.close(),
      (error) => assert.equal(error.name, "TimeoutError"),
    );
  }
  assert.equal((await solver.solve(SMALL)).status, "converged");
  await until(() => workers.size <= 2, "two workers at most are left");
});

test("large runs in a row keep to the budget, and their memory goes back", async (t) => {
  const solver = await solverFor(t, { memoryBudget: 160 * MiB });
  const large = (p) => ({
    shape: [16, 16, 16, 16],
    rank: 2,
    operator: { ensemble: "gaussian", m: 120, p },
    maxIterations: 2,
  });
  for (const p of [600, 900, 4000, 1000, 4400]) {
    const [plan, { memoryBytes }] = [await solver.plan(large(p)), await solver.solve(large(p))];
    assert.ok(plan.operatorBytes < memoryBytes && memoryBytes <= solver.memoryBudget, `p ${p}: ${memoryBytes} bytes`);
  }
  assert.ok((await solver.solve(SMALL)).memoryBytes < 32 * MiB);
  await until(() => workers.size <= 2, "the large workers have ended");
});

/** Runs a script that has `solver`, in a Node.js of its own. */
function outputOf(body, ...flags) {
  const script = `import { load } from "${pathToFileURL(join(build().dir, "modewise.js"))}";
    const solver = await load();
    const [SMALL, LARGE] = ${JSON.stringify([SMALL, SLOW_TO_DRAW])};
    ${body}`;
  const args = [...flags, "--input-type=module", "-e", script];
  return execFileSync(process.execPath, args, { timeout: 60_000, encoding: "utf8" });
}

test("a solver that is never closed lets Node.js end", () => {
  const body = "await solver.draw(SMALL); solver.solve(SMALL).then((result) => console.log(result.status));";
  assert.equal(outputOf(body), "converged\n");
});

test("a device that has less memory than the budget loses a worker, not the solver", () => {
  const body = `await solver.solve(LARGE).catch((error) => console.log(error.crashed, error.message));
    console.log((await solver.solve(SMALL)).status);`;
  assert.match(outputOf(body, "--wasm-max-mem-pages=1024"), /^true .*out of memory.*smaller problem\.\nconverged\n$/);
});

test("a damaged binary is explained, and loading can be tried again", async (t) => {
  const dir = scratch(t);
  cpSync(build().dir, dir, { recursive: true });
  const binary = join(dir, build().assets, "api/modewise-full.wasm");
  const whole = readFileSync(binary);
  const { load } = await import(pathToFileURL(join(dir, "modewise.js")));
  writeFileSync(binary, whole.subarray(0, 100_000));
  await assert.rejects(load(), /could not be loaded \(modewise-full\.wasm: .*build\.sh/);
  await until(() => workers.size === 0, "the worker has ended");
  writeFileSync(binary, whole);
  const solver = await load();
  assert.equal((await solver.solve(SMALL)).status, "converged");
  solver.close();
});
