// The link to this run: as text, as a QR code, and as an iframe.

import { DATA_WITHOUT_CONTROL, fillsPanel } from "../../shared/settings/data.js";
import { KEYS, MAX_QUESTION_LENGTH, PANELS, PARTS, SETTINGS } from "../../shared/settings/table.js";
import { copyable } from "../../ui/copyable.js";
import { el, fill, openDialog, svg } from "../../ui/dom.js";
import { findsRank, weighsBlocks } from "../../ui/methods.js";
import { addressOf } from "../history.js";
import { isHomework } from "../homework.js";
import { heldSettings, laneWith, refusedSettings } from "../scene.js";
import { state } from "../state.js";
import { settingsTaken } from "../typing.js";

/** @import { Settings } from "../../shared/settings/table.js" */

const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/;
const WITHOUT_CONTROL = [...DATA_WITHOUT_CONTROL, "paused", "panel", "hide", "lesson", "question", "pins"];

/**
 * The question and the hidden parts as the dialog was left, which hold until the page's own change.
 * @type {{ from: string, settings: Settings } | undefined}
 */
let draft;

/** @param {string} address */
async function qrCode(address) {
  const { encode } = await import("../../vendor/uqr/uqr.js");
  const { data, size } = encode(address, { border: 4, ecc: "L" });
  const d = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : ""))).join("");
  return svg(
    "svg",
    { viewBox: `0 0 ${size} ${size}`, role: "img", "aria-label": "The link as a QR code" },
    svg("path", { d }),
  );
}

/**
 * @param {Settings} settings
 * @param {string} panel
 */
function embedding(settings, panel) {
  const hidden = (settings.hide ?? []).filter((part) => part !== panel);
  const src = addressOf(
    panel ? { ...settings, panel, hide: hidden } : { ...settings, hide: [...new Set([...hidden, "header"])] },
  );
  const title = `Modewise: ${/** @type {Record<string, string>} */ (PANELS)[panel] ?? "the playground"}`;
  return el("iframe", { src, title, width: "100%", height: panel ? 480 : 740, loading: "lazy" }).outerHTML;
}

/** @param {Settings} settings */
function cautions({ data, file, seed }) {
  return [
    isHomework({ seed }) && "This link holds the secret seed of a homework problem: whoever opens it sees the answer.",
    LOOPBACK.test(location.hostname) &&
      "This address works on this machine only. For a class, host the site, or serve it on your network with “go run . -addr 0.0.0.0:8417”.",
    data === "file" && `The link holds no data: whoever opens it is asked for “${file}”.`,
  ].map((text) => text && el("p", { class: "hint" }, text));
}

/** @param {import("../state.js").State} state */
function refusalWarning(state) {
  const refused = refusedSettings(state);
  const text = refused
    ? `The link is that of the run on show. It leaves out what was refused: ${refused}.`
    : state.refusal && `These settings cannot run here: ${state.refusal.message}`;
  return text && el("p", { class: "notice bad", role: "alert" }, text);
}

/**
 * Whether a panel has anything to show in this run.
 * @param {string} panel
 * @param {import("../state.js").Scene | null} scene
 */
function hasContent(panel, scene) {
  if (!scene) return false;
  if (panel === "weights") return Boolean(laneWith(scene, {}, weighsBlocks));
  if (panel === "tuning") return Boolean(laneWith(scene, {}, findsRank));
  return fillsPanel(panel, scene);
}

export async function showShare() {
  await settingsTaken();
  if (document.querySelector("dialog[open] .share")) return;
  const held = heldSettings(state);
  const from = JSON.stringify([held.question, held.hide]);
  const base = draft?.from === from ? { ...held, ...draft.settings } : held;
  const link = copyable("link", 4);
  const snippet = copyable("snippet", 4);
  const code = el("div", { class: "qr" });
  /** @type {(text: string, attributes: import("../../ui/dom.js").Attributes) => HTMLLabelElement} */
  const check = (text, attributes) =>
    el("label", { class: "check" }, el("input", { type: "checkbox", onchange: refresh, ...attributes }), text);
  const controls = KEYS.filter((key) => !WITHOUT_CONTROL.includes(key)).map((key) => [key, SETTINGS[key].label]);
  const hideable = [...Object.entries(PANELS), ...Object.entries(PARTS), ...controls];
  const parts = el(
    "div",
    { class: "parts" },
    ...hideable.map(([value = "", text = ""]) => check(text, { value, checked: base.hide?.includes(value) })),
  );
  const paused = check("Start paused", { checked: base.paused });
  const presenting = check("Large type, for a projector", {});
  const panel = el(
    "select",
    { "aria-label": "What to embed", onchange: refresh },
    el("option", { value: "" }, "the whole playground"),
    ...Object.entries(PANELS).map(([value, text]) => hasContent(value, state.scene) && el("option", { value }, text)),
  );
  const question = el(
    "textarea",
    { class: "prose-box", rows: 3, maxlength: MAX_QUESTION_LENGTH, "aria-label": "Your question", oninput: refresh },
    base.question,
  );

  function refresh() {
    const hide = Array.from(parts.querySelectorAll("input"), (box) => (box.checked ? box.value : "")).filter(Boolean);
    const ticked = (/** @type {HTMLElement} */ label) => label.querySelector("input")?.checked || undefined;
    const asked = /** @type {string | undefined} */ (SETTINGS.question.type.parse(question.value.trim()));
    const settings = { ...base, hide, question: asked, paused: ticked(paused), present: ticked(presenting) };
    draft = { from, settings: { hide, question: asked } };
    link.set(addressOf(settings));
    snippet.set(embedding(settings, panel.value));
    qrCode(addressOf(settings)).then(
      (picture) => fill(code, picture),
      () => fill(code, el("p", { class: "hint" }, "The QR code could not be made. The link still works.")),
    );
  }

  openDialog(
    "Share this run",
    refusalWarning(state),
    el(
      "div",
      { class: "share" },
      code,
      el("div", { class: "stack" }, link.node, el("div", { class: "row" }, paused, presenting), ...cautions(base)),
    ),
    el(
      "details",
      { open: Boolean(base.question) },
      el("summary", {}, "Ask a question"),
      el("div", { class: "stack" }, question, el("p", { class: "hint" }, "It is shown above the race, as plain text.")),
    ),
    el("details", { open: Boolean(base.hide?.length) }, el("summary", {}, "Hide parts of the page"), parts),
    el("details", {}, el("summary", {}, "Embed in another page"), el("div", { class: "stack" }, panel, snippet.node)),
  ).classList.add("wide");
  refresh();
  link.copy();
}
