// Prints the megabytes that Chromium sketches of a chosen file in a second of processor time, over all its processes.
//
//   node bench/sketch.js FILE SIZE
import { statSync } from "node:fs";
import { launchChromium } from "../tests/support/browser.js";
import { serve } from "../tests/support/site.js";

const [path, size] = process.argv.slice(2);
const site = await serve({ pages: { "/blank.html": '<!doctype html><title>Benchmark</title><input type="file">' } });
const browser = await launchChromium();
try {
  const page = await browser.newPage();
  await page.goto(new URL("/blank.html", site.url).href);
  await page.setInputFiles("input", path);
  const session = await browser.newBrowserCDPSession();
  const seconds = async () => {
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  };
  const solver = await page.evaluateHandle(async (url) => (await import(url)).load(), `${site.url}modewise.js`);
  const before = await seconds();
  await solver.evaluate(async (it, size) => {
    await it.sketch(document.querySelector("input").files[0], { size });
  }, size);
  console.log(Math.round(statSync(path).size / 1e6 / ((await seconds()) - before)));
} finally {
  await browser.close();
  site.close();
}
