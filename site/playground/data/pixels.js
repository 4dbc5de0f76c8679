// Hides a share of a picture's pixels. The solver gets the picture with gaps, and never the original.

/** @import { Bundle, FileTensor } from "../../modewise.js" */

/** @type {WeakMap<FileTensor | Bundle, FileTensor>} */
const originals = new WeakMap();
/** @type {WeakMap<FileTensor, { share: number, seed: number, hidden: FileTensor }>} */
const lastHidden = new WeakMap();

/**
 * The picture before pixels were hidden, if any were.
 * @param {FileTensor | Bundle | null | undefined} data
 */
export function originalOf(data) {
  return data ? originals.get(data) : undefined;
}

/**
 * The first `count` of the numbers below `size`, in an order that the seed alone decides.
 * So a larger share hides the same pixels and more, and a link hides the same ones for good.
 * @param {number} size
 * @param {number} count
 * @param {number} seed
 */
function drawn(size, count, seed) {
  const order = Uint32Array.from({ length: size }, (_, i) => i);
  let counter = Math.imul(seed >>> 0, 0x2c1b3c6d) ^ Math.floor(seed / 2 ** 32);
  for (let i = 0; i < count; i++) {
    // SplitMix32.
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    const other = i + Math.floor((((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32) * (size - i));
    [order[i], order[other]] = [order[other] ?? 0, order[i] ?? 0];
  }
  return order.subarray(0, count);
}

/**
 * All colours of a pixel go together, and each frame loses its own pixels.
 * @param {FileTensor} picture Row × column × colour (× frame).
 * @param {number} share From 0 to 1.
 * @param {number} seed
 */
export function hidePixels(picture, share, seed) {
  const last = lastHidden.get(picture);
  if (last?.share === share && last.seed === seed) return last.hidden;
  const [rows = 1, columns = 1, colours = 1, frames = 1] = picture.shape;
  const pixels = rows * columns * frames;
  const data = picture.data.slice();
  for (const pixel of drawn(pixels, Math.round(share * pixels), seed)) {
    const first = Math.floor(pixel / frames) * colours * frames + (pixel % frames);
    for (let colour = 0; colour < colours; colour++) data[first + colour * frames] = Number.NaN;
  }
  const hidden = { ...picture, data, missing: data.reduce((count, value) => count + Number(Number.isNaN(value)), 0) };
  originals.set(hidden, picture);
  lastHidden.set(picture, { share, seed, hidden });
  return hidden;
}
