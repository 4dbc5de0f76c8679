/** Numbers the figures and the references in the page's order, and words the empty links that point at them. */
export function numberPage() {
  const name = (/** @type {Element | null} */ target, /** @type {string} */ text) => {
    for (const link of document.querySelectorAll(`a[href="#${target?.id}"]:empty`)) link.textContent = text;
  };
  for (const [i, title] of document.querySelectorAll("figcaption > b:first-child").entries()) {
    title.prepend(`Figure ${i + 1}. `);
    name(title.closest("figure"), `Figure\u00a0${i + 1}`);
  }
  for (const [i, reference] of document.querySelectorAll(".references li").entries()) name(reference, `[${i + 1}]`);
}
