import { el } from "./dom.js";

/**
 * Hands a file to the browser to save.
 * @param {string} name
 * @param {Blob | Uint8Array | string} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(content instanceof Blob ? content : new Blob([/** @type {BlobPart} */ (content)]));
  el("a", { href, download: name }).click();
  // Safari reads the address some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 30_000);
}

/**
 * @param {string} text
 * @returns {Promise<boolean>} False where the browser refuses, as it does over plain HTTP.
 */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
