// test.sh on a machine that has Go and Node.js, and no browser.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root, scratch } from "../support/site.js";

const PACKAGES = "chromium-headless-shell firefox-esr webkit2gtk-driver xvfb xauth";
const skip = process.platform !== "linux";

/** `stubs` are further programs, as lines of shell. */
function runOnBareMachine(t, stubs = {}) {
  const bin = scratch(t);
  for (const name of ["bash", "cat", "dirname", "env", "git", "go", "npm", "uname"])
    symlinkSync(execFileSync("bash", ["-c", `command -v ${name}`], { encoding: "utf8" }).trim(), join(bin, name));
  symlinkSync(process.execPath, join(bin, "node"));
  for (const [name, line] of Object.entries(stubs))
    writeFileSync(join(bin, name), `#!/bin/sh\n${line}\n`, { mode: 0o755 });
  return { bin, ...spawnSync(join(root, "test.sh"), ["node"], { env: { PATH: bin }, encoding: "utf8" }) };
}

test("it says what to install before it runs anything", { skip }, (t) => {
  for (const stubs of [{}, { "apt-get": "exit 0", id: "echo 1000", sudo: "exit 1" }]) {
    const { status, stdout, stderr } = runOnBareMachine(t, stubs);
    assert.deepEqual([status, stdout], [2, ""]);
    assert.ok(stderr.includes(`apt-get install ${PACKAGES}\n`), stderr);
  }
});

test("as root it asks apt for them, and stops if that brought none", { skip }, (t) => {
  const { bin, status } = runOnBareMachine(t, { "apt-get": 'echo "$@" >> "$0.log"', id: "echo 0" });
  assert.match(readFileSync(join(bin, "apt-get.log"), "utf8"), new RegExp(`update\n.*install .*${PACKAGES}\n$`));
  assert.equal(status, 2);
});
