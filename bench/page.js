// Measures the playground in Chromium, served by "go run .": its download, the time to its first
// plotted point, and its longest main-thread task while the 40⁴ preset runs at full speed.
//
//   node bench/page.js

import { PRESETS } from "../site/playground/presets.js";
import { formatLink } from "../site/shared/settings/link.js";
import { finished, QUICK } from "../tests/browser/playground-page.js";
import { launchChromium } from "../tests/support/browser.js";
import { gzippedSizes, serveAsUsersDo } from "../tests/support/site.js";

const VISITS = 7;
const RACES = 5;
const OPTIONS = { viewport: { width: 1366, height: 768 } };

/** Runs in the page. The plotter sets the only mark. */
function firstPoint() {
  return new Promise((resolve) => {
    new PerformanceObserver((marks) => resolve(marks.getEntries()[0].startTime)).observe({
      type: "mark",
      buffered: true,
    });
  });
}

/** A new context has no cached file and no compiled code. */
async function firstVisit(browser, site) {
  const context = await browser.newContext(OPTIONS);
  const urls = new Set();
  context.on("request", (request) => request.serviceWorker() || urls.add(request.url()));
  const page = await context.newPage();
  await page.goto(site.url);
  const milliseconds = await page.evaluate(firstPoint);
  await context.close();
  return { milliseconds, urls };
}

async function mainThreadTasks(browser, site) {
  const page = await browser.newPage(OPTIONS);
  page.setDefaultTimeout(120_000);
  await page.goto(`${site.url}#${QUICK}`);
  await finished(page);
  await browser.startTracing(page, { categories: ["devtools.timeline", "disabled-by-default-devtools.timeline"] });
  for (let seed = 1; seed <= RACES; seed++) {
    await page.evaluate(
      (hash) => Object.assign(location, { hash }) && null,
      formatLink({ ...PRESETS[0].settings, seed }),
    );
    await page.waitForSelector('body:not([data-phase="finished"])');
    await finished(page);
  }
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const main = traceEvents.find(({ name }) => name === "FireAnimationFrame");
  return traceEvents.filter(
    ({ name, pid, tid, dur }) => name === "RunTask" && pid === main.pid && tid === main.tid && dur,
  );
}

const site = await serveAsUsersDo();
const browser = await launchChromium();
try {
  const visits = [];
  for (let visit = 0; visit < VISITS; visit++) visits.push(await firstVisit(browser, site));
  const sizes = [...gzippedSizes(site, visits[0].urls).values()];
  const times = visits.map(({ milliseconds }) => Math.round(milliseconds)).sort((a, b) => a - b);
  const tasks = await mainThreadTasks(browser, site);
  const longest = (key) => (Math.max(...tasks.map((task) => task[key] ?? 0)) / 1000).toFixed(0);
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(3)} MB`;
  console.log(`Chromium ${browser.version()}

| measure | result | bound |
| --- | --- | --- |
| download, gzipped | ${megabytes(sizes.reduce((a, b) => a + b))} in ${sizes.length} files; the binary is ${megabytes(Math.max(...sizes))} | 1.6 MB |
| first plotted point | ${times[VISITS >> 1]} ms, the median of ${VISITS} first visits (${times[0]} to ${times.at(-1)}) | 1 s |
| longest main-thread task | ${longest("dur")} ms (${longest("tdur")} ms of processor time), of ${tasks.length} in ${RACES} races at 40⁴ | 50 ms |`);
} finally {
  await browser.close();
  site.close();
}
