import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The program that the environment variable names, or else the first of `names` on PATH. */
export function findProgram(variable, names) {
  const onPath = names.flatMap((name) => process.env.PATH.split(delimiter).map((dir) => join(dir, name)));
  const found = process.env[variable] ?? onPath.find(existsSync);
  assert.ok(found, `Install ${names[0]}, or set ${variable} to its path.`);
  return found;
}
