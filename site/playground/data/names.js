// What the files that are made from a scene are called.

import { stemFor } from "../../shared/files/names.js";
import { tensorIn } from "../scene.js";
import { dropOf } from "../sources.js";

/**
 * The start of the name of every file that is saved from a scene.
 * @param {Pick<import("../state.js").Scene, "settings" | "data">} scene
 */
export function stemOf({ settings, data }) {
  const files = dropOf(settings)?.files;
  if (files) return stemFor(files, tensorIn(data));
  return settings.data === "picture" ? "robot" : String(settings.data);
}
