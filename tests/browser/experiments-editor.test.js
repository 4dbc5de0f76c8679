import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { importBuilt } from "../support/site.js";
import {
  cardOf,
  finished,
  linkTo,
  press,
  quick,
  runsOf,
  saved,
  TINY,
  withCores,
  withGate,
} from "./experiments-page.js";
import { npy } from "./playground-page.js";

const { open } = await useBrowser();

async function openEditor(t, options) {
  const page = await open(t, linkTo(TINY), { ...quick(), ...options });
  const card = cardOf(page, "own");
  await finished(page);
  await press(card, "Edit");
  const editor = page.getByRole("dialog");
  const refusal = async () => {
    await press(editor, "Run this sweep");
    return editor.locator("[role=alert]:not(:empty)").textContent();
  };
  const run = async (trials) => {
    await press(editor, "Run this sweep");
    await card.locator(".status", { hasText: new RegExp(`^${trials} trials computed`) }).waitFor();
    await finished(page);
  };
  return { page, card, editor, refusal, run };
}

const linesOf = (text) =>
  String(text)
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => JSON.parse(line));

test("commas are read as people mean them, or asked about", async () => {
  const { readNumbers } = await importBuilt("experiments/numbers.js");
  const ASKS = "asks";
  for (const [list, whole, readings] of [
    [true, true, { "1,200": [1200], "12,000": [12000], "800, 1,200": [800, 1200], "12,500 14,500": [12500, 14500] }],
    [true, true, { "100,200,300": [100, 200, 300], "20,40": [20, 40], "8×8x8": [8, 8, 8], "3,100,100": [3, 100, 100] }],
    [true, true, { "50,100": ASKS, "800,1,000": ASKS, "1, 200": [1, 200], "7,": [7], abc: ["abc"], "": [] }],
    [false, true, { "12,500": [12500], "1,000,000": [1e6] }],
    [false, false, { "0,01": [0.01], "2,5": [2.5], "1e−3": [0.001] }],
    [true, false, { "0,1": ASKS, "0,1 0,2": [0.1, 0.2], "0,0.1,0.2": [0, 0.1, 0.2], "0,01": [0.01] }],
  ]) {
    for (const [text, expected] of Object.entries(readings)) {
      const { values, doubt } = readNumbers(text, { list, whole });
      assert.deepEqual(doubt ? ASKS : values, expected, text);
    }
  }
});

