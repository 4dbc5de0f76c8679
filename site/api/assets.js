// The addresses of the binaries and the workers' scripts.
import { builtIn, HERE, inNode } from "./platform.js";

/** This folder within the package. The build fills it in. */
export const FOLDER = "%FOLDER%/api/";

// Vite and webpack find the files, and rewrite their addresses, only if they are spelt out in just these ways.
const BINARIES = {
  /** Built with the tag lean, which keeps only what solves, so that the first page loads less. */
  "modewise.wasm": () => new URL("./modewise.wasm", import.meta.url),
  "modewise-full.wasm": () => new URL("./modewise-full.wasm", import.meta.url),
  /** The full one with excelize, which is most of it. */
  "modewise-workbooks.wasm": () => new URL("./modewise-workbooks.wasm", import.meta.url),
  // Vite would make a data: address of so small a file, which a content security policy refuses.
  "kernel-table.wasm": () => new URL("./kernel-table.wasm?no-inline", import.meta.url),
  "kernels.wasm": () => new URL("./kernels.wasm", import.meta.url),
};
const WORKERS = {
  "worker.js": () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
  "grids/classic.js": () => new Worker(new URL("./grids/classic.js", import.meta.url), { type: "module" }),
  "hdf5/worker.js": () => new Worker(new URL("./hdf5/worker.js", import.meta.url), { type: "module" }),
};

/** @typedef {keyof typeof BINARIES} BinaryName */
/** @typedef {keyof typeof WORKERS} WorkerName */
/** @typedef {string | undefined} Assets The address of a copy of this folder, where the caller named one. */

/**
 * @param {string | URL} copy Where the package is served; in Node.js, also its path.
 * @returns {Promise<string>} The address of this folder in it.
 */
export async function folderWithin(copy) {
  const folder = String(copy).replace(/[^/]$/, "$&/");
  if (inNode && !folder.startsWith("file:")) return (await builtIn("url")).pathToFileURL(folder + FOLDER).href;
  return new URL(folder + FOLDER, Reflect.get(globalThis, "document")?.baseURI ?? globalThis.location?.href).href;
}

/** @type {(name: BinaryName, assets: Assets) => URL} */
export const binaryAddress = (name, assets) => (assets ? new URL(name, assets) : BINARIES[name]());

/** @type {(name: WorkerName, assets: Assets) => URL} */
export const scriptAddress = (name, assets) => new URL(name, assets ?? HERE);

/** @type {Map<string, string>} */
const stubs = new Map();

/**
 * @param {WorkerName} name
 * @param {Assets} assets
 */
export function browserWorker(name, assets) {
  const fromAnotherOrigin = HERE?.startsWith("http") && new URL(HERE).origin !== location.origin;
  if (!assets && !fromAnotherOrigin) return WORKERS[name]();
  const { origin, href } = scriptAddress(name, assets);
  if (origin === location.origin) return new Worker(href, { type: "module" });
  // A worker's script must be of the page's origin, though what that imports need not be.
  const text = `import ${JSON.stringify(href)};`;
  const stub = stubs.get(href) ?? URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
  stubs.set(href, stub);
  return new Worker(stub, { type: "module" });
}
