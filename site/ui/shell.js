import { keepOffline } from "../offline.js";
import { button, byId, el, fill } from "./dom.js";
import { messageOf } from "./format.js";
import { icon } from "./icons.js";
import { toggleTheme } from "./theme.js";

const PAGES = [
  ["index.html", "Playground"],
  ["fill.html", "Fill gaps"],
  ["article.html", "Article"],
  ["experiments.html", "Experiments"],
];

/**
 * Fills the page's `<header id="header">`, and has the site stored for use with no network.
 * @param {"index.html" | "fill.html" | "article.html" | "experiments.html"} current
 * @param {HTMLElement[]} actions The page's own buttons, which stand beside the theme switch.
 */
export function mountShell(current, ...actions) {
  const links = PAGES.map(([href, name]) => el("a", { href, "aria-current": href === current && "page" }, name));
  const label = "Switch between light and dark";
  const theme = button(icon("theme"), toggleTheme, { class: "quiet", "aria-label": label, title: label });
  fill(
    byId("header"),
    el("a", { class: "brand", href: "index.html" }, el("img", { src: "icon.svg", alt: "" }), "Modewise"),
    el("nav", { class: "site-nav", "aria-label": "Pages" }, ...links),
    el("div", { class: "site-actions" }, ...actions, theme),
  );
  keepOffline();
}

/**
 * Says that the solver could not be loaded, and what to do.
 * @param {unknown} error
 */
export function showLoadFailure(error) {
  const failure = byId("failure");
  fill(
    failure,
    el("b", {}, "The solver did not load. "),
    "Check the connection and reload the page. If you host it, copy the whole of dist/, the .wasm files too. ",
    el("span", { class: "hint" }, messageOf(error)),
  );
  failure.hidden = false;
}
