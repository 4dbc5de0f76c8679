import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./site.js";

/** The fenced blocks of one language in a page of docs/, so that tests run the text that users copy. */
export function codeBlocks(page, language) {
  const text = readFileSync(join(root, "docs", page), "utf8");
  return [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);
}
