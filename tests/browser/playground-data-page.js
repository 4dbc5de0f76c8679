// How the tests of users' data drive the page.
import { readFile } from "node:fs/promises";
import { entry, finished, press, QUICK } from "./playground-page.js";

/** A page whose small generated problem has been solved. */
export async function atRest(open, t, options) {
  const page = await open(t, `#${QUICK}`, options);
  await finished(page);
  return page;
}

/** Drops files together. Each is a name with its content. */
export function dropAll(page, files) {
  return page.evaluate(
    (encoded) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of encoded) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
      }
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]),
  );
}

/** Waits until the data are described with these words, and their race has ended. */
export async function opened(page, words) {
  await page.locator(".about", { hasText: words }).waitFor();
  await page.getByLabel("speed").press("End");
  return finished(page);
}

export async function recover(page, name, content) {
  await dropAll(page, { [name]: content });
  return opened(page, name);
}

export async function openExport(page) {
  await press(page, "Export");
  await page.locator("dialog .subject").waitFor();
}

/** Presses a button that saves a file. */
export async function save(page, label) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, label)]);
  return { name: download.suggestedFilename(), content: await readFile(await download.path()) };
}

export function linked(page) {
  return Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)));
}

/** A .npy whose entries are `value(...index)`. */
export function npyOf(shape, value = entry) {
  const header = `${`{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`.padEnd(117)}\n`;
  const indices = shape.reduce((all, size) => all.flatMap((index) => range(size).map((i) => [...index, i])), [[]]);
  const values = Float64Array.from(indices, (index) => value(...index));
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, "latin1"), Buffer.from(values.buffer)]);
}

export function valuesOf(npy) {
  return new Float64Array(new Uint8Array(npy.subarray(10 + npy.readUInt16LE(8))).buffer);
}

export function range(length) {
  return Array.from({ length }, (_, i) => i);
}

/** About one entry in six, in no pattern that a slice shares. */
export function isGap(i, j, k) {
  return (i * i * 7 + j * 13 + k * k * 5 + i * j * k) % 6 === 1;
}

/** The RGBA values of a picture file, as the browser decodes it. */
export function decoded(page, content) {
  return page.evaluate(
    async (bytes) => {
      const bitmap = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const { width, height } = bitmap;
      const context = new OffscreenCanvas(width, height).getContext("2d");
      context.drawImage(bitmap, 0, 0);
      return { width, height, pixels: [...context.getImageData(0, 0, width, height).data] };
    },
    [...content],
  );
}

/** A landscape with soft shades and sharp edges, which has no exact low rank. */
export async function photo(page, width, height, type = "image/png") {
  const bytes = await page.evaluate(
    async ([across, down, format]) => {
      const context = new OffscreenCanvas(across, down).getContext("2d");
      context.scale(across / 100, down / 100);
      const sky = context.createLinearGradient(0, 0, 40, 100);
      sky.addColorStop(0, "#27c");
      sky.addColorStop(1, "#fdb");
      for (const [paint, path] of [
        [sky, "M0 0H100V100H0z"],
        ["#fc2", "M60 28a12 15 0 1 0 0-.1"],
        ["#274", "M0 70Q30 35 55 70T100 60V100H0z"],
        ["#b32", "M20 90V72l10-12 10 12v18z"],
      ]) {
        context.fillStyle = paint;
        context.fill(new Path2D(path));
      }
      return [...new Uint8Array(await (await context.canvas.convertToBlob({ type: format })).arrayBuffer())];
    },
    [width, height, type],
  );
  return Buffer.from(bytes);
}
