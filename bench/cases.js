// The cases of docs/performance.md.
import { availableParallelism } from "node:os";

const CHROMIUM = { name: "Chromium", kind: "chromium" };
const NODE = { name: "Node.js", kind: "node" };
const NO_SIMD = { name: "Chromium, no SIMD", kind: "chromium", simd: false };
const ONE_CORE = { name: "native, 1 core", kind: "native", cores: 1 };
const ALL_CORES = { name: `native, ${availableParallelism()} cores`, kind: "native", cores: availableParallelism() };
const WASM = [CHROMIUM, NODE];

const fourthOrder = (n, rank, operator, more) => ({
  shape: [n, n, n, n],
  rank,
  operator: { ensemble: "sors", ...operator },
  ...more,
});

/** Plain NumPy forms the ambient tensor several times over, which rules out 100⁴. */
export const ITERATIONS = [
  {
    name: "SORS 40⁴, r 6, m 250, p 8000",
    spec: fourthOrder(40, 6, { m: 250, p: 8000 }, { maxIterations: 100 }),
    peers: ["plain", "factored"],
    engines: [...WASM, NO_SIMD, ONE_CORE],
  },
  {
    name: "the same with m 251, a prime",
    spec: fourthOrder(40, 6, { m: 251, p: 8000 }, { maxIterations: 100 }),
    peers: ["factored"],
    engines: WASM,
  },
  {
    name: "SORS 100⁴, r 4, m 300, p 14000",
    spec: fourthOrder(100, 4, { m: 300, p: 14000 }, { maxIterations: 60 }),
    peers: ["factored"],
    engines: WASM,
  },
  {
    name: "SORS 120 × 100 × 150, r 16, m (1200, 150), p 40000",
    spec: { shape: [120, 100, 150], rank: 16, operator: { q: 2, m: [1200, 150], p: 40000 }, maxIterations: 40 },
    peers: [],
    engines: [...WASM, ONE_CORE],
  },
  {
    name: "Gaussian 20⁴, r 6, m 200, p 4000",
    spec: fourthOrder(20, 6, { ensemble: "gaussian", m: 200, p: 4000 }, { maxIterations: 20 }),
    peers: ["plain", "factored"],
    engines: [...WASM, ONE_CORE, ALL_CORES],
  },
  {
    name: "vectorized SORS 40⁴, r 6, p 8000",
    spec: fourthOrder(40, 6, { kind: "vectorized", p: 8000 }, { maxIterations: 20 }),
    peers: ["plain"],
    engines: [...WASM, ONE_CORE, ALL_CORES],
  },
];

const AUTO = { method: "auto", targetError: 1e-4 };
const START = { maxIterations: 0 };
const entriesOfCube = (n) => ({
  name: `${n}³, r 5, \`entries\`, the paper's start`,
  spec: { shape: [n, n, n], rank: 5, operator: { kind: "entries" }, ...START },
  engines: [ONE_CORE],
});

export const SOLVES = [
  {
    name: "200⁴, r 3, m 600, p 30000, `auto`",
    spec: fourthOrder(200, 3, { m: 600, p: 30000 }, AUTO),
    engines: [...WASM, ONE_CORE, ALL_CORES],
  },
  { name: "the same, the paper's start", spec: fourthOrder(200, 3, { m: 600, p: 30000 }, START), engines: [NODE] },
  { name: "300⁴, r 3, m 1000, p 60000, `auto`", spec: fourthOrder(300, 3, { m: 1000, p: 60000 }, AUTO), engines: WASM },
  { name: "10000 × 3 × 3, r 2, `auto`", spec: { shape: [10000, 3, 3], rank: 2, ...AUTO }, engines: WASM },
  { name: "2 × 2 × 100000, r 2, `auto`", spec: { shape: [2, 2, 100000], rank: 2, ...AUTO }, engines: WASM },
  ...[256, 257, 1000].map(entriesOfCube),
];

export const MEMORY = [
  ["two-stage SORS, 100⁴", fourthOrder(100, 4, { m: 300, p: 14000 })],
  ["two-stage SORS, 200⁴", fourthOrder(200, 3, { m: 600, p: 30000 })],
  ["two-stage SORS, q 1, 40⁴", fourthOrder(40, 6, { q: 1, m: 29, p: 8000 })],
  ["two-stage SORS, 400 × 400 × 40", { shape: [400, 400, 40], rank: 12, operator: { q: 2, m: [4000, 40], p: 40000 } }],
  ["two-stage SORS, 2 × 2 × 100000", { shape: [2, 2, 100000], rank: 2 }],
  ["two-stage Gaussian, 20⁴", fourthOrder(20, 6, { ensemble: "gaussian", m: 150, p: 3000 })],
  ["two-stage Rademacher, 20⁴", fourthOrder(20, 6, { ensemble: "rademacher", m: 200, p: 4000 })],
  ["one-stage Gaussian, 40⁴", fourthOrder(40, 6, { kind: "one-stage", ensemble: "gaussian", m: 600 })],
  ["vectorized SORS, 36⁴", fourthOrder(36, 4, { kind: "vectorized", p: 8000 })],
  ["vectorized Gaussian, 14⁴", fourthOrder(14, 3, { kind: "vectorized", ensemble: "gaussian", p: 1500 })],
  ["vectorized Rademacher, 20⁴", fourthOrder(20, 3, { kind: "vectorized", ensemble: "rademacher", p: 1500 })],
  ["entries, 50⁴", fourthOrder(50, 3, { kind: "entries", p: 300000 })],
];
