import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { cardOf, finished, linkTo, loaded, quick, recording, saved, TINY } from "./experiments-page.js";
import { finished as raceFinished } from "./playground-page.js";

const { open } = await useBrowser();

/** Notes the markers that each canvas last drew, and the links that the page would open. */
const watchMarkers = (page) =>
  page.addInitScript(() => {
    const outlines = new WeakMap();
    globalThis.Path2D = class extends Path2D {
      constructor(outline) {
        super(outline);
        outlines.set(this, outline);
      }
    };
    const { fill, clearRect } = CanvasRenderingContext2D.prototype;
    Object.assign(CanvasRenderingContext2D.prototype, {
      clearRect(...args) {
        this.canvas.markers = [];
        clearRect.apply(this, args);
      },
      fill(...args) {
        const { e: x, f: y } = this.getTransform();
        const outline = args[0] instanceof Path2D && outlines.get(args[0]);
        if (outline) this.canvas.markers?.push({ x, y, outline, colour: this.fillStyle, alpha: this.globalAlpha });
        fill.apply(this, args);
      },
    });
    globalThis.links = [];
    globalThis.open = (link) => globalThis.links.push(link);
  });

async function markersOf(panel) {
  await panel.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  return panel.locator("canvas").evaluate((canvas) => canvas.markers);
}

/** Each key of a panel's legend: its name, and its look as a canvas would give it. */
function keysOf(panel) {
  return panel.locator("button.key").evaluateAll((keys) => {
    const context = document.createElement("canvas").getContext("2d");
    return keys.map((key) => {
      const [line, marker] = key.querySelectorAll("path");
      context.fillStyle = getComputedStyle(line).color;
      const [dash, outline] = [line.getAttribute("stroke-dasharray"), marker.getAttribute("d")];
      return { name: key.ariaLabel ?? key.textContent, colour: context.fillStyle, dash, outline };
    });
  });
}

const looksLike = (marker) => (key) => key.colour === marker.colour && key.outline === marker.outline;

/** Clicks every marker in one task, since hundreds of trips to the browser would take a minute. */
function clickAll(panel, markers) {
  return panel.locator("canvas").evaluate((canvas, places) => {
    const { left, top } = canvas.getBoundingClientRect();
    return places.map(({ x, y }) => {
      for (const type of ["pointerdown", "click"]) {
        canvas.dispatchEvent(new PointerEvent(type, { clientX: left + x, clientY: top + y, pointerType: "mouse" }));
      }
      return globalThis.links.pop();
    });
  }, markers);
}

const settingsIn = (link) => Object.fromEntries(new URLSearchParams(link.split("#")[1]));

/** The name that the legend gives to what a link runs. */
function nameIn({ operator, kind = operator, m, methods, show = methods }) {
  const name = { "weighted-rgd": "Weighted RGD", rgd: "RGD" }[show];
  return kind === "vectorized" ? `Vectorized ${name.replace("W", "w")}` : `${name}, m ${m}`;
}

test("every marker of Figures 1 and 3 opens a trial of its own curve, which ended as most there did", async (t) => {
  const page = await open(t, "experiments.html", { prepare: watchMarkers });
  await loaded(page);
  const files = ["gaussian", "sors-equal", "sors-unequal", "sors-unequal-40", "sors-unequal-70"];
  const lines = files.flatMap((name) => recording(`${name}.jsonl`).trim().split("\n"));
  const sizes = (list) => String(new Set(list).size === 1 ? list[0] : list);
  const points = new Map();
  for (const run of lines.map((line) => JSON.parse(line)).filter(({ method }) => method)) {
    const point = `${run.shape} ${sizes(run.rank)} ${nameIn({ ...run, methods: run.method })} ${run.p}`;
    points.set(point, [...(points.get(point) ?? []), run]);
  }

  const opened = [];
  const panels = await page.locator(":is(#gaussian, #sors) [data-view=rate] .sweep-panel").all();
  for (const panel of panels) {
    const [markers, keys] = [await markersOf(panel), await keysOf(panel)];
    for (const [i, link] of (await clickAll(panel, markers)).entries()) {
      const settings = settingsIn(link);
      assert.equal(nameIn(settings), keys.find(looksLike(markers[i])).name);
      const point = `${settings.shape} ${settings.rank} ${nameIn(settings)} ${settings.p}`;
      const runs = points.get(point);
      const { recovered } = runs.find(({ seed }) => seed === Number(settings.seed));
      assert.ok(2 * runs.filter((run) => run.recovered === recovered).length >= runs.length, link);
      opened.push(point);
    }
  }
  assert.deepEqual(opened.sort(), [...points.keys()].sort());

  await t.test("a key singles out one curve of the eight", async () => {
    const [panel] = panels;
    const key = (await keysOf(panel)).find(({ name }) => name === "RGD, m 48");
    await panel.getByRole("button", { name: key.name, exact: true }).click();
    const inFront = (await markersOf(panel)).filter(({ alpha }) => alpha === 1);
    assert.equal(inFront.length, 7);
    assert.ok(inFront.every((marker) => looksLike(marker)(key)));
  });
});

