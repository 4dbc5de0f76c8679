// A classic script, so that it runs before the first paint and even where modules cannot load.
{
  const root = document.documentElement;
  let theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  try {
    theme = localStorage.getItem("modewise-theme") ?? theme;
  } catch {
    // A sandboxed frame has no storage; the system's choice stands.
  }
  root.dataset.theme = theme;

  /** @param {string} message */
  const explain = (message) => {
    const failure = document.getElementById("failure");
    if (!failure) return;
    failure.textContent = message;
    failure.hidden = false;
  };

  if (location.protocol === "file:") {
    addEventListener("DOMContentLoaded", () =>
      explain(
        "Browsers do not run this page from a file. Serve it instead: run “go run .” in the Modewise folder " +
          "and open the address that it prints, or put dist/ on any static web host.",
      ),
    );
  } else {
    addEventListener(
      "error",
      (event) => {
        if (event.target instanceof HTMLScriptElement) {
          explain("A part of this page did not load. Check the connection, then reload the page.");
        }
      },
      true,
    );
  }
}
