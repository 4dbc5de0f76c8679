import { byId, fill } from "../../ui/dom.js";
import { pipelineDiagram } from "../../ui/pipeline.js";
import { panelHead } from "./layout.js";

/** @returns {import("../state.js").View} */
export function pipelineView() {
  const head = panelHead("How it is measured");
  fill(byId("pipeline"), head);
  /** @type {import("../../modewise.js").Plan | undefined} */
  let shown;
  return ({ drawing, scene }) => {
    const plan = drawing ?? scene?.plan;
    if (plan !== shown) fill(byId("pipeline"), head, plan && pipelineDiagram(plan));
    shown = plan;
  };
}
