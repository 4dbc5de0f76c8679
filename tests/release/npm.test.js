import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { codeBlocks } from "../support/docs.js";
import { build, root, scratch } from "../support/site.js";

test("the npm tarball runs the manual's examples in a fresh project, with types", (t) => {
  const cwd = scratch(t);
  const run = (program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });
  const write = (name, text) => writeFileSync(join(cwd, name), text);

  const [{ filename, files }] = Object.values(JSON.parse(run("npm", "pack", "--json", build().dir)));
  const paths = files.map((file) => file.path);
  assert.ok(paths.includes("LICENSE") && paths.includes("NOTICES.txt"));
  assert.deepEqual(
    paths.filter((path) => /\.(html|css|npy)$/.test(path)),
    [],
  );
  assert.ok(codeBlocks("api.md", "sh")[0].includes(filename), `the manual names ${filename}`);
  write("package.json", '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", `./${filename}`);

  const [solving, stepping] = codeBlocks("api.md", "js");
  copyFileSync(join(root, "site/samples/kinetic.npy"), join(cwd, "kinetic.npy"));
  write("solving.js", solving);
  assert.match(run(process.execPath, "solving.js"), /^(stalled|converged) 0\.0[23]/);
  assert.ok(statSync(join(cwd, "result.npz")).size > 0);
  write("stepping.ts", stepping);
  write("mistaken.ts", stepping.replace('"rgd"', '"newton"'));
  const compile = (file) => run(join(root, "node_modules/.bin/tsc"), "--strict", "--module", "nodenext", file);
  compile("stepping.ts");
  assert.equal(run(process.execPath, "stepping.js").match(/^converged \d+$/gm).length, 2);
  assert.throws(() => compile("mistaken.ts"), { stdout: /"newton".* is not assignable/ });
});
