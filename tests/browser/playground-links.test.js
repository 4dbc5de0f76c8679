import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { KEYS as SPEC_KEYS } from "../../site/api/catalogue.js";
import { lanesOf } from "../../site/playground/lanes.js";
import { withDefaults } from "../../site/playground/presets.js";
import { formatLink, parseLink, playgroundLink } from "../../site/shared/settings/link.js";
import { specOf } from "../../site/shared/settings/spec.js";
import { KEYS, SETTINGS } from "../../site/shared/settings/table.js";

// Links are in lecture notes for good: this one must keep its meaning.
const FROZEN =
  "#lesson=noise&data=random&shape=9,8,7,6&rank=2,3,2,3&truthRank=2&core=uniform&condition=10&operator=two-stage" +
  "&ensemble=rademacher&q=2&m=40,30&p=700&noise=0.01&seed=7&methods=rgd,cg&eta=1e-9&step=0.1&maxIterations=50" +
  "&tolerance=1e-8&targetError=0.0001&speed=fast&x=time&y=residual&show=cg&plane=1,3&at=1,2,3,4" +
  "&pins=rgd(m:30,20;p:900;noise:),cg()&paused=yes&present=yes&panel=race&hide=seed,export";

function generator(seed) {
  let value = seed;
  return (below) => {
    value = (value * 48271) % 2147483647;
    return value % below;
  };
}

test("a link of the first release keeps its meaning", () => {
  const { settings, complaints } = parseLink(FROZEN);
  assert.deepEqual(complaints, []);
  assert.equal(formatLink(settings), FROZEN);
  assert.deepEqual(specOf(withDefaults(settings), "problem"), {
    shape: [9, 8, 7, 6],
    rank: [2, 3, 2, 3],
    truth: { rank: 2, core: "uniform", condition: 10 },
    operator: { kind: "two-stage", ensemble: "rademacher", q: 2, m: [40, 30], p: 700 },
    noise: 0.01,
    seed: 7,
  });
  assert.deepEqual(settings.pins, [
    { method: "rgd", differences: { m: [30, 20], p: 900, noise: undefined } },
    { method: "cg", differences: {} },
  ]);
  const solver = { eta: 1e-9, step: 0.1, maxIterations: 50, tolerance: 1e-8, targetError: 1e-4 };
  assert.deepEqual(specOf(settings, "solver"), solver);
});

test("a link with rules, a question and self-tuning keeps its meaning", () => {
  const frozen =
    "#lesson=beat&question=Why%3F&data=random&methods=rgd,self-tuning&own=A%253Bb;s%5E2;1%7CShort;1;0.9" +
    "&start=random&maxRank=4&smoothing=false&show=own-2&pins=cg(p:900;until:12)&hide=answer,examples,trials";
  const { settings, complaints } = parseLink(frozen);
  assert.deepEqual(complaints, []);
  const shared = { start: "random", maxRank: 4, smoothing: false };
  assert.deepEqual(
    lanesOf(settings).map(({ label, spec }) => [label, spec]),
    [
      ["RGD", { ...shared, method: "rgd" }],
      ["Self-tuning", { ...shared, method: "self-tuning" }],
      ["A;b", { ...shared, method: "weighted-rgd", weights: "s^2", stepScale: "1" }],
      ["Short", { ...shared, method: "weighted-rgd", weights: "1", stepScale: "0.9" }],
    ],
  );
  assert.deepEqual(
    [settings.question, settings.pins],
    ["Why?", [{ method: "cg", differences: { p: 900 }, until: 12 }]],
  );
});

test("every key of a spec has a place in a link", () => {
  const paths = KEYS.map((key) => SETTINGS[key].path);
  const elsewhere = ["truth.kind", "method", "weights", "stepScale"];
  assert.deepEqual(
    Object.keys(SPEC_KEYS).filter((path) => !paths.includes(path)),
    elsewhere,
  );
});

test("a spec becomes a link to the same spec", () => {
  const spec = { shape: [5, 5, 5], rank: [1, 2, 3], seed: 2 ** 53 - 1, operator: { kind: "vectorized", p: 90 } };
  const { settings } = parseLink(new URL(playgroundLink({ ...spec, method: "tiht" }), "http://localhost").hash);
  assert.deepEqual(specOf(withDefaults(settings), "problem"), spec);
  assert.deepEqual(settings.methods, ["tiht"]);
});

