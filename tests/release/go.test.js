// Installs from a git repository made of this work tree, as a user would from a host.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { root, scratch } from "../support/site.js";

const MODULE = "github.com/modewise/modewise";
const SPEC = '{"shape": [8, 8, 8, 8], "rank": 2}';
const PROGRAM = `package main

import (
	"context"
	"fmt"

	"${MODULE}/pkg/experiment"
)

func main() {
	spec, err := experiment.ParseSpec([]byte(\`${SPEC}\`))
	if err != nil {
		panic(err)
	}
	result, err := experiment.Solve(context.Background(), spec, nil)
	if err != nil {
		panic(err)
	}
	fmt.Print(result.Status, " ", result.Iterations)
}
`;

const runner =
  (cwd, env) =>
  (program, ...args) =>
    execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

test("go install and go get work through a git URL", (t) => {
  const dir = scratch(t);
  const [repository, project] = [join(dir, "repository"), join(dir, "project")];
  const inCheckout = runner(root, process.env);
  for (const file of inCheckout("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  }
  const [cache, proxy] = inCheckout("go", "env", "GOMODCACHE", "GOPROXY").split("\n");
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_"))),
    GIT_CONFIG_GLOBAL: join(dir, "gitconfig"),
    GIT_ALLOW_PROTOCOL: "file",
    GOPRIVATE: MODULE,
    GOBIN: join(dir, "bin"),
    // A cache of its own, since this v1.0.0 differs from the last run's. The usual cache supplies the dependencies.
    GOMODCACHE: join(dir, "modules"),
    GOPROXY: `${pathToFileURL(join(cache, "cache/download"))},${proxy}`,
    GOSUMDB: "off",
    GOFLAGS: "-modcacherw -trimpath",
  };
  writeFileSync(
    env.GIT_CONFIG_GLOBAL,
    `[user]\nname = test\nemail = test@example.org\n[url "${pathToFileURL(repository)}"]\ninsteadOf = https://${MODULE}\n`,
  );
  for (const command of ["init", "add .", "commit -m Release", "tag v1.0.0"])
    runner(repository, env)("git", ...command.split(" "));

  mkdirSync(project);
  const run = runner(project, env);
  writeFileSync(join(project, "spec.json"), SPEC);
  run("go", "install", `${MODULE}/cmd/modewise@v1.0.0`);
  const result = JSON.parse(run(join(env.GOBIN, "modewise"), "solve", "spec.json"));
  assert.ok(result.error < 1e-8, `error ${result.error}`);

  writeFileSync(join(project, "main.go"), PROGRAM);
  run("go", "mod", "init", "example.org/project");
  run("go", "get", `${MODULE}/pkg/experiment@v1.0.0`);
  assert.equal(run("go", "run", "."), `converged ${result.iterations}`);
});
