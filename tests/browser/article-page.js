// How the article's tests read and drive the page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

/** Scrolls to a figure, and gives the ways to drive it. */
export async function visit(page, name) {
  const node = page.locator(`#figure-${name}`);
  await node.scrollIntoViewIfNeeded();
  const press = (label) => node.getByRole("button", { name: label, exact: true }).click();
  const reaches = (state) => page.waitForSelector(`#figure-${name}[data-state="${state}"]`, { timeout: 240_000 });
  return {
    node,
    press,
    reaches,
    slide: (label, position) => node.getByRole("slider", { name: label }).fill(String(position)),
    link: () => node.getByRole("link", { name: "playground" }).getAttribute("href"),
    async verdict() {
      await reaches("done");
      return node.locator(".verdict").textContent();
    },
    /** Presses one of the figure's SVG buttons, and gives the file's text. */
    async saveSvg(index = 0) {
      const save = node.getByRole("button", { name: "SVG" }).nth(index);
      const [file] = await Promise.all([page.waitForEvent("download"), save.click()]);
      return readFileSync(await file.path(), "utf8");
    },
    /** The text of each cell in the figure's own table. */
    cells: () =>
      node.locator("tbody tr").evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))),
    /** The mean difference between the pixels of two heat maps, from 0 to 255. */
    difference: (first, second) =>
      node.locator(".heatmap").evaluateAll(
        (maps, pair) => {
          const [a, b] = pair.map(
            (i) => maps[i].getContext("2d").getImageData(0, 0, maps[i].width, maps[i].height).data,
          );
          return a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;
        },
        [first, second],
      ),
  };
}

export function assertNear(got, want, share) {
  assert.ok(Math.abs(got - want) <= share * Math.abs(want), `${got} is not near ${want}`);
}

/** The plain numbers in a text. */
export function numbersIn(text) {
  return text.match(/\d+(,\d{3})*(\.\d+)?/g).map((number) => Number(number.replaceAll(",", "")));
}

/** Has the page keep its workers in `workers`, and count the calls that it sends them in `calls`. */
export function watchWorkers(page) {
  return page.addInitScript(() => {
    globalThis.calls = [];
    globalThis.workers = new Map();
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, ...rest) {
      globalThis.calls.push(message.name);
      globalThis.workers.set(message.name, this);
      return postMessage.call(this, message, ...rest);
    };
  });
}

export function countCalls(page, prefix) {
  return page.evaluate((start) => globalThis.calls.filter((name) => name.startsWith(start)).length, prefix);
}
