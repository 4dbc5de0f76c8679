import { openDialog } from "../../ui/dom.js";
import { messageOf } from "../../ui/format.js";
import { fetched } from "../on-demand.js";

export function showExports() {
  return fetched(import("../data/export.js")).then(
    ({ openExports }) => openExports(),
    (error) => openDialog("Export", messageOf(error)),
  );
}
