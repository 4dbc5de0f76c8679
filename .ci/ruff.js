// Lints the Python files that it is given, with Ruff's own WebAssembly build, so that the checks need no Python tools.
import { readFileSync } from "node:fs";
import { PositionEncoding, Workspace } from "@astral-sh/ruff-wasm-nodejs";

const select = ["E4", "E7", "E9", "F", "W", "B", "UP"];
// The paper calls the iteration l, and zip's strict= would shut out Python 3.9.
const ignore = ["E741", "B905"];
const ruff = new Workspace({ lint: { select, ignore } }, PositionEncoding.Utf16);

for (const file of process.argv.slice(2)) {
  for (const { code, message, start_location: at } of ruff.check(readFileSync(file, "utf8"))) {
    console.error(`${file}:${at.row}:${at.column}: ${code} ${message}`);
    process.exitCode = 1;
  }
}
