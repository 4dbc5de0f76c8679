// Generated files with gaps, each with a check of the filled file against the truth that was hidden.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { crc32, deflateSync } from "node:zlib";
import { importBuilt } from "../support/site.js";

const range = (length) => Array.from({ length }, (_, i) => i);
const rootMeanSquare = (errors) => Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length);

function generator(seed) {
  let state = seed;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return { uniform, normal: () => 2 * (uniform() + uniform() + uniform() - 1.5) };
}

/**
 * A cell is text, or { text, variable, hidden }. `check` wants every other cell back as it was, and each variable's
 * RMSE within its limit, and gives the RMSEs.
 */
function tableCase(name, rows, limits) {
  const shown = (cell) => (cell.hidden ? "" : (cell.text ?? cell));
  const content = rows.map((row) => `${row.map(shown).join(",")}\n`).join("");
  function check(file) {
    const filled = file.toString().trimEnd().split("\n");
    assert.equal(filled.length, rows.length);
    const errors = Object.fromEntries(Object.keys(limits).map((variable) => [variable, []]));
    for (const [line, row] of rows.entries()) {
      for (const [column, got] of filled[line].split(",").entries()) {
        const cell = row[column];
        if (cell.hidden) errors[cell.variable].push(Number.parseFloat(got) - cell.text);
        else assert.equal(got, shown(cell));
      }
    }
    const found = Object.fromEntries(Object.entries(errors).map(([variable, own]) => [variable, rootMeanSquare(own)]));
    for (const [variable, most] of Object.entries(limits))
      assert.ok(found[variable] < most, `${variable}: ${found[variable]}`);
    return found;
  }
  return { name, content, check, gaps: rows.flat().filter((cell) => cell.hidden).length };
}

/** A lab's long list. The limits are 0.6 of each analyte's spread, which is what its mean would be off by. */
function bloodPanel() {
  const { uniform, normal } = generator(7);
  const analytes = [
    ["Sodium", 140, 2.5, 1],
    ["Platelets", 260_000, 45_000, 0],
    ["Potassium", 4.3, 0.35, 2],
    ["WBC", 7000, 1300, 0],
    ["Creatinine", 0.95, 0.15, 3],
  ];
  const rows = range(24).flatMap((subject) => {
    const [levels, trend] = [analytes.map(normal), normal()];
    return [0, 1, 3, 7, 14, 28].flatMap((day, visit) =>
      analytes.map(([variable, mean, spread, decimals], k) => {
        const value = mean + spread * (0.9 * levels[k] + 0.2 * trend * (visit - 2.5) + 0.15 * normal());
        return [
          `P${subject + 10}`,
          String(day),
          variable,
          { text: value.toFixed(decimals), variable, hidden: uniform() < 0.15 },
        ];
      }),
    );
  });
  const limits = Object.fromEntries(analytes.map(([variable, , spread]) => [variable, 0.6 * spread]));
  return tableCase("blood.csv", [["subject", "day", "analyte", "value"], ...rows], limits);
}

/** Six days of three sensors, of which the first is out for 20 hours. Straight lines would be off by about 4 there. */
function sensorTable() {
  const { uniform, normal } = generator(11);
  const sensors = ["north", "<b>east</b>", "=south"];
  const rows = range(144).map((hour) => [
    new Date(Date.UTC(2025, 2, 1, hour)).toISOString().slice(0, 16).replace("T", " "),
    ...sensors.map((variable, k) => ({
      text: (15 + k + (5 - k) * Math.sin((Math.PI * hour) / 12) + 2 * Math.sin(hour / 17) + 0.2 * normal()).toFixed(1),
      variable,
      hidden: uniform() < 0.08 || (k === 0 && hour >= 50 && hour < 70),
    })),
  ]);
  return tableCase(
    "sensors.csv",
    [["time", ...sensors], ...rows],
    Object.fromEntries(sensors.map((name) => [name, 1])),
  );
}

async function read(content, name, options) {
  const solver = await (await importBuilt("modewise.js")).load();
  return solver.read(content, name, options).finally(solver.close);
}

/** The sensor table under a title, as openpyxl saved it. */
function workbook(table) {
  async function check(file) {
    const { data, arrays } = await read(file, "filled.xlsx", { sheet: "Readings" });
    assert.equal(arrays.length, 2, "it has a sheet for the report");
    const [header, ...lines] = table.content.trimEnd().split("\n");
    const rows = lines.map((line, i) => [line.split(",")[0], ...range(3).map((k) => data[3 * i + k].toFixed(1))]);
    table.check([header, ...rows].join("\n"));
  }
  return { name: "sensors.xlsx", content: readFileSync(new URL("testdata/sensors.xlsx", import.meta.url)), check };
}

/** A PNG of soft shades and an edge, with a square and a scratch erased. */
function photo(width = 48, height = 36) {
  const colour = (x, y) => (y > 24 + 4 * Math.sin(x / 8) ? [40, 110 + x, 70] : [60 + 4 * y, 120 + 3 * y, 230 - x]);
  const isHole = (x, y) => (x >= 8 && x < 15 && y >= 6 && y < 13) || x === 20 + (y >> 1);
  const pixels = range(height).flatMap((y) => [
    0,
    ...range(width).flatMap((x) => (isHole(x, y) ? [0, 0, 0, 0] : [...colour(x, y), 255])),
  ]);
  const word = (value) => Buffer.from(new Uint32Array([value]).buffer).reverse();
  const chunk = (type, ...parts) => {
    const body = Buffer.concat([Buffer.from(type), ...parts]);
    return Buffer.concat([word(body.length - 4), body, word(crc32(body))]);
  };
  const content = Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", word(width), word(height), Buffer.from([8, 6, 0, 0, 0])),
    chunk("IDAT", deflateSync(Buffer.from(pixels))),
    chunk("IEND"),
  ]);
  async function check(file) {
    const { shape, data } = await read(file, "filled.png", { transparent: "missing" });
    assert.deepEqual(shape, [height, width, 3]);
    const errors = [];
    for (const [i, value] of data.entries()) {
      const [x, y] = [Math.floor(i / 3) % width, Math.floor(i / 3 / width)];
      if (isHole(x, y)) errors.push(255 * value - colour(x, y)[i % 3]);
      else assert.equal(Math.round(255 * value), colour(x, y)[i % 3]);
    }
    assert.ok(rootMeanSquare(errors) < 12, `${rootMeanSquare(errors)} of 255`);
  }
  return { name: "hills.png", content, check };
}

export const BLOOD = bloodPanel();
export const SENSORS = sensorTable();
export const WORKBOOK = workbook(SENSORS);
export const PHOTO = photo();
export const WHOLE_JOBS = [BLOOD, SENSORS, WORKBOOK, PHOTO];
