// The least versions that the README gives, and what an older browser shows.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { transform } from "esbuild";
import { useBrowser } from "../support/browser.js";
import { build, root, serveUnparsable } from "../support/site.js";

const { open } = await useBrowser();
const { dir } = build();
const PAGES = readdirSync(dir).filter((name) => name.endsWith(".html"));
const BOOT = readFileSync(join(dir, "boot.js"), "utf8");
const [VERSIONS, chrome, firefox, safari] = /Chrome or Edge (\d+), Firefox (\d+) or Safari (\d+\.\d+)/.exec(BOOT);

/** Whether esbuild finds nothing to rewrite for these browsers. */
async function suits(name, target) {
  const text = readFileSync(join(dir, name), "utf8");
  // It counts \p{…} as missing wherever the browser's Unicode is not the newest.
  const supported = { "regexp-unicode-property-escapes": true };
  const [newest, least] = await Promise.all([transform(text), transform(text, { target, supported })]);
  return newest.code === least.code;
}

test("the scripts keep to the syntax of the least versions, and the message to that of 2016", async () => {
  const scripts = readdirSync(dir, { recursive: true }).filter((name) => name.endsWith(".js"));
  assert.ok(scripts.length > 50);
  for (const name of scripts)
    assert.ok(await suits(name, [`chrome${chrome}`, `firefox${firefox}`, `safari${safari}`]), name);
  assert.ok(await suits("boot.js", "es2015"));
  assert.ok(!(await suits("service-worker.js", "es2015")));
});

test("the README gives the versions that the message does", () => {
  assert.ok(readFileSync(join(root, "README.md"), "utf8").includes(VERSIONS), VERSIONS);
});

test("a browser that cannot parse a module is told the least versions, on every page", async (t) => {
  const site = await serveUnparsable(t);
  for (const name of PAGES) {
    const page = await open(t, name, { site, allow: /Invalid regular expression|^uncaught/ });
    await page.getByRole("alert").filter({ hasText: VERSIONS }).waitFor();
  }
});

test("so is one that lacks a feature of the style sheets, and no other", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => Object.assign(CSS, { supports: (text) => !text.includes(":has") }));
  await (await open(t, "", { prepare })).getByRole("alert").filter({ hasText: VERSIONS }).waitFor();
  assert.equal(await (await open(t)).locator("#boot-message").count(), 0);
});
