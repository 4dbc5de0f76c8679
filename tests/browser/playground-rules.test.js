// A user's own rules, paired trials and homework.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { assertAccessible, useBrowser } from "../support/browser.js";
import { importBuilt } from "../support/site.js";
import { countCalls, watchWorkers } from "./article-page.js";
import { addressMatches, curves, finished, follow, press, QUICK } from "./playground-page.js";

const { open } = await useBrowser();
const solver = await (await importBuilt("modewise.js")).load();
after(() => solver.close());

/** Where the JS API ends on the problem of QUICK. */
async function endOf(keys) {
  const { iterations, error } = await solver.solve({
    shape: [8, 8, 8, 8],
    rank: 2,
    operator: { m: 40, p: 500 },
    ...keys,
  });
  return [iterations, error];
}

const ends = (lanes) => lanes.map(({ iteration, error }) => [iteration, error]);

test("a rule is typed slowly: its mistake is marked, its curve follows, and the link brings it back", async (t) => {
  const page = await open(t, `#${QUICK}`, { prepare: watchWorkers });
  const given = ends(await finished(page));
  const starts = await countCalls(page, "run.start");
  await press(page, "Add your own");
  await page.waitForSelector('#rules [name="weights"]:focus');
  assert.deepEqual(ends(await finished(page)), [...given, given[0]], "it begins as the paper's rule");
  const entries = await page.evaluate(() => history.length);

  await page.keyboard.type("s^2 + men");
  await page.locator('#rules mark[data-position="6"]', { hasText: "men" }).waitFor();
  await press(page, "Share");
  assert.match(await page.textContent("dialog .notice"), /s\^2 \+ men/);
  assert.doesNotMatch(await page.getByLabel("link", { exact: true }).inputValue(), /men/);
  await press(page, "Close");
  const weights = page.getByLabel("Rule 1: weight");
  await weights.fill("");
  await weights.pressSequentially("s^2/mean", { delay: 300 });
  await addressMatches(page, /s%5E2\/mean/);
  assert.deepEqual(ends(await finished(page)), [...given, await endOf({ weights: "s^2/mean" })]);
  assert.equal(await page.locator("#rules mark").count(), 0);
  assert.equal(await weights.inputValue(), "s^2/mean");
  assert.equal(await page.evaluate(() => history.length), entries + 1);

  const typed = await countCalls(page, "run.start");
  await page.getByLabel("Rule 1: name").fill("<b>Mine</b>");
  await page.locator('[data-method="own-1"]', { hasText: "<b>Mine</b>" }).waitFor();
  assert.equal(await countCalls(page, "run.start"), typed, "what has not changed is not solved again");
  assert.ok(typed > starts);

  for (const example of ["Shorter step", "Random step", "1/s"]) await press(page, example);
  await page.waitForSelector('[data-method="own-4"]');
  const race = await finished(page);
  assert.deepEqual(ends(race)[3], await endOf({ weights: "1", stepScale: 0.9 }));
  assert.ok(await page.getByRole("button", { name: "Add your own" }).isDisabled());
  await page.reload();
  assert.deepEqual(await finished(page), race);

  await page.getByLabel("Rule 3: step").fill("1 +");
  await page.waitForSelector("#rules mark");
  await assertAccessible(page);
  await press(page, "Remove rule 2");
  await page.waitForSelector('[data-method="own-4"]', { state: "detached" });
  assert.deepEqual(ends(await finished(page)), ends(race).toSpliced(3, 1));
  assert.equal(await page.getByLabel("Rule 2: step").inputValue(), "1 +", "a mistake stays with its rule");
  await press(page, "Robot");
  await addressMatches(page, /#data=picture&own=.*Mine/);
});

test("a link's bad rules end only their own lanes, and a random start reaches every lane", async (t) => {
  const page = await open(t, `#${QUICK}&start=random&own=Typo;1/(s;1|Negative;l<3%3F1:-1;1`);
  const race = await finished(page);
  assert.deepEqual(
    race.slice(2).map(({ verdict }) => verdict),
    ["refused", "bad-rule"],
  );
  await page.waitForSelector("#rules mark");
  assert.deepEqual(ends(race)[1], await endOf({ method: "rgd", start: "random" }));
  assert.notDeepEqual(ends(race)[1], await endOf({ method: "rgd" }));
});

test("paired trials tell a real difference from none, against any lane", async (t) => {
  const page = await open(t, `#${QUICK.replace(",rgd", "")}&targetError=1e-4&own=Twin;s;1|Timid;s;0.3`);
  await finished(page);
  const outcomes = async (first) => {
    await page.waitForSelector(`.comparison[data-lane="${first}"]:first-of-type`);
    return page.locator(".comparison").evaluateAll((all) => all.map(({ dataset }) => dataset.outcome));
  };
  await press(page, "Is it luck? Run 20 trials");
  await press(page, "Close");
  await press(page, "Is it luck? Run 20 trials");
  assert.deepEqual(await outcomes("own-1"), ["same", "worse"]);
  assert.match(await page.textContent('[data-lane="own-2"]'), /95% interval/);
  await assertAccessible(page);
  await page.getByLabel("Compare each with").selectOption("Timid");
  assert.deepEqual(await outcomes("own-1"), ["better", "better"]);
});

test("homework: a teacher's question is text, the answer stays hidden, and a student's link holds their rule", async (t) => {
  const question = "Beat it by 10%.\n<img src=x> & explain #why";
  const teacher = await open(t, "#lesson=beat&speed=full");
  await finished(teacher);
  assert.ok(await teacher.getByRole("button", { name: "Answer" }).isVisible());
  await press(teacher, "Share");
  await teacher.getByText("Ask a question").click();
  await teacher.getByLabel("Your question").fill(question);
  await teacher.getByText("Hide parts of the page").click();
  for (const name of ["a lesson’s answer", "the example rules"]) await teacher.getByRole("checkbox", { name }).check();

  const page = await open(t, await teacher.getByLabel("link", { exact: true }).inputValue());
  await finished(page);
  assert.ok((await page.textContent(".asked")).endsWith(question));
  assert.equal(await page.locator("#lesson img, #answer").count(), 0);
  await page.getByLabel("Rule 1: weight").fill("1");
  await page.getByRole("button", { name: "Shorter step" }).waitFor({ state: "hidden" });
  await page.getByLabel("Rule 1: step").fill("0.9");
  await addressMatches(page, /;1;0.9/);
  const race = await finished(page);
  assert.ok(race[2].winner);
  const shown = await curves(page);
  await press(teacher, "Close");
  await follow(teacher, new URL(page.url()).hash);
  await finished(teacher);
  assert.deepEqual(await curves(teacher), shown);
});
