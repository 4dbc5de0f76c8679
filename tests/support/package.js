import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "./site.js";

/** Packs the built site, and installs the tarball into a new project in the empty folder `cwd`. */
export function projectWithPackage(cwd) {
  const run = (program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  const [tarball] = Object.values(JSON.parse(run("npm", "pack", "--json", build().dir)));
  write("package.json", '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", `./${tarball.filename}`);
  return { run, write, tarball };
}
