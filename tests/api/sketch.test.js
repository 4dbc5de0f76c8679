import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { test } from "node:test";
import { assertClose, solverFor, tuckerEntry, until } from "../support/api.js";
import { root } from "../support/site.js";
import { npyOfWaves, wave } from "../support/waves.js";

const SHAPE = [12, 40, 45];
const file = npyOfWaves(SHAPE);

test("a Blob, streams, bytes and a stack give one sketch, from which the tensor comes back", async (t) => {
  const solver = await solverFor(t);
  const shares = [];
  const options = { size: "16kB", seed: 5 };
  const sketch = await solver.sketch(new Blob([file]), {
    ...options,
    keepSlices: 2,
    onProgress: (p) => shares.push(p.done),
  });
  assert.deepEqual([shares[0], shares.at(-1)], [0, 1]);
  assert.deepEqual([sketch.shape, sketch.tensorBytes], [SHAPE, 8 * 12 * 40 * 45]);
  const saved = await solver.exportSketch(sketch);
  assertClose(saved.length, 16000, 0.1, "the file's size");

  const chunks = Array.from({ length: Math.ceil(file.length / 999) }, (_, i) => file.subarray(999 * i, 999 * (i + 1)));
  const slices = Array.from({ length: SHAPE[0] }, (_, i) => npyOfWaves(SHAPE.slice(1), [i]));
  for (const source of [file, new Blob([file]).stream(), Readable.from(chunks), slices]) {
    assert.deepEqual((await solver.sketch(source, { size: 16000, seed: 5 })).bytes, saved);
  }

  const data = await solver.read(saved, "s.npz");
  assert.deepEqual({ ...data, kept: sketch.kept }, sketch);
  const result = await solver.solve({ method: "auto", rank: 3 }, { data });
  assert.ok(result.verdict.success && result.estimate.error < 1e-8, result.verdict.message);
  assertClose(tuckerEntry(result, [7, 3, 20]), wave([7, 3, 20]), 1e-7, "an entry");
  assert.deepEqual(
    sketch.kept.map(({ modes, index, data }) => [modes, index, data[45 * 3 + 20]]),
    [3, 9].map((i) => [[1, 2], [i, 0, 0], wave([i, 3, 20])]),
  );
});

test("a sketch that the command took is the one taken here", async (t) => {
  const solver = await solverFor(t);
  const stored = await solver.read(readFileSync(join(root, "tests/frozen/sketches/waves-order-3.npz")), "s.npz");
  const { shape, seed, rank } = stored;
  // The file is a little smaller than the size that was asked for.
  const size = 1000 * Math.ceil(stored.size / 1000);
  const taken = await solver.sketch(npyOfWaves(shape), { size, seed, rank });
  const [theirs, ours] = await Promise.all([stored, taken].map((data) => solver.solve({ maxIterations: 3 }, { data })));
  assertClose(ours.residual, theirs.residual, 1e-9, "the residual");
  assertClose(ours.estimate.error, theirs.estimate.error, 1e-9, "the estimate");
});

test("bad input is refused by its cause, and the solver goes on", async (t) => {
  const solver = await solverFor(t);
  const gappy = file.slice();
  new DataView(gappy.buffer).setFloat64(gappy.length - 8, Number.NaN, true);
  const size = 16000;
  for (const [source, options, expected] of [
    [gappy, { size }, { code: "sketch-gaps", entry: [11, 39, 44] }],
    [file.subarray(0, -5), { size }, { code: "truncated" }],
    [[npyOfWaves([40, 45]), new File([file], "b.npy")], { size }, { code: "other-shape", index: 1, message: /b\.npy/ }],
    [[], { size }, { code: "empty" }],
    [file, { size: 900 }, { code: "sketch-too-small" }],
    [file, { size: "large" }, { code: "bad-option", option: "size" }],
    [file, {}, { code: "bad-argument", message: /size/ }],
    [file, { size, seed: 1.5 }, { code: "bad-argument", message: /seed/ }],
    ["cube.npy", { size }, { code: "bad-argument", message: /Blob/ }],
    [Readable.from(["text"]), { size }, { code: "bad-argument", message: /chunk/ }],
    [file, { size, onProgress: () => Promise.reject(new Error("mine")) }, { message: "mine" }],
  ]) {
    await assert.rejects(solver.sketch(source, options), expected);
  }
  await assert.rejects(solver.exportSketch({ shape: [1], data: new Float64Array(1) }), { code: "bad-argument" });
  const part = await solver.sketch(file, { size, shape: [20, 40, 45], offset: 8 });
  await assert.rejects(solver.solve({}, { data: part }), { code: "sketch-incomplete", missing: [[0, 8]] });
});

test("an abort, or closing the solver, ends a sketch that waits for its stream, and closes the stream", async (t) => {
  const solver = await solverFor(t);
  const controller = new AbortController();
  for (const [signal, end] of [
    [controller.signal, () => controller.abort()],
    [undefined, () => solver.close()],
  ]) {
    const source = { pull: t.mock.fn(), cancel: t.mock.fn() };
    const taking = solver.sketch(new ReadableStream(source, { highWaterMark: 0 }), { size: 16000, signal });
    await until(() => source.pull.mock.callCount() > 0, "the stream is read");
    end();
    await assert.rejects(taking, { name: "AbortError" });
    await until(() => source.cancel.mock.callCount() > 0, "the stream is closed");
  }
});
