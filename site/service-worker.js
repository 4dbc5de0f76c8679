// Keeps one whole build for use with no network. The build fills in these two.
const FOLDER = "%FOLDER%";
const FILES = "%FILES%".split("|");
/** The libraries for HDF5 and workbooks are megabytes that few need, so each is stored only once it has been used. */
const ON_DEMAND = FILES.filter((name) => /\/h5wasm\/.*\.js$|-workbooks\.wasm$/.test(name));

/** A classroom's network may take a request and never answer it. */
const PATIENCE_MILLISECONDS = 2500;

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
// Other copies of the site may share this origin, and so its caches.
const PREFIX = `modewise ${scope} `;
const CACHE = PREFIX + FOLDER;

/** @param {string} name */
async function download(name) {
  // What is in the build's folder never changes, so an HTTP cache's copy is as good as the host's.
  const response = await fetch(scope + name, { cache: name.startsWith(FOLDER) ? "default" : "no-cache" });
  if (!response.ok) throw new Error(`${name}: HTTP ${response.status}`);
  const body = await response.blob();
  if ((name.endsWith(".html") || name === "modewise.js") && !(await body.text()).includes(FOLDER)) {
    throw new Error(`${name} is of another build`);
  }
  // A new Response forgets any redirect, which a browser would refuse to navigate by.
  return new Response(body, { headers: { "Content-Type": response.headers.get("Content-Type") ?? "" } });
}

/**
 * Whether an earlier build stored it.
 * @param {string} file
 */
async function wasUsed(file) {
  for (const name of await caches.keys()) {
    if (!name.startsWith(PREFIX)) continue;
    const folder = name.slice(PREFIX.length);
    if (await caches.match(scope + file.replace(FOLDER, folder), { cacheName: name })) return true;
  }
  return false;
}

/** @param {string} name */
async function downloadAndStore(name) {
  const response = await download(name);
  // A full disk need not keep the file from being read.
  await (await caches.open(CACHE)).put(scope + name, response.clone()).catch(() => {});
  return response;
}

/** Stores all files or none; after a failure the browser keeps the old worker and tries again later. */
async function install() {
  const isWanted = await Promise.all(FILES.map((name) => !ON_DEMAND.includes(name) || wasUsed(name)));
  const wanted = FILES.filter((_, i) => isWanted[i]);
  const responses = await Promise.all(wanted.map(download));
  const cache = await caches.open(CACHE);
  await Promise.all(responses.map((response, i) => cache.put(scope + wanted[i], response)));
  await worker.skipWaiting();
}

/** The build before this one stays, for tabs that are still open on it. */
async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * A file at the top comes from the host where that answers, so that a new build shows at once.
 * @param {Request} request
 * @param {string} name
 */
async function newest(request, name) {
  const stored = await caches.match(scope + name, { cacheName: CACHE });
  const fetched = fetch(request, { cache: "no-cache" });
  if (!stored) return fetched;
  return Promise.race([
    fetched.then(
      (response) => (response.status < 400 ? response : stored),
      () => stored,
    ),
    new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS, stored)),
  ]);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(scope)) return;
  const path = request.url.slice(scope.length).replace(/[?#].*/, "") || "index.html";
  if (path.startsWith("build-")) {
    const fromHost = () => (ON_DEMAND.includes(path) ? downloadAndStore(path) : fetch(request));
    event.respondWith(caches.match(scope + path).then((stored) => stored ?? fromHost()));
    return;
  }
  // Some hosts drop ".html" from addresses.
  const name = FILES.find((file) => file === path || file === `${path}.html`);
  if (name) event.respondWith(newest(request, name));
});
