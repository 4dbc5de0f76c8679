import { button, el } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { findsRank } from "../ui/methods.js";
import { mountShell } from "../ui/shell.js";
import { followLink, togglePresenting } from "./actions.js";
import { dataViews } from "./data/views.js";
import { listenForKeys } from "./keys.js";
import { viewWhen } from "./on-demand.js";
import { addViews } from "./state.js";
import { endTypingOnPress } from "./typing.js";
import { controlsView } from "./views/controls.js";
import { showExports } from "./views/export.js";
import { glossaryView } from "./views/glossary.js";
import { editsRules, layoutView } from "./views/layout.js";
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
  glossaryView(),
  lessonView(),
  controlsView(),
  noticesView(),
  raceView(),
  pipelineView(),
  weightsView(),
  viewWhen(
    ({ settings }) => editsRules(settings),
    async () => (await import("./views/rules.js")).rulesView(),
  ),
  viewWhen(
    ({ settings }) => settings.panel === "tuning" || Boolean(settings.methods?.some(findsRank)),
    async () => (await import("./views/tuning.js")).tuningView(),
  ),
  ...dataViews(),
  layoutView(),
  ({ settings }) => present.setAttribute("aria-pressed", String(settings.present === true)),
);
listenForKeys();
endTypingOnPress();
addEventListener("hashchange", followLink);
followLink();
