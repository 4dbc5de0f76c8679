// A run as a program to copy. Names come from the user, so each is quoted for its language.

/** @typedef {{ file: string, array?: string, unlisted?: string }} Source */
/** @typedef {(spec: import("../modewise.js").Spec, source?: Source) => string} Writer */

/** A JSON string is also one of JavaScript and of Go. The escape keeps it harmless inside a <script>. */
const literal = (/** @type {string} */ text) => JSON.stringify(text).replaceAll("<", "\\u003c");
const shellWord = (/** @type {string} */ text) => `'${text.replaceAll("'", "'\\''")}'`;

/**
 * One key to a line, with lists and inner objects kept on it.
 * @param {import("../modewise.js").Spec} spec
 */
function specText(spec) {
  const lines = Object.entries(spec).map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  return `{\n${lines.join(",\n")}\n}`;
}

/**
 * The options of the reader that are set.
 * @param {Source} source
 * @param {(name: string, value: string) => string} write
 */
function readOptions({ array, unlisted }, write) {
  return Object.entries({ array, unlisted }).flatMap(([name, value]) => (value ? [write(name, value)] : []));
}

/** @type {Writer} */
function javascript(spec, source) {
  const options = source ? readOptions(source, (name, value) => `${name}: ${literal(value)}`) : [];
  const reading = source
    ? `const name = ${literal(source.file)};
const data = await solver.read(await readFile(name), name${options.length > 0 ? `, { ${options.join(", ")} }` : ""});
`
    : "";
  return `// Save as run.mjs beside dist/, then: node run.mjs
${source ? 'import { readFile } from "node:fs/promises";\n' : ""}import { load } from "./dist/modewise.js";

const solver = await load();
${reading}const result = await solver.solve(${specText(spec)}${source ? ", { data }" : ""});
console.log(result.status, result.iterations, result.error ?? result.residual);
solver.close();
`;
}

/** @type {Writer} */
function go(spec, source) {
  const check = "\tif err != nil {\n\t\tlog.Fatal(err)\n\t}\n";
  const field = (/** @type {string} */ name) => name.charAt(0).toUpperCase() + name.slice(1);
  const options = source ? readOptions(source, (name, value) => `${field(name)}: ${literal(value)}`) : [];
  const reading = source
    ? `\tconst name = ${literal(source.file)}
\tcontent, err := os.ReadFile(name)
${check}\tdata, err := tensorio.Read(content, name, tensorio.Options{${options.join(", ")}})
${check}`
    : "";
  return `package main

import (
\t"context"
\t"fmt"
\t"log"
${source ? '\t"os"\n' : ""}
\t"github.com/modewise/modewise/pkg/experiment"
${source ? '\t"github.com/modewise/modewise/pkg/tensorio"\n' : ""})

const run = \`${specText(spec)}\`

func main() {
\tspec, err := experiment.ParseSpec([]byte(run))
${check}${reading}\tresult, err := experiment.Solve(context.Background(), spec, ${source ? "data" : "nil"})
${check}\treached := result.Residual
\tif result.Error != nil {
\t\treached = *result.Error
\t}
\tfmt.Println(result.Status, result.Iterations, reached)
}
`;
}

/** @type {Writer} */
function shell(spec, source) {
  const flag = (/** @type {string} */ name, /** @type {string} */ value) => ` --${name}=${shellWord(value)}`;
  const reading = source ? flag("data", source.file) + readOptions(source, flag).join("") : "";
  return `cat > modewise-spec.json <<'END'
${specText(spec)}
END
modewise solve modewise-spec.json${reading} --out modewise-result.npz
`;
}

export const SNIPPETS = { JavaScript: javascript, Go: go, Shell: shell };
