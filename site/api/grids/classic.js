// The worker for classic NetCDF. netcdfjs reads the header. Its own reader of values boxes each number, takes
// signed bytes for unsigned ones and padding for data, so the values are taken from the offsets that it gives.
import { NetCDFReader } from "../../vendor/netcdfjs/netcdf.js";
import { fail } from "../errors.js";
import { serve } from "./serve.js";
import { checkRoom, product, refused, rowsAsTexts } from "./variable.js";

/** @import { Header } from "../../vendor/netcdfjs/netcdf.js" */
/** @import { OpenFile, Request } from "./serve.js" */
/** @import { Entry, Variable } from "./variable.js" */

const TYPES = /** @type {const} */ ({
  char: { kind: "text", size: 1, view: "Uint8" },
  byte: { kind: "signed", size: 1, view: "Int8" },
  short: { kind: "signed", size: 2, view: "Int16" },
  int: { kind: "signed", size: 4, view: "Int32" },
  float: { kind: "float", size: 4, view: "Float32" },
  double: { kind: "float", size: 8, view: "Float64" },
});
/** The count of records in a file that was written as a stream, whose length tells it. */
const STREAMING = 2 ** 32 - 1;

const cutShort = () => fail("truncated", "the NetCDF file is cut short: copy it again");
/** The library gives a character for each byte. */
const fromUTF8 = (/** @type {string} */ text) =>
  rowsAsTexts(
    [...text].map((byte) => byte.charCodeAt(0) & 0xff),
    1,
  )[0];

/** @type {(header: Header, name: string) => any[]} */
function attribute({ attributes }, name) {
  const { type, value = [] } = attributes.find((each) => each.name === name) ?? {};
  if (typeof value === "string") return [fromUTF8(value)];
  return type === "byte" ? [...Int8Array.from([value].flat())] : [value].flat();
}

/** @type {(variable: Variable) => Entry} */
function entryOf(variable) {
  const { path: name, shape, kind } = variable;
  if (product(shape) === 0) return refused("empty", name, 0, "is empty");
  if (shape.length === 0) return refused("not-numbers", name, 0, "is a single value, not an array");
  if (kind === "text") return { ...refused("not-numbers", name, 0, "holds text, not numbers"), variable };
  return { name, order: shape.length, variable, shape, reversed: false, logical: false };
}

/** @type {(request: Request, announce: (bytes: number) => void) => OpenFile} */
function open({ bytes, budget }, announce) {
  announce(0);
  const { dimensions = [], variables = [], recordDimension } = new NetCDFReader(bytes);
  const file = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  /** The elements that stand together: a record's, or all. */
  const runOf = (/** @type {Header} */ header) => product(header.dimensions.map((k) => dimensions[k].size || 1));

  // A record holds a run of each variable along the unlimited dimension, padded to 4 bytes unless it is alone.
  const inRecords = variables.filter(({ record }) => record);
  const padTo = inRecords.length > 1 ? 4 : 1;
  const stride = inRecords.reduce(
    (sum, each) => sum + padTo * Math.ceil((runOf(each) * TYPES[each.type].size) / padTo),
    0,
  );
  const records =
    recordDimension.length === STREAMING
      ? Math.floor((bytes.length - inRecords[0]?.offset) / stride)
      : recordDimension.length;

  /** @type {(header: Header) => Variable} */
  function variableOf(header) {
    const { kind, size, view } = TYPES[header.type];
    const shape = header.dimensions.map((k) => dimensions[k].size || records);
    const [run, count] = [runOf(header), product(shape)];
    const offsetOf = (/** @type {number} */ i) => header.offset + Math.floor(i / run) * stride + (i % run) * size;
    if (count > 0 && offsetOf(count - 1) + size > bytes.length) throw cutShort();
    const [get, set] = [file[`get${view}`].bind(file), file[`set${view}`].bind(file)];
    const numbers = () => new Float64Array(count).map((_, i) => get(offsetOf(i)));
    return {
      path: fromUTF8(header.name),
      shape,
      kind,
      size,
      inNetCDF: true,
      attribute: (name) => attribute(header, name),
      isFloatAttribute: (name) =>
        header.attributes.some((each) => each.name === name && TYPES[each.type].kind === "float"),
      dimensions: () =>
        header.dimensions.map((k) => fromUTF8(dimensions[k].name)).map((name) => ({ path: name, name })),
      numbers,
      texts: () => rowsAsTexts(numbers(), shape[0]),
      isWritable: () => true,
      store(stored) {
        for (let i = 0; i < count; i++) if (!Number.isNaN(stored[i])) set(offsetOf(i), stored[i]);
      },
    };
  }

  return {
    entries: variables.map(variableOf).map(entryOf),
    admit: (arrays) =>
      checkRoom(
        arrays[0].name,
        arrays.reduce((sum, { shape }) => sum + 8 * product(shape), 0),
        bytes.length,
        budget,
      ),
    close: () => bytes,
  };
}

serve(open, (error) => {
  if (/bounds/i.test(error.message)) return cutShort();
  return fail("damaged", `the NetCDF file is damaged (${error.message.slice(0, 120)}): copy or save it again`);
});
