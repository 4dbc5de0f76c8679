// Numbers of unusual layouts: float16, bfloat16, and integers that fill only a part of their bytes. The library
// hands their bits over as they are and does not tell the layout, so it is read from the dataset's header.

/** @import { Dataset } from "../../vendor/h5wasm/hdf5_hl.js" */

/** @typedef {ReturnType<typeof addressSpace>} Space */

const MESSAGES = { datatype: 3, continuation: 16 };
const SHARED = 2;
/** The exponent's first bit and length, the mantissa's, and the bias, by the bytes of an IEEE number. */
const IEEE = /** @type {Record<number, string>} */ ({ 4: "23,8,0,23,127", 8: "52,11,0,52,1023" });

/**
 * The file from its superblock on, which is where its addresses count from.
 * @param {Uint8Array} bytes
 */
export function addressSpace(bytes) {
  let base = 0;
  while (base < bytes.length && String.fromCharCode(...bytes.subarray(base, base + 4)) !== "\x89HDF")
    base = Math.max(512, 2 * base);
  const version = bytes[base + 8];
  const [addressBytes, lengthBytes] = bytes.subarray(base + (version < 2 ? 13 : 9));
  /** @type {(at: number, size: number) => number} */
  const read = (at, size) =>
    bytes.subarray(base + at, base + at + size).reduceRight((sum, byte) => 256 * sum + byte, 0);
  return { read, addressBytes, lengthBytes };
}

/**
 * Where the datatype of the object at an address is described, by section IV.A of the format's specification.
 * @param {Space} space
 * @param {number} object
 * @returns {number}
 */
function findDatatype(space, object) {
  const { read, addressBytes, lengthBytes } = space;
  const [isOld, flags] = [read(object, 1) === 1, read(object + 5, 1)];
  const sizeAt = isOld ? object + 8 : object + 6 + (flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0);
  const sizeBytes = isOld ? 4 : 1 << (flags & 3);
  const first = isOld ? object + 16 : sizeAt + sizeBytes;
  const [typeBytes, headBytes, framing] = isOld ? [2, 8, 0] : [1, flags & 4 ? 6 : 4, 4];
  const blocks = [[first, first + read(sizeAt, sizeBytes)]];
  for (const [start, end] of blocks) {
    for (let at = start; at + headBytes <= end; at += headBytes + read(at + typeBytes, 2)) {
      const [type, body] = [read(at, typeBytes), at + headBytes];
      if (type === MESSAGES.continuation) {
        const next = read(body, addressBytes);
        blocks.push([next + framing, next + read(body + addressBytes, lengthBytes) - framing]);
      } else if (type === MESSAGES.datatype) {
        if (!(read(at + typeBytes + 2, 1) & SHARED)) return body;
        // A type that has a name is an object of its own. One in the file's table of shared messages is taken as usual.
        return read(body, 2) === 0x103
          ? NaN
          : findDatatype(space, read(body + (read(body, 1) === 1 ? 8 : 2), addressBytes));
      }
    }
  }
  return NaN;
}

/**
 * @param {Space} space
 * @param {Dataset} dataset Of integers or floats.
 * @returns {((bits: number) => number) | undefined} Nothing for the layouts that a typed array has.
 */
export function unusualLayout(space, dataset) {
  const { size, signed } = dataset.metadata;
  const at = findDatatype(
    space,
    dataset.create_reference().ref_data.reduceRight((sum, byte) => 256 * sum + byte, 0),
  );
  if (Number.isNaN(at)) return undefined;
  const { read } = space;
  /** @type {(bits: number, first: number, length: number) => number} */
  const field = (bits, first, length) => Math.floor(bits / 2 ** first) % 2 ** length;

  const isFloat = (read(at, 1) & 15) === 1;
  if (!isFloat) {
    const [first, length] = [read(at + 8, 2), read(at + 10, 2)];
    if (length === 8 * size) return undefined;
    return (bits) => field(bits, first, length) - (signed ? field(bits, first + length - 1, 1) * 2 ** length : 0);
  }
  const layout = [...[12, 13, 14, 15].map((offset) => read(at + offset, 1)), read(at + 16, 4)];
  if (`${layout}` === IEEE[size]) return undefined;
  const [signAt, exponentAt, exponentBits, mantissaAt, mantissaBits, bias] = [read(at + 2, 1), ...layout];
  return (bits) => {
    const [sign, exponent] = [field(bits, signAt, 1) ? -1 : 1, field(bits, exponentAt, exponentBits)];
    const fraction = field(bits, mantissaAt, mantissaBits) / 2 ** mantissaBits;
    if (exponent === 2 ** exponentBits - 1) return fraction ? NaN : sign * Infinity;
    return sign * (exponent ? (1 + fraction) * 2 ** (exponent - bias) : fraction * 2 ** (1 - bias));
  };
}
