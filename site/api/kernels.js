/**
 * Instantiates the Go binary and links the SIMD kernels into its memory.
 * Call `go.run` on the instance afterwards.
 *
 * @param {{ importObject: WebAssembly.Imports, env: Record<string, string> }} go from wasm_exec.js
 * @param {object} modules
 * @param {WebAssembly.Module} modules.main the Go binary, built with the tag wasmsimd
 * @param {WebAssembly.Module} modules.table kernel-table.wasm, which needs no SIMD
 * @param {WebAssembly.Module | null} modules.kernels kernels.wasm, or null to keep to the portable kernels
 * @returns {Promise<WebAssembly.Instance>}
 */
export async function instantiate(go, { main, table, kernels }) {
  const stubs = (await WebAssembly.instantiate(table)).exports;
  const instance = await WebAssembly.instantiate(main, { ...go.importObject, kernels: stubs });
  if (kernels) {
    await WebAssembly.instantiate(kernels, { go: { memory: instance.exports.mem }, stubs });
    go.env.MODEWISE_SIMD = "1";
  }
  return instance;
}
