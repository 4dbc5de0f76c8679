// The wasm modules, compiled once for all workers.
import { binaryAddress, FOLDER } from "./assets.js";
import { fail } from "./errors.js";
import { compile } from "./host.js";
import { HERE, inNode } from "./platform.js";

/** @import { Assets, BinaryName } from "./assets.js" */

/** A module of one function that holds v128.const, which only an engine with SIMD accepts. */
const SIMD_PROBE = Uint8Array.from([
  ...[0, 97, 115, 109, 1, 0, 0, 0], // magic and version
  ...[1, 5, 1, 96, 0, 1, 123], // the type () → v128
  ...[3, 2, 1, 0], // a function of that type
  ...[10, 22, 1, 20, 0, 253, 12, ...new Array(16).fill(0), 11], // its body
]);

/** @type {Map<string, Promise<WebAssembly.Module> | "failed">} */
const modules = new Map();

/** @type {(name: BinaryName, assets: Assets) => string} */
const keyOf = (name, assets) => `${assets ?? ""}${name}`;

/** @type {(name: BinaryName, assets: Assets) => Promise<WebAssembly.Module>} */
function compileOnce(name, assets) {
  const earlier = modules.get(keyOf(name, assets));
  if (earlier instanceof Promise) return earlier;
  const module = compile(binaryAddress(name, assets), earlier === "failed").catch((error) => {
    modules.set(keyOf(name, assets), "failed");
    throw new Error(`${name}: ${error.message}`);
  });
  modules.set(keyOf(name, assets), module);
  return module;
}

/**
 * Whether the full binary costs no further download.
 * @param {Assets} assets
 */
export function fullIsAtHand(assets) {
  return inNode || modules.get(keyOf("modewise-full.wasm", assets)) instanceof Promise;
}

/**
 * @param {object} wanted
 * @param {boolean} wanted.simd Whether the SIMD kernels are wanted.
 * @param {boolean} wanted.full Whether the full binary is needed.
 * @param {boolean} [wanted.workbooks] Whether the one that also opens workbooks is.
 * @param {Assets} wanted.assets
 */
export async function loadModules({ simd, full, workbooks, assets }) {
  const [main, table, kernels] = await Promise.all([
    compileOnce(workbooks ? "modewise-workbooks.wasm" : full ? "modewise-full.wasm" : "modewise.wasm", assets),
    compileOnce("kernel-table.wasm", assets),
    simd && WebAssembly.validate(SIMD_PROBE) ? compileOnce("kernels.wasm", assets) : null,
  ]);
  return { main, table, kernels };
}

/** @param {Error} error */
export function loadingError(error, what = "solver") {
  if (typeof WebAssembly === "undefined") {
    return fail(
      "no-webassembly",
      "The solver needs WebAssembly, which is turned off here. Turn it on, or use another browser.",
    );
  }
  const cure = inNode
    ? "Keep the folder dist whole, or run ./build.sh to write it again."
    : "Check the connection and reload the page. If you host it, upload the whole of the folder dist.";
  const bundled =
    HERE?.startsWith(inNode ? "file" : "http") && HERE.includes(FOLDER)
      ? ""
      : " In a bundle, tell load({ assets }) where a copy of the package is.";
  return fail("not-loaded", `The ${what} could not be loaded (${error.cause ?? error.message}). ${cure}${bundled}`, {
    cause: error,
  });
}
