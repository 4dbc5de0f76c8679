// Says what to do when a page's modules cannot load. Every page runs this first, as a
// classic script: under file:// no module runs at all.
(() => {
  const RELOADED = "modewise-reloaded-at";

  /** @param {string} message */
  function explain(message) {
    if (!document.body) {
      addEventListener("DOMContentLoaded", () => explain(message));
      return;
    }
    if (document.getElementById("boot-message")) return;
    const banner = document.createElement("p");
    banner.id = "boot-message";
    banner.setAttribute("role", "alert");
    banner.textContent = message;
    // The style sheets may be what failed to load.
    Object.assign(banner.style, {
      margin: "0",
      padding: "1em 1.5em",
      font: "18px/1.5 system-ui, sans-serif",
      color: "#3b2a00",
      background: "#ffe9a8",
    });
    document.body.prepend(banner);
  }

  /** A cached page may name a build that the host has replaced. A reload asks the host for the page again. */
  function reloadOnce() {
    try {
      if (Date.now() - Number(sessionStorage.getItem(RELOADED)) < 30_000) return false;
      sessionStorage.setItem(RELOADED, String(Date.now()));
    } catch {
      return false; // With no storage, nothing would stop a loop.
    }
    location.reload();
    return true;
  }

  if (location.protocol === "file:") {
    explain(
      "Modewise cannot run from a file: browsers keep the solver from loading there. " +
        "Run “go run .” in the project's folder and open the address that it prints, " +
        "or put the folder dist on any web server.",
    );
    return;
  }

  let reloading = false;
  addEventListener(
    "error",
    ({ target }) => {
      if (!(target instanceof HTMLScriptElement) || reloading) return;
      reloading = reloadOnce();
      if (!reloading) {
        explain(
          "Part of Modewise did not load. Check the connection and reload the page. " +
            "If you host it, upload the whole of the folder dist, as “./build.sh” writes it.",
        );
      }
    },
    true,
  );
})();