test("commas mark thousands where they can mean nothing else, and old links keep their groups", () => {
  const read = (pair) => Object.values(parseLink(`#${pair}`).settings)[0];
  assert.deepEqual(
    [
      "p=1,200",
      "m=1,000",
      "m=1,200",
      "m=250,250",
      "shape=1,200×30×30",
      "shape=3,100,100",
      "noise=0,05",
      "condition=1,000",
    ].map(read),
    [1200, [1000], [1, 200], [250, 250], [1200, 30, 30], [3, 100, 100], 0.05, 1000],
  );
});

test("own rules, their pins and a question survive a link, whatever marks they hold", () => {
  const rule = { name: "a;b|c (50%), %3B", weights: "k == 0 ? min(s, 2) : (1 + l)^-1", stepScale: "0.5 + random()" };
  const settings = {
    question: "Why & how?\n<b>#1</b>",
    methods: [],
    own: [rule, { name: "x", weights: "1", stepScale: "0.9" }],
    pins: [
      { method: "weighted-rgd", differences: { p: 9, own: [rule] }, until: 12 },
      { method: "cg", differences: {} },
    ],
  };
  assert.deepEqual(parseLink(formatLink(settings)), { settings, complaints: [] });
});

test("a spec's formulas become a lane of its own", () => {
  const link = playgroundLink({ shape: [5, 5], rank: 1, method: "rgd", stepScale: 0.9 }, { label: "Shorter" });
  const { methods, own } = parseLink(link.slice(link.indexOf("#"))).settings;
  assert.deepEqual([methods, own], [[], [{ name: "Shorter", weights: "1", stepScale: "0.9" }]]);
  assert.deepEqual(parseLink("#weights=s^2").settings.own, [{ name: "Own rule", weights: "s^2", stepScale: "1" }]);
});

test("any file name survives a link", () => {
  const settings = { data: "file", file: "a&b=c #1+1, 100% «ü» 😀.csv", array: "s.x(2)" };
  assert.deepEqual(parseLink(formatLink(settings)), { settings, complaints: [] });
});

test("what is not a value is never read as one", () => {
  const wrong = "p=1.5 p=0x10 p= p=-3 p=1,5 seed=9007199254740993 noise=1e999 noise=NaN rank=2,0 data=constructor";
  for (const pair of wrong.split(" ")) {
    const { settings, complaints } = parseLink(`#${pair}&q=3`);
    assert.deepEqual(settings, { q: 3 }, pair);
    assert.equal(complaints.length, 1, pair);
  }
});

// MODEWISE_FUZZ_ROUNDS=5000000 makes a long run of it.
test("a mangled link never throws, and what is read from it is stable", () => {
  const random = generator(1);
  const pieces = [
    ...KEYS,
    ..."&=,:;|%#+-.e^×()0189 ",
    "until:",
    "own:",
    "&own=a;s;1",
    "&weights=",
    "%25",
    "%00",
    "%ED%A0%80",
    "\ud800",
    "__proto__",
    "1e21",
    "file=",
    "",
  ];
  for (let round = 0; round < Number(process.env.MODEWISE_FUZZ_ROUNDS ?? 5000); round++) {
    let link = FROZEN;
    for (let edits = 1 + random(8); edits > 0; edits--) {
      const at = random(link.length + 1);
      link = link.slice(0, at) + pieces[random(pieces.length)].repeat(1 + random(2)) + link.slice(at + random(6));
    }
    const { settings, complaints } = parseLink(link);
    assert.ok(complaints.length <= 6, link);
    assert.deepEqual(parseLink(formatLink(settings)), { settings, complaints: [] }, link);
  }
});

test("the teaching guide's links are whole, and it lists every key", () => {
  const guide = readFileSync(new URL("../../docs/teaching.md", import.meta.url), "utf8");
  const links = guide.replaceAll("&amp;", "&").match(/#\w+=[^\s)`"]+/g);
  assert.ok(links.length >= 6);
  for (const link of links) assert.deepEqual(parseLink(link).complaints, [], link);
  assert.deepEqual(
    KEYS.filter((key) => !guide.includes(`\`${key}\``)),
    [],
  );
});
