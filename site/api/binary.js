// The wasm modules, compiled once for all workers.
import { fail } from "./errors.js";
import { compile, inNode } from "./host.js";

const FULL = new URL("./modewise-full.wasm", import.meta.url);
/** Built with the tag lean, which keeps only what solves, so that the first page loads less. */
const LEAN = new URL("./modewise.wasm", import.meta.url);
const TABLE = new URL("./kernel-table.wasm", import.meta.url);
const KERNELS = new URL("./kernels.wasm", import.meta.url);

/** A module of one function that holds v128.const, which only an engine with SIMD accepts. */
const SIMD_PROBE = Uint8Array.from([
  ...[0, 97, 115, 109, 1, 0, 0, 0], // magic and version
  ...[1, 5, 1, 96, 0, 1, 123], // the type () → v128
  ...[3, 2, 1, 0], // a function of that type
  ...[10, 22, 1, 20, 0, 253, 12, ...new Array(16).fill(0), 11], // its body
]);

/** @type {Map<URL, Promise<WebAssembly.Module> | "failed">} */
const modules = new Map();

/** @param {URL} url */
function compileOnce(url) {
  const earlier = modules.get(url);
  if (earlier instanceof Promise) return earlier;
  const module = compile(url, earlier === "failed").catch((error) => {
    modules.set(url, "failed");
    throw new Error(`${url.pathname.split("/").pop()}: ${error.message}`);
  });
  modules.set(url, module);
  return module;
}

/** Whether the full binary costs no further download. */
export function fullIsAtHand() {
  return inNode || modules.get(FULL) instanceof Promise;
}

/**
 * @param {boolean} simd Whether the SIMD kernels are wanted.
 * @param {boolean} full Whether the full binary is needed.
 */
export async function loadModules(simd, full) {
  const [main, table, kernels] = await Promise.all([
    compileOnce(full ? FULL : LEAN),
    compileOnce(TABLE),
    simd && WebAssembly.validate(SIMD_PROBE) ? compileOnce(KERNELS) : null,
  ]);
  return { main, table, kernels };
}

/** @param {Error} error */
export function loadingError(error) {
  if (typeof WebAssembly === "undefined") {
    return fail(
      "no-webassembly",
      "The solver needs WebAssembly, which is turned off here. Turn it on, or use another browser.",
    );
  }
  const cure = inNode
    ? "Keep the folder dist whole, or run ./build.sh to write it again."
    : "Check the connection and reload the page. If you host it, upload the whole of the folder dist.";
  return fail("not-loaded", `The solver could not be loaded (${error.cause ?? error.message}). ${cure}`, {
    cause: error,
  });
}
