// Taking local files: from the picker or from a drop.

import { acceptFiles } from "../shared/files/accept.js";
import { messageOf } from "../ui/format.js";
import { fetched } from "./on-demand.js";
import { update } from "./state.js";

/** @param {File[]} files */
async function take(files) {
  update({ checking: "Reading the data" });
  await fetched(import("./data/open.js")).then(
    ({ openFiles }) => openFiles(files),
    (error) => update({ checking: "", notice: { title: "The file was not opened.", text: messageOf(error) } }),
  );
}

export function takeFiles() {
  acceptFiles("Drop a tensor, a table, a picture, or a file for each sample.", take);
}
