// How the playground's tests read and drive the page.
import { readFile } from "node:fs/promises";

/** A problem that every method here finishes in a few milliseconds. */
export const QUICK = "data=random&shape=8,8,8,8&rank=2&m=40&p=500&methods=weighted-rgd,rgd&speed=full";

const nextFrame = (page) => page.evaluate(() => new Promise(requestAnimationFrame));

export async function phase(page, name) {
  // The page shows a change of state on the next frame.
  await nextFrame(page);
  await page.waitForSelector(`body[data-phase="${name}"]`);
}

export function lanes(page) {
  return page.locator(".verdicts li").evaluateAll((rows) =>
    rows.map(({ dataset, textContent }) => ({
      method: dataset.method,
      verdict: dataset.verdict,
      winner: "winner" in dataset,
      iteration: Number(dataset.iteration || Number.NaN),
      error: Number(dataset.error || Number.NaN),
      text: textContent,
    })),
  );
}

export async function finished(page) {
  await phase(page, "finished");
  return lanes(page);
}

export function reaches(page, iteration) {
  return page.waitForFunction((least) => {
    const rows = [...document.querySelectorAll(".verdicts li")];
    return rows.length > 0 && rows.every(({ dataset }) => dataset.iteration && Number(dataset.iteration) >= least);
  }, iteration);
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

export async function type(page, key, text) {
  await page.locator(`#setting-${key}`).fill(text);
  await page.keyboard.press("Enter");
  await nextFrame(page);
}

export async function drop(page, name, bytes) {
  await page.evaluate(
    ([fileName, content]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(content)], fileName));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, [...bytes]],
  );
}

export async function saved(page, click) {
  const [download] = await Promise.all([page.waitForEvent("download"), click()]);
  return readFile(await download.path());
}

/** The pixels of truth, iterate and difference. */
export function pictures(page) {
  return page
    .locator(".heatmap")
    .evaluateAll((maps) => maps.map((map) => [...map.getContext("2d").getImageData(0, 0, map.width, map.height).data]));
}

/** A smooth tensor of rank 2 in every mode. */
export function entry(i, j, k) {
  return Math.cos(0.3 * i) * (1 + 0.1 * j) * Math.sin(1 + k) + Math.sin(0.7 * i) * Math.cos(j) * (0.2 * k - 0.5);
}

export function npy([rows, columns, layers] = [10, 9, 8], valueAt = entry) {
  const header = `${`{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${columns}, ${layers}), }`.padEnd(117)}\n`;
  const values = Float64Array.from({ length: rows * columns * layers }, (_, n) =>
    valueAt(Math.floor(n / (columns * layers)), Math.floor(n / layers) % columns, n % layers),
  );
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, "latin1"), Buffer.from(values.buffer)]);
}

/** Pastes a link into the open tab. */
export async function follow(page, hash) {
  await page.evaluate((text) => {
    location.hash = text;
    return new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
  }, hash);
}

/** Back is -1. Playwright's `goBack` would take the page's own late write of the address for the move, and return early. */
export function moveInHistory(page, steps) {
  return page.evaluate((delta) => {
    history.go(delta);
    return new Promise((resolve) => addEventListener("hashchange", () => resolve(), { once: true }));
  }, steps);
}

/** Waits for the address, which the page writes a moment after a change. */
export function addressMatches(page, pattern) {
  return page.waitForURL(pattern, { waitUntil: "commit" });
}

/** The rows of the race's table, as text, by the label of their curve. */
export async function curves(page) {
  await page.locator("#race").getByText("Table").click();
  await page.waitForSelector("dialog tbody tr");
  const rows = await page
    .locator("dialog tbody tr")
    .evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
  await press(page, "Close");
  const byLabel = {};
  for (const [label, ...values] of rows) byLabel[label] = [...(byLabel[label] ?? []), values.join(" ")];
  return byLabel;
}
