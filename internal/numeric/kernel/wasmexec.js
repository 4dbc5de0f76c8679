#!/usr/bin/env node
// Runs a Go wasm binary with the SIMD kernels linked:
// GOOS=js GOARCH=wasm go test -tags wasmsimd -exec "$PWD/internal/numeric/kernel/wasmexec.js" ./internal/numeric/kernel
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { instantiate } from "../../../site/api/kernels.js";

Object.assign(globalThis, { fs, path });
const goRoot = execFileSync("go", ["env", "GOROOT"], { encoding: "utf8" }).trim();
await import(pathToFileURL(path.join(goRoot, "lib/wasm/wasm_exec.js")).href);

/** @param {string | URL} file */
const compile = (file) => WebAssembly.compile(fs.readFileSync(file));

const go = new /** @type {any} */ (globalThis).Go();
go.argv = process.argv.slice(2);
go.exit = process.exit;
await go.run(
  await instantiate(go, {
    main: await compile(go.argv[0]),
    table: await compile(new URL("../../../site/api/kernel-table.wasm", import.meta.url)),
    kernels: await compile(new URL("../../../site/api/kernels.wasm", import.meta.url)),
  }),
);
