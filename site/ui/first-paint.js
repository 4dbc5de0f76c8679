// A classic script, so that the theme is set before anything is painted.
{
  let theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  try {
    theme = localStorage.getItem("modewise-theme") ?? theme;
  } catch {
    // A sandboxed frame has no storage; the system's choice stands.
  }
  document.documentElement.dataset.theme = theme;
}
