// Finds the browsers. Run with one of the variables' names, it tells test.sh by its exit status whether that is there.
import assert from "node:assert/strict";
import { existsSync, realpathSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const NAMES = {
  CHROMIUM: [
    // It has no windows to set up, so the tests take a third less time.
    "chromium-headless-shell",
    "chromium",
    "google-chrome",
    "chromium-browser",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  ],
  FIREFOX: ["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"],
  WEBKIT_DRIVER: ["WebKitWebDriver"],
  XVFB_RUN: ["xvfb-run"],
};

/** The program that the environment variable names, or else the first of its usual names on PATH. */
export function findProgram(variable) {
  const names = process.env[variable] ? [process.env[variable]] : NAMES[variable];
  const folders = process.env.PATH.split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => resolve(folder, name))).find(existsSync);
  assert.ok(found, `Install ${names[0]}, or set ${variable} to its path.`);
  return found;
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) findProgram(process.argv[2]);
