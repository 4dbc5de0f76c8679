import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { countCalls, visit, watchWorkers } from "./article-page.js";

const { open } = await useBrowser();

/** Brings every figure to where it has something to show, and returns their links to the playground. */
async function readThrough(page) {
  const links = [];
  for (const id of await page.locator("figure").evaluateAll((figures) => figures.map(({ id }) => id))) {
    const figure = await visit(page, id.replace("figure-", ""));
    const shown = '.verdict:not(:empty), .line-numbers math, canvas[aria-label*=": from"]';
    await figure.node.locator(shown).first().waitFor();
    if (id !== "figure-cone") links.push(await figure.link());
  }
  return links;
}

/** The fonts that Chromium really drew the formulas with. */
async function fontsOfFormulas(page) {
  const session = await page.context().newCDPSession(page);
  await session.send("DOM.enable");
  await session.send("CSS.enable");
  const { root } = await session.send("DOM.getDocument");
  const { nodeIds } = await session.send("DOM.querySelectorAll", {
    nodeId: root.nodeId,
    selector: "mi, mn, mo, mtext",
  });
  const uses = await Promise.all(nodeIds.map((nodeId) => session.send("CSS.getPlatformFontsForNode", { nodeId })));
  return new Set(uses.flatMap(({ fonts }) => fonts.map((font) => `${font.familyName}, ours: ${font.isCustomFont}`)));
}

for (const [look, options] of Object.entries({
  "on a desktop": {},
  "on a phone, in the dark": { viewport: { width: 390, height: 844 }, colorScheme: "dark", hasTouch: true },
})) {
  test(`the whole article is typeset, fits and is accessible ${look}`, async (t) => {
    const page = await open(t, "article.html", options);
    const links = await readThrough(page);
    assert.equal(links.filter((link) => link.startsWith("index.html#data=")).length, 13);
    await page.locator('main a[href="experiments.html#claims"]').scrollIntoViewIfNeeded();
    assert.equal(await page.locator(".tex:not(:has(math)), merror, .notice:visible").count(), 0);
    assert.deepEqual(await fontsOfFormulas(page), new Set(["STIX Two Math, ours: true"]));
    const overflowing = await page.locator("math, figure, canvas").evaluateAll((nodes) =>
      nodes
        .map((node) => [node.getBoundingClientRect(), node.textContent])
        .filter(([box]) => box.left < 0 || box.right > document.documentElement.clientWidth)
        .map(([, text]) => text),
    );
    assert.deepEqual(overflowing, []);
    const lost = await page
      .locator(".contents a")
      .evaluateAll((all) => all.filter((a) => !document.querySelector(a.hash)));
    assert.deepEqual(lost, []);
    assert.equal(await page.locator(".plot", { hasNotText: "SVG" }).count(), 0);
    await assertAccessible(page);
  });
}

test("the citation is copied, and says nothing that the page's credit does not", async (t) => {
  const page = await open(t, "article.html#cite", { permissions: ["clipboard-read", "clipboard-write"] });
  await page.getByRole("button", { name: "Copy the citation" }).click();
  await page.getByText("Copied.").waitFor();
  const entry = await page.evaluate(() => navigator.clipboard.readText());
  const fields = [...entry.matchAll(/(\w+) = \{(.*)\}/g)].map(([, key, text]) => [key, text.replace(/[{}]/g, "")]);
  assert.deepEqual(Object.fromEntries(fields), {
    author: "Zhou, Yushi and Zhang, Feng",
    title: await page.locator(".credit cite").innerText(),
  });
});

test("a figure computes only while it is in view and not paused", async (t) => {
  const page = await open(t, "article.html", { prepare: watchWorkers });
  const steps = () => countCalls(page, "run.step");
  async function assertStill() {
    // A step that was on its way may yet be sent.
    await page.waitForTimeout(100);
    const before = await steps();
    await page.waitForTimeout(600);
    assert.equal(await steps(), before);
  }
  async function assertMoves() {
    await page.waitForFunction((n) => globalThis.calls.filter((name) => name === "run.step").length > n, await steps());
  }

  const opening = await visit(page, "opening");
  await opening.slide("measurements", 800);
  await assertMoves();
  await opening.press("Pause");
  await opening.reaches("paused");
  await assertStill();
  await page.keyboard.press("Enter");
  await assertMoves();
  assert.equal(await countCalls(page, "figure."), await countCalls(page, "figure.measurements"));
  assert.equal(await countCalls(page, "read"), 0);

  await (await visit(page, "promise")).verdict();
  await assertStill();
  await visit(page, "opening");
  await assertMoves();
});

test("the algorithm's lines light up by themselves, unless motion is reduced", async (t) => {
  const moving = await visit(await open(t, "article.html#figure-iteration"), "iteration");
  await moving.node.locator("li[aria-current]", { hasText: "Blocks" }).waitFor();
  const still = await visit(await open(t, "article.html#figure-iteration", { reducedMotion: "reduce" }), "iteration");
  await still.reaches("paused");
  await still.press("Play");
  await still.reaches("running");
});

test("a figure whose data did not load says so, and can try again", async (t) => {
  const prepare = (page) => page.route("**/kinetic.npy", (route) => route.fulfill({ status: 404 }), { times: 1 });
  const figure = await visit(await open(t, "article.html#figure-real-data", { prepare, allow: /404/ }), "real-data");
  assert.match(await figure.node.getByRole("alert").textContent(), /kinetic\.npy did not load/);
  await figure.press("Try again");
  await figure.node.locator('canvas[aria-label*="Auto: from"]').waitFor();
  assert.equal(await figure.node.getByRole("alert").count(), 0);
});

test("a new worker takes over from one that died", async (t) => {
  const page = await open(t, "article.html#figure-storage", { prepare: watchWorkers });
  const figure = await visit(page, "storage");
  await figure.verdict();
  await page.evaluate(() => {
    globalThis.dead = globalThis.workers.get("figure.storage");
    globalThis.dead.dispatchEvent(new ErrorEvent("error", { message: "out of memory" }));
  });
  await figure.slide("size of a mode", 100);
  assert.match(await figure.verdict(), /4\.8\sTB/);
  assert.ok(await page.evaluate(() => globalThis.workers.get("figure.storage") !== globalThis.dead));
});

test("without its binary the page says what to do, and can still be read", async (t) => {
  const prepare = (page) => page.route("**/modewise-full.wasm", (route) => route.fulfill({ status: 404 }));
  const page = await open(t, "article.html", { prepare, allow: /404/ });
  await page.locator("#failure", { hasText: "did not load" }).waitFor();
  assert.ok((await page.locator(".equation math").count()) > 5);
});
