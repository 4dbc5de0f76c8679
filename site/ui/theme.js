// Canvases cannot follow CSS by themselves: this reads the tokens for them, and says when they change.

const root = document.documentElement;
/** @type {Map<string, string>} */
const tokens = new Map();
/** @type {Set<() => void>} */
const listeners = new Set();

function announce() {
  tokens.clear();
  for (const listener of listeners) listener();
}

function watchPixelRatio() {
  const changed = () => {
    announce();
    watchPixelRatio();
  };
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true });
}

new MutationObserver(announce).observe(root, { attributeFilter: ["data-theme", "data-present"] });
document.fonts.addEventListener("loadingdone", announce);
watchPixelRatio();

/** @param {string} name A custom property of css/base.css, such as "--ink". */
export function token(name) {
  const value = tokens.get(name) ?? getComputedStyle(root).getPropertyValue(name).trim();
  tokens.set(name, value);
  return value;
}

/**
 * Calls `listener` when the theme, the presentation scale, the fonts or the pixel ratio change.
 * @param {() => void} listener
 * @returns {() => void} Stops listening.
 */
export function onLookChange(listener) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function isDark() {
  return root.dataset.theme === "dark";
}

export function toggleTheme() {
  const theme = isDark() ? "light" : "dark";
  root.dataset.theme = theme;
  try {
    localStorage.setItem("modewise-theme", theme);
  } catch {
    // Without storage the choice lasts as long as the page.
  }
}

export function prefersReducedMotion() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}
