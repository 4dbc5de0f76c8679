// Carries files from the playground to the Fill page, through the browser's own storage, which they leave on arrival.

/** @import { ReadOptions } from "../../modewise.js" */
/** @typedef {{ files: { name: string, content: ArrayBuffer }[], options: ReadOptions }} Parcel */

const STORE = "modewise-hand-over";
const MARK = "#from-playground";

/**
 * Resolves with the request's result once its transaction has ended.
 * @param {(store: IDBObjectStore) => IDBRequest} use
 * @returns {Promise<any>}
 */
function inStore(use) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(STORE);
    opening.onerror = () => reject(opening.error);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(STORE, "readwrite");
      const request = use(transaction.objectStore(STORE));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

/**
 * @param {File[]} files
 * @param {ReadOptions} options
 */
export async function handOver(files, options) {
  const store = async () => {
    // A private window stores bytes, but no File.
    const contents = await Promise.all(
      files.map(async (file) => ({ name: file.name, content: await file.arrayBuffer() })),
    );
    await inStore((it) => it.put({ files: contents, options }, MARK));
  };
  await store().catch(() => {}); // The Fill page then asks for the files.
  location.assign(`fill.html${MARK}`);
}

/** @returns {Promise<{ files: File[], options: ReadOptions } | "lost" | undefined>} Undefined if none were sent. */
export async function takeOver() {
  if (location.hash !== MARK) return undefined;
  history.replaceState(null, "", location.pathname + location.search);
  /** @type {Parcel | undefined} */
  const parcel = await inStore((store) => {
    const request = store.get(MARK);
    store.clear();
    return request;
  }).catch(() => undefined);
  return parcel ? { ...parcel, files: parcel.files.map(({ name, content }) => new File([content], name)) } : "lost";
}