test("an edited sweep is checked under its fields' labels, runs, and has a link", async (t) => {
  const { page, card, editor, refusal, run } = await openEditor(t);
  const measurements = editor.getByLabel("Measurements, p");
  for (const [label, text, beginning] of [
    ["Measurements, p", "300, 99999", "Panel 1: “Measurements, p” "],
    ["Measurements, p", "50,100", "Panel 1: “Measurements, p”: Is “50,100”"],
    ["Rank", "50", "Panel 1: “Rank” "],
    ["Trials a point", "many", "“Trials a point” "],
    ["Noise", "-1", "“Noise” "],
    ["Weights", "s +", "Series 1: “Weights”"],
  ]) {
    const field = editor.getByLabel(label, { exact: true });
    const before = await field.inputValue();
    await field.fill(text);
    const message = await refusal();
    assert.ok(message.startsWith(beginning), message);
    assert.doesNotMatch(message, /panels\[|series\[|spec\.|operator\./);
    assert.equal(await field.getAttribute("aria-invalid"), "true");
    await field.fill(before);
  }
  assert.match(await card.locator(".status").textContent(), /^4 trials computed/);

  await measurements.clear();
  await measurements.pressSequentially("1,200");
  await editor.getByLabel("First seed").fill("5");
  await page.keyboard.press("Escape");
  await press(card, "Edit");
  await editor.getByLabel("TIHT", { exact: true }).check();
  await run(2);
  const runs = runsOf(await saved(page, card, "Trials"));
  assert.match(runs.join(), /^1200 5 rgd \d+,1200 5 tiht \w+,1200 5 weighted-rgd \d+,1200 6 /);
  assert.equal(String((await saved(page, card, "PNG")).subarray(1, 4)), "PNG");

  await press(card, "Link");
  const again = await open(t, await page.getByRole("dialog").getByRole("textbox").inputValue(), quick());
  await finished(again);
  assert.deepEqual(runsOf(await saved(again, cardOf(again, "own"), "Trials")), runs);
});

test("every axis takes the values that it proposes", async (t) => {
  const { editor, card, page } = await openEditor(t, quick(withCores(1), withGate(4)));
  const axis = editor.getByLabel("Along the axis");
  for (const label of ["modes in a group, q", "size of each mode", "noise"]) await axis.selectOption(label);
  assert.equal(await editor.getByLabel("First-stage rows, m").inputValue(), "40");
  const labels = await axis.locator("option").allTextContents();
  assert.ok(labels.length > 10);
  for (const label of labels) {
    await press(editor, "the classroom sweep");
    await axis.selectOption(label);
    await editor.getByLabel("Trials a point").fill("1");
    await press(editor, "Run this sweep");
    await page.waitForFunction(() => !document.querySelector("dialog .editor-foot [role=alert]:empty"));
    assert.deepEqual(await editor.locator(".editor-foot [role=alert]").allTextContents(), [], label);
    await press(card, "Edit");
  }
});

test("on a phone, number pads put another key on the axis, and a series gets its own rule", async (t) => {
  const phone = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
  const { page, card, editor, run } = await openEditor(t, phone);
  await editor.getByLabel("Along the axis").selectOption("noise");
  assert.equal(await editor.getByLabel("Noise").count(), 0);
  await editor.getByLabel("Along the axis").selectOption("rank");
  const withoutPad = await editor
    .locator("input[type=text]:not([inputmode=numeric], [inputmode=decimal])")
    .evaluateAll((inputs) => inputs.map(({ dataset }) => dataset.label));
  assert.deepEqual(withoutPad, ["Label", "Weights", "Step scale"]);

  await editor.getByLabel("Axis values").fill("1");
  await editor.getByRole("button", { name: "Type a comma" }).first().tap();
  await page.keyboard.type("2");
  await editor.getByLabel("Measurements, p").fill("500");
  await editor.getByLabel("Trials a point").fill("3");
  await press(editor, "Add a series");
  const added = editor.getByRole("group", { name: "Series 2" });
  await added.getByLabel("Weighted RGD").uncheck();
  await added.getByLabel("Label").fill("<b>short</b>");
  await added.getByLabel("Step scale").fill("0.9");
  await run(6);
  const own = linesOf(await saved(page, card, "Trials")).filter(({ label }) => label);
  assert.deepEqual(
    own.map(({ value, method, solver }) => `${value} ${method} ${solver.stepScale}`).sort(),
    [1, 1, 1, 2, 2, 2].map((rank) => `${rank} rgd 0.9`),
  );
  const keys = card.locator(".sweep-panel").first().locator("button.key");
  assert.deepEqual(await keys.allTextContents(), ["Weighted RGD", "RGD", "<b>short</b>"]);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});

test("a sweep measures a data file, and asks for it again after a reload", async (t) => {
  const { page, card, editor, run } = await openEditor(t);
  const file = { name: "smooth.npy", mimeType: "", buffer: npy() };
  await editor.locator("input[type=file]").setInputFiles(file);
  await editor.getByText("smooth.npy, 10×9×8").waitFor();
  await editor.getByLabel("Operator").selectOption("Entries (completion)");
  await editor.getByLabel("Measurements, p").fill("20, 200, 500");
  await run(6);
  const runs = runsOf(await saved(page, card, "Trials"));
  assert.match(runs.join(), /^20 1 rgd false,.*,500 2 weighted-rgd \d+$/);

  await page.reload();
  await finished(page);
  await press(card, "Run again");
  await card.locator(".notice input[type=file]").setInputFiles(file);
  await card.locator(".status", { hasText: " on " }).waitFor();
  await finished(page);
  assert.deepEqual(runsOf(await saved(page, card, "Trials")), runs);
});
