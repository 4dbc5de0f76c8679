import assert from "node:assert/strict";
import { after, test } from "node:test";
import { importBuilt } from "../support/site.js";

const solver = await (await importBuilt("modewise.js")).load();
after(() => solver.close());

const HOURS = 96;
const truth = (hour) => [15 + 5 * Math.sin((Math.PI * hour) / 12), 1000 + 300 * Math.cos((Math.PI * hour) / 12)];
const isGap = (hour, column) => (column === 0 ? hour % 7 === 3 : hour >= 30 && hour < 36);
const lines = Array.from({ length: HOURS }, (_, hour) => [
  new Date(Date.UTC(2025, 2, 1, hour)).toISOString().slice(0, 16),
  ...truth(hour).map((value, column) => (isGap(hour, column) ? "" : value.toFixed(2))),
]);
const TABLE = `${[["time", "temperature", "light"], ...lines].map((cells) => cells.join(";")).join("\r\n")}\r\n`;
const read = (name = "logger.csv") => solver.read(new TextEncoder().encode(TABLE), name);

test("a table is filled, with a first guess on the way, and comes back in its own dialect", async () => {
  const [data, heard] = [await read(), []];
  const filled = await solver.fill(data, { onProgress: (progress) => heard.push(progress) });
  const { values, low, high, report, validation } = filled;
  assert.deepEqual(
    [report.gaps, report.filled, report.variables.map(({ name }) => name)],
    [20, 20, ["temperature", "light"]],
  );
  assert.ok(values.data.every((value, i) => low.data[i] <= value && value <= high.data[i]));
  assert.ok(validation.positions.length === report.heldOut && validation.positions.every((i) => data.data[i] > 0));
  assert.ok(heard.find((progress) => progress.values).values.data.every(Number.isFinite));
  assert.ok(heard.every(({ done }, i) => done >= (heard[i - 1]?.done ?? 0) && done <= 1));

  // A copy of the data, as another worker would get it, serves as well.
  const file = await solver.exportFilled(filled, structuredClone(data), "original");
  const rows = new TextDecoder().decode(file).split("\r\n").slice(1, -1);
  assert.deepEqual([data.ending, rows.length], ["csv", HOURS]);
  for (const [hour, row] of rows.entries()) {
    for (const [column, cell] of row.split(";").entries()) {
      if (lines[hour][column]) assert.equal(cell, lines[hour][column]);
      else assert.ok(Math.abs(cell / truth(hour)[column - 1] - 1) < 0.1, row);
    }
  }
  const bounds = await solver.read(await solver.exportFilled(filled, data, "intervals-npz"), "i.npz", {
    array: "high",
  });
  assert.deepEqual(bounds.data, high.data);
});

test("a bare tensor takes times, limits and gaps to leave", async () => {
  const { shape, data } = await read();
  const excluded = Uint8Array.from(data, (_, i) => i === 6);
  const options = { timeMode: 0, variables: 1, maxGap: 5, bounds: { "variable 1": { max: 16 } } };
  const { values, report } = await solver.fill({ shape, data, excluded }, options);
  assert.deepEqual(Object.fromEntries(report.left.map(({ reason, count }) => [reason, count])), {
    mask: 1,
    "max-gap": 6,
  });
  assert.equal(Math.max(...values.data.filter((value, i) => Number.isNaN(data[i]) && value)), 16);
});

test("several files come back as a zip file of them", async () => {
  const stack = await solver.stack([await read("north.csv"), await read("south.csv")]);
  const zip = Buffer.from(await solver.exportFilled(await solver.fill(stack), stack, "original"));
  assert.deepEqual(
    [stack.ending, zip.indexOf("PK"), zip.includes("north.csv"), zip.includes("south.csv")],
    ["zip", 0, true, true],
  );
});

test("an abort or a failing callback ends the call, and the solver goes on", async () => {
  const [data, controller, mistake] = [await read(), new AbortController(), new Error("mine")];
  await assert.rejects(solver.fill(data, { signal: controller.signal, onProgress: () => controller.abort() }), {
    name: "AbortError",
  });
  await assert.rejects(solver.fill(data, { onProgress: () => Promise.reject(mistake) }), mistake);
  assert.equal((await solver.fill(data)).report.filled, 20);
});

test("bad options and fills of other data are refused by name", async () => {
  const data = await read();
  for (const [options, code] of [
    [{ maxgap: 3 }, "bad-argument"],
    [{ min: "0" }, "bad-argument"],
    [{ bounds: { light: { least: 1 } } }, "bad-argument"],
    [{ bounds: { lihgt: { min: 1 } } }, "bad-option"],
    [{ variables: 2 }, "bad-option"],
    [{ min: 2, max: 1 }, "bad-option"],
  ]) {
    await assert.rejects(solver.fill(data, options), { code }, JSON.stringify(options));
  }
  const turned = { values: { shape: [2, HOURS], data: data.data } };
  await assert.rejects(solver.exportFilled(turned, data, "original"), { code: "shape-mismatch" });
  await assert.rejects(solver.exportFilled({ values: data }, data, "xlsx"), { code: "bad-option" });
});

test("a table's roles, and the texts that mean missing, are given as lists", async () => {
  const table = new TextEncoder().encode("day,a,b,c\n1,2.5,n.d.,7\n2,3.5,1.5,8\n3,4.5,2.5,9\n");
  const data = await solver.read(table, "t.csv", { time: "day", labels: [], values: ["a", 3], missing: ["n.d.", 4.5] });
  assert.deepEqual(
    data.table.columns.map(({ role }) => role),
    ["time", "value", "value", "carried"],
  );
  assert.deepEqual([...data.data], [2.5, Number.NaN, 3.5, 1.5, Number.NaN, 2.5]);
});
