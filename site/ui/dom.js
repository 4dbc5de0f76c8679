/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice("on".length), value);
    else if (value === true) node.setAttribute(name, "");
    else if (value !== false && value != null) node.setAttribute(name, String(value));
  }
  fill(node, ...children);
  return node;
}

/**
 * Makes an element. `onclick` and its like are listeners, and a string child is always text.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function el(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 * @returns {SVGElementTagNameMap[K]}
 */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Replaces a node's children, leaving out the absent ones.
 * @param {Element} node
 * @param {Child[]} children
 */
export function fill(node, ...children) {
  node.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/** @param {string} id */
export function byId(id) {
  const node = document.getElementById(id);
  if (!node) throw new Error(`The page has no element #${id}.`);
  return node;
}

/**
 * @param {Child | Child[]} content
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} [attributes]
 */
export function button(content, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, ...[content].flat());
}

/**
 * A row of buttons of which one is on. The caller shows the choice with `set`.
 * @template {string} T
 * @param {string} label
 * @param {[value: T, text: string][]} options
 * @param {(value: T) => void} onChoose
 */
export function segmented(label, options, onChoose) {
  const buttons = options.map(([value, text]) => button(text, () => onChoose(value), { value }));
  return {
    node: el("div", { class: "segmented", role: "group", "aria-label": label }, ...buttons),
    /** @param {T} value */
    set(value) {
      for (const choice of buttons) choice.setAttribute("aria-pressed", String(choice.value === value));
    },
  };
}

/**
 * Opens a modal dialog, which leaves the page when it is closed. Back and a new link close it, since it tells of the page before.
 * @param {string} title
 * @param {Child[]} content
 */
export function openDialog(title, ...content) {
  /** @type {HTMLDialogElement} */
  const dialog = el("dialog", { "aria-label": title, closedby: "any", onclose: () => dialog.remove() });
  const close = button("Close", () => dialog.close(), { class: "quiet" });
  dialog.append(
    el("div", { class: "dialog-head" }, el("h2", {}, title), close),
    el("div", { class: "stack" }, ...content),
  );
  addEventListener("hashchange", () => dialog.close(), { once: true });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * Returns a function that calls `render` only when its key differs from the last,
 * so that a view keeps its nodes, and the focus, while nothing in it changes.
 */
export function whenChanged() {
  /** @type {string | undefined} */
  let last;
  return (/** @type {unknown} */ key, /** @type {() => void} */ render) => {
    const text = JSON.stringify(key ?? null);
    if (text === last) return;
    last = text;
    render();
  };
}
