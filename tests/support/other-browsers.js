// Firefox and WebKit behind one small interface. Playwright drives only its own builds of them.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import puppeteer from "puppeteer-core";
import { findProgram } from "./programs.js";
import { serve } from "./site.js";
import { until } from "./wait.js";

const SIZE = { width: 1366, height: 768 };

/** Puppeteer drives any Firefox, over WebDriver BiDi. */
async function launchFirefox() {
  const executablePath = findProgram("FIREFOX");
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath,
    defaultViewport: SIZE,
    timeout: 120_000,
  });
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  return {
    goto: (url) => page.goto(url),
    evaluate: (script, ...args) => page.evaluate(script, ...args),
    click: (selector) => page.click(selector),
    type: (text) => page.keyboard.type(text),
    upload: async (selector, path) => (await page.$(selector)).uploadFile(path),
    screenshot: (path) => page.screenshot({ path }),
    close: () => browser.close(),
  };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** WebKitGTK's MiniBrowser, over plain WebDriver, on a virtual screen. */
async function launchWebKit() {
  const port = await freePort();
  const driver = [findProgram("WEBKIT_DRIVER"), `--port=${port}`];
  const screen = ["--auto-servernum", "--server-args=-screen 0 1600x1000x24"];
  const group = spawn(findProgram("XVFB_RUN"), [...screen, ...driver], {
    env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: "1" },
    detached: true, // so that one signal ends the screen, the driver and the browser
    stdio: "ignore",
  });
  const end = () => group.exitCode === null && process.kill(-group.pid);
  process.once("exit", end);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

  let session = "";
  async function send(method, path, body) {
    const request = { method, body: JSON.stringify(body), signal: AbortSignal.timeout(90_000) };
    const { value } = await (await fetch(`http://127.0.0.1:${port}${session}${path}`, request)).json();
    if (value?.error && "stacktrace" in value) throw new Error(`WebKit, ${path}: ${value.error}: ${value.message}`);
    return value;
  }
  async function element(selector) {
    return `/element/${Object.values(await send("POST", "/element", { using: "css selector", value: selector }))}`;
  }
  const press = (key) => ["keyDown", "keyUp"].map((type) => ({ type, value: key === "\n" ? "\uE007" : key }));

  await until(() => send("GET", "/status").catch(() => false), "WebKit's driver answers");
  const alwaysMatch = { timeouts: { script: 60_000 } };
  session = `/session/${(await send("POST", "/session", { capabilities: { alwaysMatch } })).sessionId}`;
  return {
    goto: (url) => send("POST", "/url", { url }),
    evaluate: (script, ...args) => send("POST", "/execute/sync", { script: `return (${script})(...arguments)`, args }),
    click: async (selector) => send("POST", `${await element(selector)}/click`, {}),
    type: (text) =>
      send("POST", "/actions", { actions: [{ type: "key", id: "keys", actions: [...text].flatMap(press) }] }),
    upload: async (selector, path) => send("POST", `${await element(selector)}/value`, { text: path }),
    screenshot: async (path) => writeFileSync(path, await send("GET", "/screenshot"), "base64"),
    async close() {
      await send("DELETE", "").catch(() => {});
      process.off("exit", end);
      end();
    },
  };
}

const LAUNCHERS = { Firefox: launchFirefox, WebKit: launchWebKit };
export const OTHER_BROWSERS = Object.keys(LAUNCHERS);

/** Runs in each page before its own scripts. Plain WebDriver reports no errors, so the page keeps them. */
function recordFaults() {
  const record = (fault) => sessionStorage.setItem("faults", `${sessionStorage.getItem("faults") ?? ""}${fault}\n`);
  addEventListener("error", (event) => record(event.message));
  addEventListener("unhandledrejection", (event) => record(event.reason));
  addEventListener("securitypolicyviolation", (event) => record(`${event.violatedDirective}: ${event.blockedURI}`));
  console.error = record;
}

/**
 * Serves the site to a new "Firefox" or "WebKit" for test `t`, which fails on any error in a page.
 *
 * The page has `goto(path)`, `evaluate(function, ...args)`, `until(function, ...args)`, which gives the function's
 * first true value, `click(selector)`, `press(buttonText)`, `type(text)`, `upload(selector, file)` and
 * `screenshot(file)`. A screenshot of a busy page can stall WebKit.
 */
export async function openIn(t, name) {
  const site = await serve();
  const boot = `(${recordFaults})();\n${readFileSync(join(site.dir, "boot.js"))}`;
  site.intercept = (path, response) =>
    path === "boot.js" && response.writeHead(200, { "Content-Type": "text/javascript" }).end(boot);
  t.after(site.close);
  const browser = await LAUNCHERS[name]();
  t.after(async () => {
    const faults = await browser.evaluate(() => sessionStorage.getItem("faults")).finally(browser.close);
    assert.equal(faults, null);
  });

  const page = {
    ...browser,
    site,
    goto: (path) => browser.goto(new URL(path, site.url).href),
    until: (script, ...args) => until(() => browser.evaluate(script, ...args), `${script} ${args}`),
    async press(text) {
      await page.until((wanted) => {
        document.querySelector("[data-to-press]")?.removeAttribute("data-to-press");
        const shown = [...document.querySelectorAll("button:enabled")].filter((button) => button.offsetParent);
        return shown.find((button) => button.textContent.trim().startsWith(wanted))?.toggleAttribute("data-to-press");
      }, text);
      await browser.click("[data-to-press]");
    },
  };
  return page;
}
