import { copyable } from "../ui/copyable.js";
import { byId } from "../ui/dom.js";

/** Turns the page's BibTeX entry into one with a button that copies it. */
export function mountCitation() {
  const entry = byId("citation");
  const box = copyable("the citation", 7);
  box.set(entry.textContent ?? "");
  box.node.id = entry.id;
  entry.replaceWith(box.node);
}
