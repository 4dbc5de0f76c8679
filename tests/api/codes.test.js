// The manual's tables of codes, against the sources that raise them.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/site.js";

const read = (name) => readFileSync(join(root, name), "utf8");
const SOURCES = ["internal", "pkg", "wasm", "site/api"]
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
  .filter((name) => /(?<!_test)\.go$|\.js$/.test(name))
  .filter((name) => !/sweep|paired|figures/.test(name)) // which only the pages and the command reach
  .map((name) => read(name).replace(/^\s*\/\/.*/gm, ""));

const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
/** The functions whose first parameter is a code. */
const RAISERS = SOURCES.flatMap((text) => captures(text, /(\w+)(?: := func| = )?\(code(?: string|, \w+)/g));
const BEFORE_CODE = [`\\b(?:${RAISERS.join("|")})\\(\\s*`, "\\b[cC]ode(?:: +|(?:, \\w+)* :?= )", "&Fault\\{.*, "];
const RAISING = new RegExp(`(?:${BEFORE_CODE.join("|")})"([a-z][a-z0-9-]+)"`, "g");

/** The keys of the Go details that follow a code: written in place, or last assigned to the variable named there. */
function detailsAt(text, end) {
  const following = text.slice(end, end + 400).replace(/^, (array\.)?Offer\(.*?Options\{.*?\}, /s, ", ");
  const assigned = /^, details\b/.test(following)
    ? text
        .slice(0, end)
        .split(/details :?= /)
        .at(-1)
    : "";
  const literal = /^(?:, )?fault\.Details\{(.*?)\}[,)\n]/s.exec(assigned || following)?.[1] ?? "";
  // Any error of a file may have choices, and their options are no details.
  return captures(literal.split('"choices":')[0], /"(\w+)":/g);
}

const raised = new Map();
for (const text of SOURCES) {
  for (const match of text.matchAll(RAISING)) {
    raised.set(match[1], [...(raised.get(match[1]) ?? []), ...detailsAt(text, match.index + match[0].length)]);
  }
}

raised.delete("unfinished"); // a verdict

/** Each row that begins with codes, from the heading "Codes" on; the second cell has their details. */
const listed = new Map();
for (const row of captures(read("docs/api.md").split("\n## Codes\n")[1], /^\| (`.*)/gm)) {
  const [codes, details] = row.split("|").map((cell) => captures(cell, /`([\w-]+)`/g));
  for (const code of codes) listed.set(code, [...(listed.get(code) ?? []), ...details]);
}

test("the manual lists every code, and no other", () => {
  assert.deepEqual([...listed.keys()].sort(), [...raised.keys()].sort());
});

test("it lists each code's details, and none that no source names", () => {
  assert.ok(raised.get("over-budget").includes("needed") && raised.get("rank-too-large").length > 0);
  const unlisted = [...raised].flatMap(([code, details]) =>
    details.filter((detail) => !listed.get(code)?.includes(detail)).map((detail) => `${code}: ${detail}`),
  );
  assert.deepEqual([...new Set(unlisted)], []);
  const isNamed = (detail) => SOURCES.some((text) => new RegExp(`"${detail}"|[{,] ${detail}[,: ]`).test(text));
  assert.deepEqual(
    [...new Set([...listed.values()].flat())].filter((detail) => !isNamed(detail)),
    [],
  );
});
