// All that differs between a browser and Node.js.

/**
 * @typedef {object} Thread
 * @property {(message: unknown, transfer?: ArrayBuffer[]) => void} post
 * @property {(needed: boolean) => void} keepProcessAlive
 * @property {(lock: string) => void} watch Reports a death once the worker no longer holds this lock.
 * @property {() => void} terminate
 */

export const inNode =
  import.meta.url.startsWith("file:") && Boolean(Reflect.get(globalThis, "process")?.versions?.node);

/** A computed name keeps bundlers and the type checker from looking for the module. */
const builtIn = (/** @type {string} */ name) => import(/* webpackIgnore: true */ /* @vite-ignore */ `node:${name}`);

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
 * @param {(message: any) => void} onMessage
 * @param {(reason: string) => void} onDeath
 * @returns {Promise<Thread>}
 */
export async function spawn(onMessage, onDeath) {
  const script = new URL("./worker.js", import.meta.url);
  if (inNode) {
    // The parent's flags, such as --input-type, need not suit a worker.
    const worker = new (await builtIn("worker_threads")).Worker(script, { execArgv: [] });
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
  const worker = new Worker(script.origin === location.origin ? script : localStub(script), { type: "module" });
  worker.onmessage = (event) => onMessage(event.data);
  worker.onmessageerror = () => onDeath("a reply from its worker was lost");
  worker.onerror = (event) => {
    event.preventDefault();
    onDeath(event.message || `${script} did not load`);
  };
  return {
    post: (message, transfer = []) => worker.postMessage(message, transfer),
    keepProcessAlive() {},
    watch: (lock) => navigator.locks.request(lock, () => onDeath("its worker was ended")).catch(() => {}),
    terminate: () => worker.terminate(),
  };
}

/** @type {string | undefined} */
let stub;

/**
 * A worker's script must be of the page's origin, though what that imports need not be.
 * @param {URL} script
 */
function localStub(script) {
  stub ??= URL.createObjectURL(new Blob([`import ${JSON.stringify(script)};`], { type: "text/javascript" }));
  return stub;
}

/**
 * The worker's end of the channel.
 * @returns {Promise<MessagePort>}
 */
export async function parentPort() {
  return inNode ? (await builtIn("worker_threads")).parentPort : /** @type {any} */ (self);
}

/**
 * A browser sends no event when it ends a worker, but it does release the worker's locks.
 * @returns {Promise<string | null>} The name of a lock held for life, or null where there are no locks.
 */
export function holdLock() {
  if (inNode || !navigator.locks) return Promise.resolve(null);
  const name = `modewise ${crypto.randomUUID()}`;
  return new Promise((resolve) => {
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(() => resolve(null));
  });
}

/** 2 GiB, or a quarter of a small device's memory. */
export function defaultBudget() {
  const GiB = 2 ** 30;
  /** @type {{ deviceMemory?: number, userAgent?: string }} */
  const device = globalThis.navigator ?? {};
  // Only Chromium tells the memory; elsewhere a phone is taken to have 2 GiB.
  const gibibytes = device.deviceMemory ?? (/Mobi|Android/.test(device.userAgent ?? "") ? 2 : 8);
  return Math.min(2, gibibytes / 4) * GiB;
}
