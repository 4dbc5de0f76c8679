import { svg } from "./dom.js";

const PATHS = {
  play: "M4.5 2.5v11l9-5.5z",
  pause: "M5 3v10M11 3v10",
  step: "M3.5 3v10l7-5zM13 3v10",
  reset: "M2.8 6.5A5.5 5.5 0 1 1 3 10.3M2.5 2.5v4h4",
  dice: "M4 2h8a2 2 0 0 1 2 2v8a2 2 0 0 1-2 2H4a2 2 0 0 1-2-2V4a2 2 0 0 1 2-2zM5.3 5.3h.1M8 8h.1M10.7 10.7h.1",
  pin: "M5.5 2h5M6.5 2v4L4 9.5h8L9.5 6V2M8 9.5V14",
  book: "M8 4C6.5 2.8 4 2.6 1.8 3v9.5C4 12.1 6.5 12.3 8 13.5c1.5-1.2 4-1.4 6.2-1V3C12 2.6 9.5 2.8 8 4zv9.5",
  share: "M8 10V2M5 4.8l3-3 3 3M3 8.5V14h10V8.5",
  download: "M8 2v8M5 7.2l3 3 3-3M3 13.5h10",
  screen: "M1.8 2.5h12.4v8.5H1.8zM8 11v3M5 14h6",
  file: "M9 1.8H3.5v12.4h9V5.3zv3.5h3.5",
  plus: "M8 3v10M3 8h10",
  close: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  theme: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zv12M10 3v10M12 4.5v7",
};

/** @param {keyof typeof PATHS} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: PATHS[name] }));
}
