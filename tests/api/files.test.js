// Data with gaps, from its file to its filled file.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertClose, solverFor, tuckerEntry } from "../support/api.js";

const LAB = readFileSync(new URL("testdata/lab.csv", import.meta.url));
const encode = (text) => new TextEncoder().encode(text);
const rowsOf = (bytes) =>
  new TextDecoder()
    .decode(bytes)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));

/** A rank-2 entry. */
const entry = (i, j, k) => (1 + i) * Math.cos(j) * (k + 2) + Math.sin(i) * (j - 2) * Math.cos(k);

test("a labelled table comes back filled, with its known values untouched", async (t) => {
  const solver = await solverFor(t);
  const data = await solver.read(LAB, "lab.csv");
  const result = await solver.solve({ method: "self-tuning" }, { data });
  assert.ok(result.verdict.success && result.estimate.error < 0.01 * result.estimate.baseline, result.verdict.message);
  assert.ok(result.trace.at(-1).heldOut > 0);

  const [header, ...rows] = rowsOf(await solver.exportFilled(result, data, "csv"));
  assert.deepEqual(header, ["strain", "drug", "day", "OD600", "filled"]);
  const array = await solver.read(await solver.exportFilled(result, data, "npy"), "filled.npy");
  assert.deepEqual([array.shape, array.missing, rows.length], [[6, 5, 7], 0, 210]);
  for (const [n, row] of rows.entries()) {
    const isGap = Number.isNaN(data.data[n]);
    const expected = isGap ? tuckerEntry(result, [Math.floor(n / 35), Math.floor(n / 7) % 5, n % 7]) : data.data[n];
    assertClose(array.data[n], expected, isGap ? 1e-10 : 0, `entry ${n}`);
    assertClose(Number(row.at(-2)), expected, isGap ? 1e-5 : 0, `row ${n}`);
    assert.equal(row.at(-1), isGap ? "1" : "0");
  }

  for (const format of ["npz", "mat"]) {
    const stored = await solver.read(await solver.exportResult(result, format, { data }), `result.${format}`);
    assert.deepEqual([stored.modes, stored.labels], [data.modes, data.labels], format);
  }
  const [strains] = await solver.leadingFactors(result, { count: 1 });
  assert.deepEqual(strains.vectors.shape, [6, 1]);
  assertClose(Math.hypot(...strains.vectors.data), 1, 1e-12, "a vector's norm");
});

test("a slice with no known entry is named by its label, and stays empty", async (t) => {
  const solver = await solverFor(t);
  const data = await solver.read(LAB, "lab.csv");
  data.data.fill(NaN, 35, 70);
  const result = await solver.solve({ rank: 2, method: "auto" }, { data });
  assert.deepEqual([result.verdict.success, result.unfillable.slices[0]], [false, [1]]);
  assert.ok(result.advice.find(({ cause }) => cause === "unfillable").message.includes(data.labels[0][1]));
  const filled = await solver.read(await solver.exportFilled(result, data, "npy"), "filled.npy");
  assert.equal(filled.missing, 35);
});

test("files of one shape stack in the order given, and one that differs is named", async (t) => {
  const solver = await solverFor(t);
  const sheet = (i, columns = ["a", "b", "c"]) => {
    const rows = ["x", "y", "z", "w"].map((label, j) => [label, ...columns.map((_, k) => entry(i, j, k))]);
    return solver.read(encode([["", ...columns], ...rows].join("\n")), `s${i}.csv`, { layout: "wide" });
  };
  const stacked = await solver.stack([await sheet(2), await sheet(0)], { labels: ["late", "early"] });
  assert.deepEqual(stacked.labels, [
    ["late", "early"],
    ["x", "y", "z", "w"],
    ["a", "b", "c"],
  ]);
  assert.deepEqual([stacked.data[3 * 3 + 1], stacked.data[12 + 2]], [entry(2, 3, 1), entry(0, 0, 2)]);
  for (const [code, odd] of [
    ["stack-shape", { shape: [4, 2], data: new Float64Array(8) }],
    ["stack-labels", await sheet(1, ["a", "e", "d"])],
  ]) {
    const stacking = solver.stack([await sheet(0), odd], { labels: ["first", "odd"] });
    await assert.rejects(stacking, { code, file: "odd", index: 1 });
  }
});

test("a file's question has answers that read it", async (t) => {
  const solver = await solverFor(t);
  const rows = ["a", "b"].flatMap((site, i) => ["x", "y", "z"].map((kind, j) => [site, kind, i + j / 4, 0.5 + j]));
  const table = encode([["site", "kind", "mean", "sd"], ...rows].join("\n"));
  const { choices } = await solver.read(table, "summary.csv").catch((error) => error);
  const { options } = choices.find((choice) => choice.options.values === "mean");
  const means = await solver.read(table, "summary.csv", { ...options, missing: [0] });
  assert.deepEqual([...means.data], [NaN, 0.25, 0.5, 1, 1.25, 1.5]);
});

test("a recovered picture is saved as one", async (t) => {
  const solver = await solverFor(t);
  const values = Float64Array.from(
    { length: 9 * 8 * 3 },
    (_, n) => 0.5 + entry(Math.floor(n / 24), Math.floor(n / 3) % 8, n % 3) / 100,
  );
  const data = { shape: [9, 8, 3], data: values.map((value, n) => (n % 7 ? value : NaN)), picture: true };
  const result = await solver.solve({ method: "auto", rank: 3, operator: { p: 185 } }, { data });
  for (const bytes of [await solver.exportResult(result, "png"), await solver.exportFilled(result, data, "png")]) {
    const back = await solver.read(bytes, "picture.png");
    assert.deepEqual([back.picture, back.shape], [true, data.shape]);
    assert.ok(back.data.every((value, n) => Math.abs(value - values[n]) < 1 / 255));
  }
  const robot = await solver.solve({ truth: { kind: "picture" }, maxIterations: 1 });
  assert.deepEqual((await solver.read(await solver.exportResult(robot, "gif"), "robot.gif")).shape, robot.spec.shape);
});
