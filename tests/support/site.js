// The built site, and a plain static server for it.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

export const root = fileURLToPath(new URL("../..", import.meta.url));

let built;

/** Builds into $MODEWISE_DIST, or dist/, if that is stale. `assets` names the build's own folder within `dir`. */
export function build() {
  if (!built) {
    const dir = resolve(process.env.MODEWISE_DIST ?? join(root, "dist"));
    execFileSync("go", ["run", ".", "-build", "-out", dir], { cwd: root, stdio: ["ignore", "ignore", "pipe"] });
    built = { dir, assets: readFileSync(join(dir, ".modewise-build"), "utf8").split("\n")[0] };
  }
  return built;
}

/** Imports a module of the built site into Node.js, by its path within site/. */
export function importBuilt(path) {
  const { dir, assets } = build();
  return import(pathToFileURL(join(dir, assets, path)));
}

// Like some hosts, this one does not know .wasm.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/**
 * Serves `dir` on loopback, under a sub-path. `url` is the site's address, and `assets` that of its scripts.
 * `pages` maps further paths, from the root, to their HTML.
 * `intercept(path, response)` may answer a request itself and return true. `dir` and `intercept` can be set later.
 */
export async function serve({
  dir = build().dir,
  base = "/course/modewise/",
  headers = {},
  pages = {},
  intercept,
} = {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const path = pathname.slice(base.length) || "index.html";
    if (await site.intercept?.(path, response)) return;
    const body =
      pages[pathname] ?? (pathname.startsWith(base) && (await readFile(join(site.dir, path)).catch(() => null)));
    if (!body) response.writeHead(pathname === "/favicon.ico" ? 204 : 404).end();
    else
      response
        .writeHead(200, {
          "Content-Type": TYPES[extname(pathname) || ".html"] ?? "application/octet-stream",
          ...headers,
        })
        .end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}${base}`;
  const site = {
    dir,
    intercept,
    url,
    assets: `${url}${build().assets}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return site;
}

/** The site as an old browser finds it: one module of every page cannot be parsed. */
export async function serveUnparsable(t) {
  const site = await serve({
    intercept: (path, response) =>
      path.endsWith("api/errors.js") && response.writeHead(200, { "Content-Type": TYPES[".js"] }).end("/(?<a/;"),
  });
  t.after(site.close);
  return site;
}

/** A folder that is removed after test `t`, or with no `t` after the file's last test. */
export function scratch(t = { after }) {
  const dir = mkdtempSync(join(tmpdir(), "modewise-"));
  t.after(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** The server of "go run .", on a free port. It is compiled first, since "go run" would outlive a kill. */
export async function serveAsUsersDo() {
  const dir = mkdtempSync(join(tmpdir(), "modewise-"));
  execFileSync("go", ["build", "-o", dir, "."], { cwd: root });
  const args = ["-out", build().dir, "-addr", "127.0.0.1:0"];
  const server = spawn(join(dir, "modewise"), args, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
  const close = () => {
    server.kill();
    rmSync(dir, { recursive: true, force: true });
  };
  for await (const output of server.stdout) return { url: /http:\S+/.exec(output)[0], close };
  close();
  throw new Error("The server ended before it printed an address.");
}

/** The gzipped size of each file at these addresses within a site. */
export function gzippedSizes(site, urls) {
  const paths = [...urls]
    .filter((url) => url.startsWith(site.url))
    .map((url) => url.slice(site.url.length).replace(/[?#].*/, "") || "index.html");
  return new Map(paths.map((path) => [path, gzipSync(readFileSync(join(build().dir, path))).length]));
}
