// The test behind the expected errors: known values that were hidden, against what they were filled with.

import { el } from "../ui/dom.js";
import { counted, formatCount } from "../ui/format.js";
import { Plot } from "../ui/plot.js";
import { rangeOf, variableFinder } from "./places.js";
import { formatValue } from "./words.js";

const MOST_POINTS = 1500;

export function createTestPlot() {
  const plot = new Plot();
  const caption = el("p", { class: "readout hint" });
  return {
    node: el("div", { class: "plot" }, plot.node, caption),
    /**
     * @param {import("./state.js").Job} job
     * @param {number} variable
     * @param {string} name
     */
    show({ data, filled }, variable, name) {
      const { positions = [], fills = [] } = filled?.validation ?? {};
      const variableAt = variableFinder(data.shape, filled?.report);
      const tests = [...positions.keys()].filter((i) => variableAt(positions[i]) === variable);
      const every = Math.ceil(tests.length / MOST_POINTS);
      const shown = tests
        .filter((_, i) => i % every === 0)
        .sort((a, b) => data.data[positions[a]] - data.data[positions[b]]);
      const [x, y] = [shown.map((i) => data.data[positions[i]]), shown.map((i) => fills[i])];
      const ends = rangeOf(x, y);
      plot.update({
        title: `The test of ${name}`,
        x: { label: `true ${name}`, format: formatValue },
        y: { label: "filled in as", format: formatValue },
        series: [
          { label: "hidden values", colour: "--filled", mark: "points", faint: shown.length > 200, x, y },
          { label: "a perfect fill", colour: "--muted", thin: true, dash: [4, 3], x: ends, y: ends },
        ],
      });
      const share = shown.length < tests.length ? ` ${formatCount(shown.length)} of them are drawn.` : "";
      caption.textContent = filled
        ? `As a test, ${counted(tests.length, "known value")} had to be filled like gaps. The nearer the line, the better.${share}`
        : "The test comes at the end of the work.";
    },
  };
}
