// The part of the Export dialog that shows the run as a program.

import { labelsOf } from "../../shared/files/names.js";
import { needsBrowser } from "../../shared/files/read.js";
import { copyable } from "../../ui/copyable.js";
import { button, el, segmented } from "../../ui/dom.js";
import { download } from "../../ui/download.js";
import { sketchIn, tensorIn } from "../scene.js";
import { dropOf } from "../sources.js";
import { stemOf } from "./names.js";
import { readOptionsOf } from "./read.js";
import { sketchName } from "./sketch-view.js";
import { SNIPPETS } from "./snippets.js";

/** @import { Tensor } from "../../modewise.js" */
/** @import { Lane, Scene } from "../state.js" */
/** @typedef {keyof typeof SNIPPETS} Language */

/** @param {Tensor} tensor */
function npyOf({ shape, data }) {
  const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const prefix = [0x93, ...new TextEncoder().encode("NUMPY"), 1, 0];
  const headerBytes = 256 - prefix.length - 2;
  const start = Uint8Array.of(...prefix, headerBytes, 0);
  return new Blob([start, `${fields.padEnd(headerBytes - 1)}\n`, /** @type {BlobPart} */ (data)]);
}

/**
 * The files that a program reads. Where not every language could make this tensor from the user's own,
 * the page hands it over as a .npy, or as its sketch.
 * @param {Scene} scene
 * @returns {{ source?: import("./snippets.js").Source, handed?: () => Blob | Uint8Array }}
 */
function inputOf(scene) {
  if (!scene.data) return {};
  const sketch = sketchIn(scene.data);
  if (sketch) return { source: { files: [sketchName(scene)], options: {} }, handed: () => sketch.bytes };
  const tensor = tensorIn(scene.data);
  const files = dropOf(scene.settings)?.files ?? [];
  if (tensor && (files.length === 0 || files.some(needsBrowser))) {
    const name = `${stemOf(scene)}${files.length > 0 ? "-input" : ""}.npy`;
    return { source: { files: [name], options: {} }, handed: () => npyOf(tensor) };
  }
  const names = files.map(({ name }) => name);
  return { source: { files: names, labels: labelsOf(files), options: readOptionsOf(scene.settings) } };
}

/** @param {Scene} scene */
export function codeSection(scene) {
  const code = copyable("code", 9);
  const { source, handed } = inputOf(scene);
  const tensor = tensorIn(scene.data);
  /** @type {Language} */
  let language = "JavaScript";
  /** @type {import("./snippets.js").Run | undefined} */
  let run;
  const names = /** @type {Language[]} */ (Object.keys(SNIPPETS));
  const languages = segmented(
    "Language",
    names.map((name) => [name, name]),
    write,
  );
  const [inputName = ""] = source?.files ?? [];
  const input = handed && button(`Its input, ${inputName}`, () => download(inputName, handed()), { class: "small" });

  /** @param {Language} chosen */
  function write(chosen) {
    language = chosen;
    languages.set(language);
    if (input) input.hidden = language === "Python";
    if (run) code.set(SNIPPETS[language](run));
  }

  const head = el("div", { class: "row" }, el("h3", {}, "This run as code"), languages.node, input);
  return {
    node: el("div", { class: "export-section" }, head, code.node),
    /**
     * @param {Lane} lane
     * @param {(kind: string, format: string) => string} fileName
     */
    show(lane, fileName) {
      // The problem's own solver keys may be another method's.
      const { shape, rank, seed, truth, noise, operator } = scene.plan.spec;
      const spec = lane.result?.spec ?? { shape, rank, seed, truth, noise, operator, ...lane.spec };
      run = { spec, source, result: fileName(lane.id, "npz"), labelled: Boolean(tensor?.labels) };
      write(language);
    },
  };
}