test("the playground shows the method of the point that was picked, and agrees on how it ended", async (t) => {
  const series = [...TINY.series, { label: "Mine", methods: ["rgd"], spec: { stepScale: 0.9, maxIterations: 200 } }];
  const sweep = { ...TINY, version: 2, trials: 1, spec: { targetError: 1e-4, maxIterations: 300 }, series };
  const page = await open(t, linkTo(sweep), quick(watchMarkers));
  await finished(page);
  const lines = String(await saved(page, cardOf(page, "own"), "Trials")).trim();
  const runs = lines.split("\n").map((line) => JSON.parse(line));
  const panel = cardOf(page, "own").locator(".sweep-panel").first();
  const [markers, keys] = [await markersOf(panel), await keysOf(panel)];
  assert.equal(markers.length, 6);
  const playground = await page.context().newPage();
  const outcomes = [];
  for (const marker of markers) {
    await panel.locator("canvas").scrollIntoViewIfNeeded();
    const box = await panel.locator("canvas").boundingBox();
    await page.mouse.click(box.x + marker.x, box.y + marker.y);
    const link = await page.evaluate(() => globalThis.links.pop());
    const { name } = keys.find(looksLike(marker));
    const nameOf = ({ label, method }) => label ?? { "weighted-rgd": "Weighted RGD", rgd: "RGD" }[method];
    const run = runs.find((each) => nameOf(each) === name && each.p === Number(settingsIn(link).p));
    await playground.goto(new URL(`${link}&speed=full`, page.url()).href);
    const lanes = await raceFinished(playground);
    const onShow = playground.locator("[data-part=show] option:checked");
    assert.equal(lanes.length > 1 ? await onShow.textContent() : name, name);
    const { verdict, iteration } = lanes.find(({ text }) => text.startsWith(name));
    assert.equal(verdict === "recovered", run.recovered, link);
    if (run.recovered) assert.equal(iteration, run.iterations);
    outcomes.push(run.recovered);
  }
  assert.deepEqual(new Set(outcomes), new Set([true, false]));

  await panel.locator("canvas").press("Home");
  await panel.locator("canvas").press("Enter");
  assert.equal(settingsIn(await page.evaluate(() => globalThis.links.pop())).p, "80");
});

test("no two curves of a panel share a name or a look", async (t) => {
  const sweep = {
    version: 2,
    trials: 1,
    spec: { maxIterations: 1 },
    panels: [{ shape: [8, 8, 8, 8], rank: 1, m: [20, 30, 40, 50, 64], p: 100 }],
    series: [
      { methods: ["cg", "rgd"] },
      ...["vectorized", "entries", "one-stage"].map((kind) => ({ kind, methods: ["cg"] })),
      { label: "RGD", methods: ["rgd", "cg"], m: 20, spec: { start: "random" } },
      { methods: ["rgd"], m: 20, spec: { stepScale: 0.5 } },
    ],
  };
  const page = await open(t, linkTo(sweep), quick());
  await finished(page);
  const keys = await keysOf(cardOf(page, "own").locator("[data-view=iterations] .sweep-panel"));
  assert.equal(keys.length, 16);
  assert.equal(new Set(keys.map(({ name }) => name)).size, 16);
  assert.equal(new Set(keys.map(({ colour, dash, outline }) => [colour, dash, outline].join())).size, 16);
});
