// The CF conventions, alike in each of NetCDF's formats. The files are those of testdata/make.py.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { asDates } from "../../site/api/grids/times.js";
import { solverFor } from "../support/api.js";

const contentOf = (name) => readFileSync(new URL(`testdata/${name}`, import.meta.url));
/** It has a fill value, an entry beyond its valid range, and a last record that was never written. */
const PACKED = Array.from({ length: 27 }, (_, i) => (i === 9 || i > 16 ? NaN : 8 + i / 2));

for (const name of ["cf-classic.nc", "cf-offset.nc", "cf-4.nc"]) {
  test(`${name}: records, packing, valid ranges, labels and masks`, async (t) => {
    const solver = await solverFor(t);
    const read = (options) => solver.read(contentOf(name), name, options);
    const whole = await read();
    const { shape, data, modes, labels, time, noteDetails } = whole;
    assert.deepEqual([shape, [...data], modes], [[3, 3, 3], PACKED, ["time", "station", "depth"]]);
    assert.deepEqual(labels, [["2020-02-28", "2020-03-01", "2020-03-02"], ["Tromsø", "Graz", "Lund"], []]);
    assert.deepEqual([time.mode, time.dated, time.at[1] - time.at[0]], [0, true, 86400]);
    assert.deepEqual(
      noteDetails.map(({ code }) => code),
      ["array-taken", "fill-value", "valid-range", "scale-and-offset", "time-units"],
    );
    for (const [array, expected] of Object.entries({
      ranged: [1, NaN, NaN, 4, 5, 6, 7, 8, 9],
      floored: [NaN, 120, NaN, 4, 5, 6, 7, 8, NaN],
      unsigned: [1, 120, 206, 4, 5, 6, 7, 8, 9],
      scaled_by_text: [0.5, 60, -25, 2, 2.5, 3, 3.5, 4, 4.5],
    })) {
      assert.deepEqual([...(await read({ array })).data], expected, array);
    }
    await assert.rejects(read({ array: "scaled_by_nonsense" }), { code: "damaged", message: /scale_factor.*half/ });
    // A fill becomes the nearest stored number that is valid and is not the fill value.
    const fills = PACKED.map((value, i) => (Number.isNaN(value) ? ({ 9: 12.5, 17: 99, 26: NaN }[i] ?? 9.1) : 0));
    const written = await solver.exportFilled({ values: { shape, data: Float64Array.from(fills) } }, whole, "original");
    const again = await solver.read(written, name);
    assert.deepEqual([...again.data], [...PACKED.slice(0, 17).with(9, 13), 16, ...new Array(8).fill(9), NaN]);
    assert.deepEqual([whole.ending, again.labels], ["nc", labels]);

    // Every mode has the size 3, so only the dimension's name can place the mask.
    const { excluded } = await read({ mask: "sea" });
    assert.deepEqual(
      [...excluded],
      PACKED.map((_, i) => Number(i % 3 === 2)),
    );
  });
}

test("a classic file opens from gzip, and is refused if it is cut short or of version 5", async (t) => {
  const solver = await solverFor(t);
  const whole = contentOf("cf-classic.nc");
  assert.deepEqual([...(await solver.read(gzipSync(whole), "a.nc.gz")).data], PACKED);
  for (const length of [30, 400, whole.length - 8])
    await assert.rejects(solver.read(whole.subarray(0, length), "cut.nc"), { code: "truncated" }, `${length} bytes`);
  const fifth = Buffer.from(whole).fill(5, 3, 4);
  await assert.rejects(solver.read(fifth, "a.nc"), { code: "unsupported-format", message: /CDF-5/ });
});

test("times are those that cftime gives, in each calendar", () => {
  for (const [value, units, calendar, expected] of [
    [17522904, "hours since 1-1-1 00:00:0.0", "standard", "2000-01-01"],
    [5, "days since 1582-10-01", "gregorian", "1582-10-16"],
    [5, "days since 1582-10-01", "proleptic_gregorian", "1582-10-06"],
    [36584, "days since 1800-01-01", "julian", "1900-02-29"],
    [59, "days since 2001-01-01", "360_day", "2001-02-30"],
    [-307, "days since 2002-01-01", "all_leap", "2001-02-29"],
    [54750.5, "days since 1850-1-1", "365_day", "2000-01-01 12:00"],
    [90, "minutes since 2020-01-01T00:00:00+02:00", "standard", "2019-12-31 23:30"],
    [14, "months since 2000-01-01", "360_day", "2001-03-01"],
  ]) {
    assert.deepEqual(asDates([value], units, calendar)?.labels, [expected], `${units}, ${calendar}`);
  }
  assert.equal(asDates([1], "months since 2000-01-01", "standard"), undefined, "a month has no one length");
});
