import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { build, root } from "../support/site.js";

function modulesIn(target, env) {
  const format = "{{with .Module}}{{if not .Main}}{{.Path}}{{end}}{{end}}";
  const options = { cwd: root, env: { ...process.env, ...env }, encoding: "utf8" };
  return execFileSync("go", ["list", "-deps", "-tags", "wasmsimd", "-f", format, target], options).split("\n");
}

test("the notices name all that is shipped of other people's", () => {
  const notices = readFileSync(join(build().dir, "NOTICES.txt"), "utf8");
  const shipped = new Set([
    ...modulesIn("./wasm", { GOOS: "js", GOARCH: "wasm" }),
    ...modulesIn("./cmd/modewise"),
    ...readdirSync(join(root, "site/vendor")).map((name) => `vendor/${name}`),
    ...readdirSync(join(root, "site/samples")).filter((name) => name !== "README.md"),
  ]);
  assert.ok(shipped.has("github.com/hack-pad/safejs"));
  assert.deepEqual(
    [...shipped].filter((name) => !notices.includes(name)),
    [],
  );
});
