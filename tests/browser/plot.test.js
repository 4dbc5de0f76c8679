// The plotter by itself, on a page of its own.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { build, serve } from "../support/site.js";

const { open } = await useBrowser();
const assets = `/course/modewise/${build().assets}`;
const sheets = ["base", "controls", "figures"].map(
  (name) => `<link rel="stylesheet" href="${assets}/css/${name}.css">`,
);
const site = await serve({
  pages: {
    "/plot.html": `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
      <title>Plot</title>${sheets.join("")}<main class="panel"><h1>Plot</h1></main>`,
  },
});
after(() => site.close());

/** Eight curves that are tied at both ends. */
const TIED = {
  title: "Ties <b>&",
  x: { label: "p", min: 0, max: 4 },
  y: { label: "rate", min: 0, max: 1 },
  rules: [{ axis: "y", at: 0.95, label: "a rule" }],
  series: Array.from({ length: 8 }, (_, i) => ({
    label: `curve ${i} of a method with a long name`,
    tag: `end of curve ${i}`,
    colour: `--series-${i + 1}`,
    mark: "both",
    nudge: 2 * i - 7,
    x: [1, 2, 3],
    y: [0, (i + 1) / 10, 1],
  })),
};

/** Shows a model. The page keeps what was `picked`, the keys that `escaped` the plot, and the `markers` last drawn. */
async function show(t, model, options) {
  const page = await open(t, "/plot.html", { site, ...options });
  await page.evaluate(
    async ([folder, shown]) => {
      Object.assign(globalThis, { picked: [], escaped: [], markers: [] });
      const { fill, clearRect } = CanvasRenderingContext2D.prototype;
      Object.assign(CanvasRenderingContext2D.prototype, {
        clearRect(...area) {
          globalThis.markers = [];
          clearRect.apply(this, area);
        },
        fill(...path) {
          const { e, f } = this.getTransform();
          const { left, top } = this.canvas.getBoundingClientRect();
          const [x, y] = [left + e / devicePixelRatio, top + f / devicePixelRatio];
          if (path.length > 0) globalThis.markers.push({ x, y, colour: this.fillStyle, alpha: this.globalAlpha });
          fill.apply(this, path);
        },
      });
      addEventListener("keydown", ({ key }) => globalThis.escaped.push(key));
      const { Plot } = await import(`${folder}/ui/plot.js`);
      const { token } = await import(`${folder}/ui/theme.js`);
      const onPick = ({ series, index }) => globalThis.picked.push([token(series.colour), index]);
      const plot = new Plot({ pickAction: "open it", onPick });
      document.querySelector("main").append(plot.node);
      plot.update(shown);
      await document.fonts.ready;
    },
    [assets, model],
  );
  return page;
}

function markersOf(page) {
  return page.evaluate(async () => {
    for (let frames = 0; frames < 2; frames++) await new Promise(requestAnimationFrame);
    return globalThis.markers;
  });
}

test("a click on any marker picks that marker, tied or not", async (t) => {
  const page = await show(t, TIED);
  const markers = await markersOf(page);
  assert.equal(markers.length, 24);
  for (const { x, y } of markers) await page.mouse.click(Math.round(x), Math.round(y));
  const expected = markers.map(({ colour }, i) => [colour, i % 3]);
  assert.deepEqual(await page.evaluate(() => globalThis.picked), expected);
});

test("where markers overlap, a click picks the one that is seen there", async (t) => {
  const series = TIED.series.slice(0, 2).map((each, i) => ({ ...each, marker: "circle", nudge: 4.25 * i }));
  const page = await show(t, { ...TIED, series });
  const onTop = (await markersOf(page))[3];
  await page.mouse.click(onTop.x + 2.8, onTop.y);
  assert.deepEqual(await page.evaluate(() => globalThis.picked), [[onTop.colour, 0]]);
});

test("the legend singles out a curve by pointer and keyboard, and Escape stays in the plot", async (t) => {
  const page = await show(t, TIED);
  const inFront = async () => new Set((await markersOf(page)).filter((m) => m.alpha === 1).map((m) => m.colour));
  const key = page.getByRole("button", { name: "curve 5" });
  await key.hover();
  const [colour, ...others] = await inFront();
  assert.deepEqual(others, []);
  await page.mouse.move(0, 0);
  assert.equal((await inFront()).size, 8);

  await key.press("Enter");
  assert.deepEqual([...(await inFront())], [colour]);
  const [dimmed] = await markersOf(page);
  await assertAccessible(page);
  await page.mouse.click(dimmed.x, dimmed.y);
  assert.deepEqual(await page.evaluate(() => globalThis.picked), [[colour, 0]]);

  const escapes = () => page.evaluate(() => globalThis.escaped.filter((name) => name === "Escape").length);
  await page.keyboard.press("Escape");
  await page.keyboard.press("Escape");
  assert.equal((await inFront()).size, 8);
  assert.equal(await escapes(), 0);
  await page.keyboard.press("Escape");
  assert.equal(await escapes(), 1, "with nothing left to close, Escape is the page's");
});

test("on a phone the readout leaves the point and most of the plot in view, and a second tap picks", async (t) => {
  const page = await show(t, TIED, { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });
  const plot = await page.locator("canvas").boundingBox();
  const markers = (await markersOf(page)).slice(0, 3);
  for (const { x, y } of markers) {
    await page.touchscreen.tap(x, y);
    await markersOf(page);
    const box = await page.locator(".plot-readout", { hasText: "Tap again to open it" }).boundingBox();
    assert.ok(box.width * box.height < 0.4 * plot.width * plot.height);
    assert.ok(box.x >= plot.x && box.x + box.width <= plot.x + plot.width + 1);
    assert.ok(x < box.x || x > box.x + box.width || y < box.y || y > box.y + box.height);
  }
  assert.deepEqual(await page.evaluate(() => globalThis.picked), []);
  await page.touchscreen.tap(markers[2].x, markers[2].y);
  await page.waitForFunction(() => globalThis.picked.length === 1);
});

test("the SVG is loaded on demand, holds every marker, keeps text as text, and overprints no label", async (t) => {
  const odd = { label: "<script>\u0007", colour: "--ink", x: [0, 4], y: [0.5, 0.5] };
  const page = await show(t, { ...TIED, filePrefix: "mine", series: [...TIED.series, odd] });
  const loaded = () => page.evaluate(() => performance.getEntriesByType("resource").some((r) => /export/.test(r.name)));
  assert.equal(await loaded(), false);
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: "SVG" }).click()]);
  assert.equal(file.suggestedFilename(), "mine-ties-b.svg");
  const { texts, markers } = await page.evaluate(
    (source) => {
      const root = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
      document.body.append(root);
      const texts = [...root.querySelectorAll("text:not([aria-hidden])")];
      return {
        texts: texts.map((node) => ({ text: node.textContent, ...node.getBoundingClientRect().toJSON() })),
        markers: root.querySelectorAll('path[d^="M1 0A"]').length,
      };
    },
    readFileSync(await file.path(), "utf8"),
  );
  assert.equal(markers, 24 + 8);
  for (const text of [TIED.title, "<script> ", "a rule", ...TIED.series.map(({ tag }) => tag)]) {
    assert.equal(texts.filter((each) => each.text === text).length, 1, text);
  }
  for (const [i, a] of texts.entries()) {
    for (const b of texts.slice(0, i)) {
      const apart = a.right <= b.left || b.right <= a.left || a.bottom <= b.top + 1 || b.bottom <= a.top + 1;
      assert.ok(apart, `"${a.text}" covers "${b.text}"`);
    }
  }
});
