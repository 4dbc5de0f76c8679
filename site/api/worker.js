// Runs the Go program, and answers engine.js one call at a time.
import "./wasm_exec.js";
import { callGo } from "./bridge.js";
import { instantiate } from "./kernels.js";
import { holdLock, parentPort } from "./platform.js";

const PROGRESS_MILLISECONDS = 50;

/** What wasm_exec.js and wasm/convert.go define. */
const scope = /** @type {any} */ (globalThis);

/** The start of what Go printed. It prints only as it dies, and gives the cause first. */
let lastWords = "";
scope.fs.writeSync = (/** @type {number} */ _descriptor, /** @type {Uint8Array} */ bytes) => {
  if (lastWords.length < 2000) lastWords += new TextDecoder().decode(bytes);
  return bytes.length;
};

/** @type {WebAssembly.Memory} */
let memory;
let budget = 0;

/** @param {Parameters<typeof instantiate>[1]} modules */
async function start(modules) {
  const go = new scope.Go();
  go.exit = () => {};
  const [instance, lock] = await Promise.all([instantiate(go, modules), holdLock()]);
  memory = /** @type {WebAssembly.Memory} */ (instance.exports.mem);
  go.run(instance);
  return { reply: { value: { lock, ...callGo(scope.modewiseCall, "bounds", {}).reply.value } }, transfer: [] };
}

/** @param {{ name: string, request: unknown, memoryBudget: number }} message */
function answer({ name, request, memoryBudget }) {
  if (memoryBudget !== budget) callGo(scope.modewiseCall, "budget", memoryBudget);
  budget = memoryBudget;
  return callGo(scope.modewiseCall, name, request);
}

/**
 * Passes on each stage's first report and its end, and a few a second in between.
 * @param {MessagePort} port
 */
function forwardProgress(port) {
  let last = { stage: "", done: 0, at: 0 };
  scope.modewiseProgress = (
    /** @type {string} */ stage,
    /** @type {number} */ done,
    /** @type {Uint8Array | undefined} */ guess,
  ) => {
    if (guess)
      return port.postMessage({ progress: { stage, done, guess: new Float64Array(guess.buffer) } }, [guess.buffer]);
    const at = performance.now();
    const goesOn = stage === last.stage && done >= last.done && done < 1;
    if (goesOn && at - last.at < PROGRESS_MILLISECONDS) return;
    last = { stage, done, at };
    port.postMessage({ progress: { stage, done } });
  };
}

// No top-level await: a browser drops the messages that come before there is a listener.
parentPort().then((port) => {
  forwardProgress(port);
  port.onmessage = async ({ data }) => {
    try {
      const { reply, transfer } = data.name === "start" ? await start(data.request) : answer(data);
      port.postMessage({ ...reply, memoryBytes: memory.buffer.byteLength }, transfer);
    } catch (error) {
      port.postMessage({ fatal: /^(?:fatal error|panic): (.*)/m.exec(lastWords)?.[1] ?? String(error) });
    }
  };
  port.onmessageerror = () => port.postMessage({ fatal: "a message to its worker was lost" });
});
