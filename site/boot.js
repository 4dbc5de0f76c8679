// Says what to do when a page's modules cannot load or run. Every page runs this first, as a classic
// script: under file:// no module runs at all. It keeps to old syntax, since old browsers need it most.
{
  const RELOADED = "modewise-reloaded-at";
  const TOO_OLD =
    "This browser seems too old for Modewise. It needs Chrome or Edge 117, Firefox 121 or Safari 16.5, or a later one. " +
    "On an iPhone or iPad every browser is as old as the system, so update that.";

  /** @param {string} message */
  const explain = (message) => {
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
    banner.style.cssText =
      "margin:0;padding:1em 1.5em;font:18px/1.5 system-ui,sans-serif;color:#3b2a00;background:#ffe9a8";
    document.body.insertBefore(banner, document.body.firstChild);
  };

  /** The last of the features that the pages use to reach Firefox, Safari and Chrome. */
  const isNewEnough = () =>
    window.CSS &&
    ["selector(:has(a))", "selector(&)", "(grid-template-rows: subgrid)"].every((each) => CSS.supports(each));

  /** A cached page may name a build that the host has replaced. A reload asks the host for the page again. */
  const reloadOnce = () => {
    try {
      if (Date.now() - Number(sessionStorage.getItem(RELOADED)) < 30000) return false;
      sessionStorage.setItem(RELOADED, String(Date.now()));
    } catch (_) {
      return false; // With no storage, nothing would stop a loop.
    }
    location.reload();
    return true;
  };

  let reloading = false;
  /** @param {ErrorEvent} event */
  const onError = (event) => {
    if (event.target instanceof HTMLScriptElement) {
      reloading = reloading || reloadOnce();
      if (reloading) return;
      explain(
        "Part of Modewise did not load. Check the connection and reload the page. " +
          "If you host it, upload the whole of the folder dist, as “./build.sh” writes it.",
      );
    } else if (event.error instanceof SyntaxError && document.readyState !== "complete") {
      explain(TOO_OLD);
    }
  };

  if (location.protocol === "file:") {
    explain(
      "Modewise cannot run from a file: browsers keep the solver from loading there. " +
        "Run “go run .” in the project's folder and open the address that it prints, " +
        "or put the folder dist on any web server.",
    );
  } else {
    if (!isNewEnough()) explain(TOO_OLD);
    addEventListener("error", onError, true);
  }
}
