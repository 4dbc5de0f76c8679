// The curves of the race, with a verdict for each.

import { METHODS } from "../../api/catalogue.js";
import { button, byId, el, fill, segmented, whenChanged } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { Plot, swatch } from "../../ui/plot.js";
import { change, dropRefused, pin, unpin } from "../actions.js";
import { whenFetched } from "../on-demand.js";
import { pinStyles } from "../pins.js";
import { entrantsOf, hasTrueError, isEarlier, isOver, refusedSettings } from "../scene.js";
import { mixesIterations, verdictOf, winnerOf } from "../verdict.js";
import { busyView } from "./busy.js";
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
  /** @type {(winners: Lane[], live: boolean) => void} */
  const render = (winners, live) => {
    const { code, message, success } = verdictOf(lane, live);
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

/**
 * Trials need two lanes to compare, and a problem that a new seed draws anew, which a bundle is not.
 * @param {Scene} scene
 */
function canBeTried(scene) {
  return entrantsOf(scene).length > 1 && !(scene.data && "bundle" in scene.data);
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
  const footnote = el("span", { class: "hint" });
  const winner = el("p", { class: "winner" });
  const chips = el("div", { class: "pins" });
  const earlier = el("p", { class: "earlier notice bad", role: "status" });
  const busy = busyView();
  const trials = button(
    "Is it luck? Run 20 trials",
    () => whenFetched(import("./trials.js"), (it) => it.showTrials()),
    {
      class: "small",
      "data-part": "trials",
      hidden: true,
    },
  );
  const announcement = el("p", { class: "visually-hidden", role: "status" });
  const head = panelHead("The race", up.node, across.node, plot.tools);
  const foot = el("div", { class: "race-foot" }, winner, trials, footnote);
  plot.node.append(earlier);
  fill(byId("race"), head, plot.node, verdicts, foot, chips, busy.node, announcement);

  /** @type {Scene | null} */
  let listed = null;
  /** @type {ReturnType<typeof verdictRow>[]} */
  let rows = [];
  const [pinsChanged, endChanged, winnerChanged, earlierChanged] = Array.from({ length: 4 }, whenChanged);
  return (state) => {
    const { scene, settings, pins } = state;
    if (scene !== listed) {
      listed = scene;
      rows = scene?.lanes.map((lane) => verdictRow(scene, lane)) ?? [];
      fill(verdicts, ...rows.map(({ node }) => node));
    }
    const { winners = [], headline = "", rest = "" } = scene ? winnerOf(scene, settings.x === "time") : {};
    for (const { render } of rows) render(winners, state.live);
    winnerChanged([headline, rest], () => fill(winner, el("b", {}, headline), rest));
    const model = raceModel(state);
    plot.update(model);
    across.set(settings.x ?? "iteration");
    up.set(settings.y ?? "error");
    up.node.hidden = scene !== null && !hasTrueError(scene);
    const rounds =
      scene && mixesIterations([...scene.lanes, ...pins]) ? "; one iteration of self-tuning is many steps" : "";
    footnote.textContent = `* beyond the paper${rounds}`;
    footnote.hidden = !rounds && !scene?.lanes.some(({ method }) => METHODS[method].beyondPaper);
    pinsChanged([pins.map(({ entries, ...rest }) => [rest, entries.length]), scene?.chosen], () =>
      fill(chips, ...pinChips(state)),
    );
    const ended = scene && isOver(scene) ? model.summary : "";
    endChanged(ended, () => fill(announcement, ended));
    earlier.hidden = !isEarlier(state);
    const refused = refusedSettings(state);
    earlierChanged(refused, () => fill(earlier, ...earlierBanner(refused)));
    trials.hidden = !scene || !canBeTried(scene) || !(headline || settings.own) || isEarlier(state);
    busy.render(state);
  };
}
