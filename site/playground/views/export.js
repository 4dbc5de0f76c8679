import { openDialog } from "../../ui/dom.js";
import { messageOf } from "../../ui/format.js";
import { fetched } from "../on-demand.js";
import { settingsTaken } from "../typing.js";

export async function showExports() {
  await settingsTaken();
  return fetched(import("../data/export.js")).then(
    ({ openExports }) => openExports(),
    (error) => openDialog("Export", messageOf(error)),
  );
}
