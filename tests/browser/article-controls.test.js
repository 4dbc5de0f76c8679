// No setting of a slider leaves a picture of the article blank.
import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { visit } from "./article-page.js";

const { open } = await useBrowser();

/** The labels of a figure's visible pictures that have no pixel in colour. Axes, text and a zero have none. */
function blankPictures({ node }) {
  return node.locator("canvas[role=img]:visible").evaluateAll(async (canvases) => {
    for (let frames = 0; frames < 2; frames++) await new Promise(requestAnimationFrame);
    const hasColour = (canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const spread = (i) => Math.max(data[i], data[i + 1], data[i + 2]) - Math.min(data[i], data[i + 1], data[i + 2]);
      return data.some((_, i) => i % 4 === 0 && data[i + 3] > 128 && spread(i) > 30);
    };
    return canvases.filter((canvas) => !hasColour(canvas)).map((canvas) => canvas.ariaLabel);
  });
}

test("every figure shows something at both ends of each slider", async (t) => {
  // Auto's curve has the colour of text, and would pass for none.
  const prepare = (page) =>
    page.route("**/base.css", async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: (await response.text()).replace(/--auto:\s*#\w+/, "--auto: #c00") });
    });
  const page = await open(t, "article.html", { reducedMotion: "reduce", prepare });
  await page.locator("#figure-self-tuning input").first().waitFor();
  const names = await page.locator("figure").evaluateAll((all) => all.map(({ id }) => id.replace("figure-", "")));
  // Figure 5 has a test of its own, and Figure 11 has no slider.
  for (const name of names.filter((each) => !["iteration", "scales"].includes(each))) {
    await t.test(name, async () => {
      const figure = await visit(page, name);
      const sliders = await figure.node.getByRole("slider").all();
      assert.ok(sliders.length > 0);
      for (const slider of sliders) {
        const start = await slider.inputValue();
        for (const end of ["Home", "End"]) {
          await slider.press(end);
          const where = `${await slider.getAttribute("aria-label")} at ${await slider.inputValue()}`;
          assert.match(await figure.verdict(), /^(?!.*(NaN|undefined)).+/s, where);
          assert.deepEqual(await blankPictures(figure), [], where);
          assert.equal(await figure.node.getByRole("alert").count(), 0, where);
        }
        if (sliders.length > 1) await slider.fill(start);
      }
    });
  }
});

test("every line of Figure 5 shows something at the first iteration and the last", async (t) => {
  const figure = await visit(await open(t, "article.html#figure-iteration", { reducedMotion: "reduce" }), "iteration");
  const numbers = figure.node.locator(".line-numbers").first();
  for (const end of ["Home", "End"]) {
    const before = end === "End" ? await numbers.textContent() : "";
    await figure.node.getByRole("slider").press(end);
    await figure.node
      .page()
      .waitForFunction(([node, text]) => node.textContent !== text, [await numbers.elementHandle(), before]);
    for (const line of await figure.node.locator(".algorithm button").all()) {
      await line.click();
      await figure.node.locator("li[aria-current]", { hasText: await line.textContent() }).waitFor();
      const [name, blank] = [await line.textContent(), await blankPictures(figure)];
      // The blocks share one scale, on which a small one is rightly faint.
      const allowed = ["Blocks", "Weights"].includes(name)
        ? (await figure.node.locator(".scene:visible canvas").count()) - 2
        : 0;
      assert.ok(blank.length <= allowed, `${name} at ${end}: ${blank}`);
    }
  }
});
