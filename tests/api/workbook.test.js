// The workbook library reads in a goroutine of its own, which must end within one call from JavaScript.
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
