// The curves of the race, with a verdict for each.

import { button, byId, el, fill, segmented, whenChanged } from "../../ui/dom.js";
import { formatBytes } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";
import { METHODS } from "../../ui/methods.js";
import { Plot, swatch } from "../../ui/plot.js";
import { change, dropRefused, pin, unpin } from "../actions.js";
import { pinStyles } from "../pins.js";
import { hasEnded, isEarlier, refusedSettings } from "../scene.js";
import { verdictOf, winnerOf } from "../verdict.js";
import { panelHead } from "./layout.js";
import { raceModel } from "./race-plot.js";

/** @import { Lane, Scene, State } from "../state.js" */

/**
 * @param {Scene} scene
 * @param {Lane} lane
 */
function verdictRow(scene, lane) {
  const words = el("span", { class: "verdict-words" });
  const pinButton = button(icon("pin"), () => pin(scene, lane), {
    class: "quiet small",
    "aria-label": `Pin the curve of ${lane.label}`,
    title: "Pin this curve, to compare with the next",
  });
  const name = el("b", { class: "key" }, swatch(lane.style), lane.label, METHODS[lane.method].beyondPaper && "*");
  const node = el("li", { "data-method": lane.id }, name, words, pinButton);
  /** @param {Lane[]} winners */
  const render = (winners) => {
    const { code, message, success } = verdictOf(scene, lane);
    if (words.textContent !== message) words.textContent = message;
    words.classList.toggle("good", success);
    pinButton.disabled = !lane.current?.iteration;
    node.toggleAttribute("data-winner", winners.includes(lane));
    node.dataset.verdict = code;
    node.dataset.iteration = String(lane.current?.iteration ?? "");
    node.dataset.error = String(lane.current?.error ?? "");
  };
  return { node, render };
}

/** @param {State} state */
function pinChips({ pins, scene }) {
  const styles = pinStyles(pins, scene);
  return pins.map((pinned, i) => {
    const style = styles[i];
    return button([swatch(style), el("span", {}, style.brief), icon("close")], () => unpin(pinned), {
      class: "quiet small",
      "aria-busy": String(!pinned.spec),
      "aria-label": `Unpin ${style.brief}`,
      title: "Unpin",
    });
  });
}

/**
 * Says on the plot that its curves are not those of the settings beside it.
 * @param {string} refused
 */
function earlierBanner(refused) {
  const text = refused ? `Refused: ${refused}.` : "Press Run for the settings shown.";
  const undo = refused && button("Undo", dropRefused, { class: "small" });
  return [el("span", {}, el("b", {}, "An earlier run. "), text), undo];
}

/** @returns {import("../state.js").View} */
export function raceView() {
  const plot = new Plot({ legend: false });
  const across = segmented(
    "Horizontal axis",
    [
      ["iteration", "iteration"],
      ["time", "time"],
    ],
    (x) => change({ x }),
  );
  const up = segmented(
    "Vertical axis",
    [
      ["error", "error"],
      ["residual", "residual"],
    ],
    (y) => change({ y }),
  );
  across.node.dataset.part = "x";
  up.node.dataset.part = "y";
  const verdicts = el("ul", { class: "verdicts" });
  const footnote = el("span", { class: "hint" }, "* beyond the paper");
  const winner = el("p", { class: "winner" });
  const chips = el("div", { class: "pins" });
  const earlier = el("p", { class: "earlier notice bad", role: "status" });
  const busy = el("p", { class: "busy" });
  const announcement = el("p", { class: "visually-hidden", role: "status" });
  const head = panelHead("The race", up.node, across.node, plot.tools);
  const foot = el("div", { class: "race-foot" }, winner, footnote);
  plot.node.append(earlier);
  fill(byId("race"), head, plot.node, verdicts, foot, chips, busy, announcement);

  /** @type {Scene | null} */
  let listed = null;
  /** @type {ReturnType<typeof verdictRow>[]} */
  let rows = [];
  const [pinsChanged, endChanged, winnerChanged, earlierChanged] = Array.from({ length: 4 }, whenChanged);
  return (state) => {
    const { scene, settings, checking, drawing, pins } = state;
    if (scene !== listed) {
      listed = scene;
      rows = scene?.lanes.map((lane) => verdictRow(scene, lane)) ?? [];
      fill(verdicts, ...rows.map(({ node }) => node));
    }
    const { winners = [], headline = "", rest = "" } = scene ? winnerOf(scene, settings.x === "time") : {};
    for (const { render } of rows) render(winners);
    winnerChanged([headline, rest], () => fill(winner, el("b", {}, headline), rest));
    const model = raceModel(state);
    plot.update(model);
    across.set(settings.x ?? "iteration");
    up.set(settings.y ?? "error");
    up.node.hidden = scene?.hasTruth === false;
    footnote.hidden = !scene?.lanes.some(({ method }) => METHODS[method].beyondPaper);
    pinsChanged([pins.map(({ entries, ...rest }) => [rest, entries.length]), scene?.chosen], () =>
      fill(chips, ...pinChips(state)),
    );
    const ended = scene?.lanes.every(hasEnded) ? model.summary : "";
    endChanged(ended, () => fill(announcement, ended));
    earlier.hidden = !isEarlier(state);
    const refused = refusedSettings(state);
    earlierChanged(refused, () => fill(earlier, ...earlierBanner(refused)));
    busy.hidden = !checking && !drawing;
    busy.textContent = drawing
      ? `Drawing an operator of ${formatBytes(drawing.operatorBytes)}, and measuring…`
      : `${checking}…`;
  };
}
