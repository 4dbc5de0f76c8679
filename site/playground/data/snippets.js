// A run as a program to copy. Names come from the user, so each is quoted for its language.

/** @import { ReadOptions, Spec } from "../../modewise.js" */

/** @typedef {{ files: string[], labels?: string[], options: ReadOptions }} Source Several files are stacked. */

/**
 * @typedef {object} Run
 * @property {Spec} spec
 * @property {Source} [source]
 * @property {string} result The name of the result's .npz.
 * @property {boolean} [labelled] The result carries mode names and labels.
 */

/** A JSON string is also one of JavaScript, Go and Python. The escape keeps it harmless inside a <script>. */
const literal = (/** @type {string} */ text) => JSON.stringify(text).replaceAll("<", "\\u003c");
const literals = (/** @type {string[]} */ texts = []) => texts.map(literal).join(", ");
const shellWord = (/** @type {string} */ text) => `'${text.replaceAll("'", "'\\''")}'`;

/**
 * One key to a line, with lists and inner objects kept on it. A backquote would end Go's string.
 * @param {Spec} spec
 */
function specText(spec) {
  const set = Object.entries(spec).filter(([, value]) => value !== undefined);
  const lines = set.map(([key, value]) => `  "${key}": ${JSON.stringify(value).replaceAll("`", "\\u0060")}`);
  return `{\n${lines.join(",\n")}\n}`;
}

/**
 * @param {Source} source
 * @param {(name: string, value: string | number[]) => string} write
 */
function eachOption({ options }, write) {
  return Object.entries(options).map(([name, value]) => write(name, /** @type {string | number[]} */ (value)));
}

/** @param {Source} source */
function readInJavaScript(source) {
  const options = eachOption(source, (name, value) =>
    Array.isArray(value) ? `${name}: [${value.join(", ")}]` : `${name}: ${literal(value)}`,
  );
  const read = `await solver.read(await readFile(name), name${options.length > 0 ? `, { ${options.join(", ")} }` : ""})`;
  if (source.files.length === 1) return `const name = ${literals(source.files)};\nconst data = ${read};\n`;
  return `const slices = [];
for (const name of [${literals(source.files)}]) {
  slices.push(${read});
}
const data = await solver.stack(slices, { labels: [${literals(source.labels)}] });
`;
}

/** @param {Run} run */
function javascript({ spec, source }) {
  const imports = source ? 'import { readFile } from "node:fs/promises";\n' : "";
  return `// Save as run.mjs beside dist/, then: node run.mjs
${imports}import { load } from "./dist/modewise.js";

const solver = await load();
${source ? readInJavaScript(source) : ""}const result = await solver.solve(${specText(spec)}${source ? ", { data }" : ""});
console.log(result.status, result.iterations, result.residual, result.error);
solver.close();
`;
}

const GO_CHECK = "\tif err != nil {\n\t\tlog.Fatal(err)\n\t}\n";

/** @param {Source} source */
function readInGo(source) {
  const { missing, decimal, dates, ...others } = source.options;
  const options = Object.entries(others).map(
    ([name, value]) => `${name.charAt(0).toUpperCase()}${name.slice(1)}: ${literal(String(value))}`,
  );
  const table = [decimal && `Decimal: ${literal(decimal)}`, dates && `Dates: ${literal(dates)}`].filter(Boolean);
  if (table.length > 0) options.push(`Table: &tensorio.TableOptions{${table.join(", ")}}`);
  const read = `\tcontent, err := os.ReadFile(name)
${GO_CHECK}\tdata, err := tensorio.Read(content, name, tensorio.Options{${options.join(", ")}})
${GO_CHECK}${missing ? `\tdata.MarkMissing(${missing.join(", ")})\n` : ""}`;
  if (source.files.length === 1) return `\tconst name = ${literals(source.files)}\n${read}`;
  return `\tvar slices []*tensorio.Data
\tfor _, name := range []string{${literals(source.files)}} {
${read.replace(/^\t/gm, "\t\t")}\t\tslices = append(slices, data)
\t}
\tdata, err := tensorio.Stack(slices, []string{${literals(source.labels)}})
${GO_CHECK}`;
}

/** @param {Run} run */
function go({ spec, source }) {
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
${GO_CHECK}${source ? readInGo(source) : ""}\tresult, err := experiment.Solve(context.Background(), spec, ${source ? "data" : "nil"})
${GO_CHECK}\tfmt.Println(result.Status, result.Iterations, result.Residual)
\tif result.Error != nil {
\t\tfmt.Println("error", *result.Error)
\t}
}
`;
}

/** @param {Run} run */
function shell({ spec, source, result }) {
  /** @type {(name: string, value: string | number[]) => string} */
  const flag = (name, value) => `--${name}=${shellWord(String(value))}`;
  const reading = source ? [...source.files.map((file) => flag("data", file)), ...eachOption(source, flag)] : [];
  return `cat > modewise-spec.json <<'END'
${specText(spec)}
END
modewise solve modewise-spec.json ${[...reading, flag("out", result)].join(" ")}
`;
}

/** @param {Run} run */
function python({ result, labelled }) {
  const labels = `
modes = result.get("modes")
labels = [result.get(f"labels_{k + 1}") for k in range(core.ndim)]
`;
  return `# Save "Result for Python (.npz)" beside this script first.
import numpy as np

result = np.load(${literal(result)})
core = result["core"]
factors = [result[f"factor_{k + 1}"] for k in range(core.ndim)]${labelled ? labels : "\n"}
X = core
for factor in factors:
    X = np.tensordot(X, factor, axes=(0, 1))
print(result["status"], X.shape, np.linalg.norm(X))
`;
}

export const SNIPPETS = { JavaScript: javascript, Python: python, Go: go, Shell: shell };
