// Chromium, and pages that fail their test on a console error or a request to another origin.
import assert from "node:assert/strict";
import { after } from "node:test";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { findProgram } from "./programs.js";
import { serve } from "./site.js";

export function launchChromium(args = []) {
  return chromium.launch({
    executablePath: findProgram("CHROMIUM"),
    args: ["--disable-gpu", "--disable-quic", ...args],
  });
}

/** Collects what should never happen in a context: errors, and requests that leave `origin`. */
function watch(context, origin) {
  const faults = [];
  context.on("console", (message) => {
    if (message.type() === "error") faults.push(`console: ${message.text()} ${message.location().url}`);
  });
  context.on("weberror", (event) => faults.push(`uncaught: ${event.error().stack}`));
  context.on("request", (request) => {
    const url = new URL(request.url());
    if (url.protocol.startsWith("http") && url.origin !== origin) faults.push(`another origin: ${url}`);
  });
  return faults;
}

/**
 * Call it once at the top of a test file. It builds, serves and launches, and cleans up after the last test.
 *
 * `open(t, path, options)` gives test `t` a page in a new context. Options are Playwright's for a context, and:
 * `allow`, a RegExp for the errors that the test expects; `prepare(page)`, run before the page loads;
 * `site`, another server from `serve`. Service workers are blocked unless `serviceWorkers` is "allow".
 */
export async function useBrowser() {
  const shared = await serve();
  // Each page compiles the binary anew, and most are closed before optimised code would repay its cost.
  const browser = await launchChromium(["--js-flags=--wasm-tiering-budget=200000000"]);
  after(async () => {
    await browser.close();
    shared.close();
  });

  async function open(t, path = "", { allow, prepare, site = shared, ...options } = {}) {
    const context = await browser.newContext({
      viewport: { width: 1366, height: 768 },
      serviceWorkers: "block",
      ...options,
    });
    context.setDefaultTimeout(180_000); // it only ends a test that hangs, however busy the machine is
    const faults = watch(context, new URL(site.url).origin);
    t.after(async () => {
      const unexpected = faults.filter((fault) => !allow?.test(fault));
      await context.close();
      assert.deepEqual(unexpected, []);
    });
    const page = await context.newPage();
    await prepare?.(page);
    await page.goto(new URL(path, site.url).href);
    return page;
  }

  return { open, site: shared, browser };
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  // Describing every node that passes would take most of the time.
  const violations = await page.evaluate(
    async () => (await globalThis.axe.run({ resultTypes: ["violations"] })).violations,
  );
  assert.deepEqual(
    violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`)),
    [],
  );
}
