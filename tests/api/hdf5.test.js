// The files are those of testdata/make.py.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { solverFor, until, workers } from "../support/api.js";

const contentOf = (name) => readFileSync(new URL(`testdata/${name}`, import.meta.url));
/** Entry (i, j, k) is 100 i + 10 j + k. */
const RAMP = Float64Array.from(
  { length: 24 },
  (_, n) => 100 * Math.floor(n / 12) + 10 * (Math.floor(n / 4) % 3) + (n % 4),
);
const EVEN_ONLY = RAMP.map((value) => (value % 2 ? NaN : value));
const codesOf = (tensor) => tensor.noteDetails.map(({ code }) => code);

async function readerFor(t, options) {
  const solver = await solverFor(t, options);
  return Object.assign((name, choices) => solver.read(contentOf(name), name, choices), { solver });
}

function assertRamp({ shape, data }, what, expected = RAMP) {
  assert.deepEqual([shape, [...data]], [[2, 3, 4], [...expected]], what);
}

test("a plain file: each type, packing and chunking gives the same numbers", async (t) => {
  const read = await readerFor(t);
  const { code, choices } = await read("plain.h5").catch((error) => error);
  assert.equal(code, "choose-array");
  const types = choices.filter(({ label }) => label.startsWith("types/"));
  assert.equal(types.length, 7, "a link back to a group is followed once");
  for (const { options } of [...types, { options: { array: "/packed" } }])
    assertRamp(await read("plain.h5", options), options.array);
  const { data } = await read("plain.h5", { array: "many-chunks" });
  assert.ok(data.length === 45 * 50 * 7 && data.every((value, n) => value === n % 251));
});

test("missing values and masks apply as in any other file, and a mask is offered", async (t) => {
  const read = await readerFor(t);
  const whole = await read("plain.h5", { array: "packed" });
  const offer = whole.noteDetails.find(({ options }) => options?.mask);
  assertRamp(await read("plain.h5", { array: "packed", ...offer.options }), "masked", EVEN_ONLY);
  assert.ok(whole.arrays.some(({ name }) => name === "many-chunks"));
  assert.equal((await read("plain.h5", { array: "packed", missing: [0, 123] })).missing, 2);
  assertRamp(await read("v73.mat", { array: "X", mask: "seen" }), "MATLAB's mask", EVEN_ONLY);
  const oddOnly = RAMP.map((value) => (value % 2 ? value : NaN));
  assertRamp(await read("v73.mat", { array: "X", mask: "~seen" }), "a reversed mask", oddOnly);
});

test("MATLAB's axes are turned back, in structs, cells and tensor objects too", async (t) => {
  const read = await readerFor(t);
  for (const array of ["X", "scan.frames", "cells{2}", "runs(2).signal", "T"])
    assertRamp(await read("v73.mat", { array }), array);
});

test("NetCDF-4 gives its labels, fill values and packing, also from gzip", async (t) => {
  const read = await readerFor(t);
  const tensor = await read("climate.nc");
  assertRamp(tensor, "temperature", RAMP.with(6, NaN));
  assert.deepEqual([tensor.valueName, tensor.modes], ["temperature", ["time", "site", "depth"]]);
  assert.deepEqual(tensor.labels, [
    ["2020-02-28", "2020-03-01"],
    ["Tromsø", "=1+1", "Graz"],
    ["0.1", "0.2", "5", "10"],
  ]);
  assert.deepEqual(codesOf(tensor), ["array-taken", "fill-value", "scale-and-offset"]);
  const packed = await read.solver.read(gzipSync(contentOf("climate.nc")), "climate.nc.gz");
  assert.deepEqual({ ...packed, sources: [] }, { ...tensor, sources: [] });
  const half = await read("climate.nc", { array: "half-written" });
  assert.deepEqual([...half.data], [1, 2, 3, 4, NaN, NaN, NaN, NaN]);
  assert.deepEqual(half.modes, ["member", "depth"]);
});

test("bfloat16 and integers of twelve bits give their values", async (t) => {
  const read = await readerFor(t);
  const expected = RAMP.map((value) => value - 50);
  for (const name of ["layouts-earliest.h5", "layouts-latest.h5"])
    for (const array of ["bfloat16", "twelve-bits"]) assertRamp(await read(name, { array }), array, expected);
});

test("fills go into the array's own file, and a type that cannot be written comes back as .npy", async (t) => {
  const read = await readerFor(t);
  const values = { shape: [2, 3, 4], data: RAMP.map((value) => value + 1000) };
  for (const [name, array, ending, expected] of [
    ["v73.mat", "X", "mat", RAMP.with(1, 1001).with(23, 1123)],
    ["plain.h5", "packed", "h5", RAMP.with(1, 1001).with(23, 1123)],
    ["plain.h5", "types/float16", "npy", values.data],
  ]) {
    const data = await read(name, { array, missing: [1, 123] });
    assert.equal(data.ending, ending);
    assertRamp(
      await read.solver.read(await read.solver.exportFilled({ values }, data, "original"), name, { array }),
      array,
      expected,
    );
  }
});

test("what cannot be read is refused by its code and its file's name", async (t) => {
  const read = await readerFor(t, { memoryBudget: 2 ** 28 });
  for (const [name, options, code] of [
    ["plain.h5", { array: "lzf" }, "unsupported-format"],
    ["plain.h5", { array: "complex" }, "complex"],
    ["plain.h5", { array: "infinite" }, "infinite"],
    ["plain.h5", { array: "absent" }, "choose-array"],
    ["plain.h5", { array: "packed", mask: "absent" }, "bad-mask"],
    ["plain.h5", { array: "packed", mask: "many-chunks" }, "bad-mask"],
    ["v73-sptensor.mat", {}, "unsupported-class"],
    ["oversized.h5", { array: "huge" }, "too-large"],
    ["oversized.h5", { array: "crumbs" }, "too-large"],
    ["oversized.h5", { array: "one-chunk" }, "too-large"],
    ["oversized.h5", { array: "understated" }, "too-large"],
    ["oversized.h5", { array: "elsewhere" }, "unsupported-format"],
    ["oversized.h5", { array: "large" }, "over-budget"],
  ]) {
    await assert.rejects(read(name, options), { code, message: new RegExp(name) }, JSON.stringify(options));
  }
  const whole = contentOf("climate.nc");
  await assert.rejects(read.solver.read(whole.subarray(0, 9000), "cut.nc"), { code: "truncated" });
  await assert.rejects(read.solver.read(Buffer.from(whole).fill(0xff, 8, 200), "spoilt.nc"), { code: "damaged" });
  await until(() => workers.size <= 2, "the readers' workers have ended");
});

test("closing the solver ends a reading", async (t) => {
  const read = await readerFor(t);
  const reading = read("climate.nc");
  await until(() => workers.size > 1, "the reader's worker has started");
  read.solver.close();
  await assert.rejects(reading, { name: "AbortError" });
});
