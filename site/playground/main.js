import { button, el } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { mountShell, showLoadFailure } from "../ui/shell.js";
import { followLink, togglePresenting } from "./actions.js";
import { dataViews } from "./data/views.js";
import { listenForKeys } from "./keys.js";
import { solverReady } from "./solver.js";
import { addViews, update } from "./state.js";
import { controlsView } from "./views/controls.js";
import { showExports } from "./views/export.js";
import { layoutView } from "./views/layout.js";
import { lessonView, showLessons } from "./views/lesson.js";
import { noticesView } from "./views/notices.js";
import { pipelineView } from "./views/pipeline.js";
import { raceView } from "./views/race.js";
import { showShare } from "./views/share.js";
import { transportView } from "./views/transport.js";
import { weightsView } from "./views/weights.js";

/**
 * @param {string} label
 * @param {Parameters<typeof icon>[0]} picture
 * @param {() => unknown} action
 */
function headerButton(label, picture, action) {
  return button([icon(picture), el("span", {}, label)], action, {
    class: "quiet",
    title: label,
    "data-part": label.toLowerCase(),
  });
}

const present = headerButton("Present", "screen", togglePresenting);
mountShell(
  "index.html",
  headerButton("Lessons", "book", showLessons),
  present,
  headerButton("Share", "share", showShare),
  headerButton("Export", "download", showExports),
);

addViews(
  transportView(),
  lessonView(),
  controlsView(),
  noticesView(),
  raceView(),
  pipelineView(),
  weightsView(),
  ...dataViews(),
  layoutView(),
  ({ settings }) => present.setAttribute("aria-pressed", String(settings.present === true)),
);
listenForKeys();
addEventListener("hashchange", followLink);
followLink();

solverReady.then(
  ({ memoryBudget, simd }) => {
    document.body.dataset.kernels = simd ? "simd" : "portable";
    update({ memoryBudget });
  },
  (error) => {
    showLoadFailure(error);
    update({ checking: "" });
  },
);
