// Workbooks go to a binary of their own.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { solverFor } from "../support/api.js";

const BOOK = readFileSync(new URL("../../pkg/tensorio/testdata/forms/sheets.xlsx", import.meta.url));
const RAMP = Array.from({ length: 24 }, (_, i) => i / 4 - 1);

test("each sheet of a workbook can be chosen, and chosen again", async (t) => {
  const solver = await solverFor(t);
  const { code, choices } = await solver.read(BOOK, "sheets.xlsx").catch((error) => error);
  assert.deepEqual([code, choices.length], ["choose-sheet", 2]);
  for (const { options } of choices) {
    const { shape, data, arrays } = await solver.read(BOOK, "sheets.xlsx", options);
    assert.deepEqual([shape, [...data]], [[2, 3, 4], RAMP]);
    assert.deepEqual(
      arrays.map((sheet) => sheet.options),
      choices.map((choice) => choice.options),
    );
  }
});

test("a workbook comes back as a workbook, with its gaps filled", async (t) => {
  const solver = await solverFor(t);
  const data = await solver.read(BOOK, "sheets.xlsx", { sheet: "long", missing: [RAMP[5]] });
  const values = { shape: data.shape, data: Float64Array.from(RAMP).with(5, 9.25) };
  const again = await solver.read(await solver.exportFilled({ values }, data, "original"), "filled.xlsx", {
    sheet: "long",
  });
  assert.deepEqual([data.ending, data.missing, again.data, again.labels], ["xlsx", 1, values.data, data.labels]);
  assert.deepEqual(
    again.arrays.map(({ name }) => name),
    ["long", "merged", "Modewise report"],
  );
});
