// Compiles binaries and starts workers, in a browser and in Node.js.
import { browserWorker, scriptAddress } from "./assets.js";
import { builtIn, inNode } from "./platform.js";

/**
 * @typedef {object} Thread
 * @property {(message: unknown, transfer?: ArrayBuffer[]) => void} post
 * @property {(needed: boolean) => void} keepProcessAlive
 * @property {(lock: string) => void} watch Reports a death once the worker no longer holds this lock.
 * @property {() => void} terminate
 */

/**
 * @param {URL} url
 * @param {boolean} afresh Whether to go past the HTTP cache, whose copy may be what failed before.
 * @returns {Promise<WebAssembly.Module>}
 */
export async function compile(url, afresh) {
  if (inNode) return WebAssembly.compile(await (await builtIn("fs/promises")).readFile(url));
  const response = await fetch(url, afresh ? { cache: "reload" } : {});
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  if (response.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * @param {import("./assets.js").WorkerName} name
 * @param {import("./assets.js").Assets} assets
 * @param {(message: any) => void} onMessage
 * @param {(reason: string) => void} onDeath
 * @returns {Promise<Thread>}
 */
export async function spawn(name, assets, onMessage, onDeath) {
  if (inNode) {
    // The parent's flags, such as --input-type, need not suit a worker.
    const worker = new (await builtIn("worker_threads")).Worker(scriptAddress(name, assets), { execArgv: [] });
    worker.on("message", onMessage);
    worker.on("error", (/** @type {Error} */ error) => onDeath(error.message));
    worker.on("exit", () => onDeath("its worker was ended"));
    return {
      post: (message, transfer) => worker.postMessage(message, transfer),
      keepProcessAlive: (needed) => (needed ? worker.ref() : worker.unref()),
      watch() {},
      terminate: () => worker.terminate(),
    };
  }
  const worker = browserWorker(name, assets);
  worker.onmessage = (event) => onMessage(event.data);
  worker.onmessageerror = () => onDeath("a reply from its worker was lost");
  worker.onerror = (event) => {
    event.preventDefault();
    onDeath(event.message || `${name} did not load`);
  };
  return {
    post: (message, transfer = []) => worker.postMessage(message, transfer),
    keepProcessAlive() {},
    watch: (lock) => navigator.locks.request(lock, () => onDeath("its worker was ended")).catch(() => {}),
    terminate: () => worker.terminate(),
  };
}
