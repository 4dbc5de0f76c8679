import { LESSONS } from "../../shared/settings/lessons.js";
import { differingKeys } from "../../shared/settings/table.js";
import { button, byId, el, fill, openDialog, whenChanged } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { change, openLesson, tryInLesson } from "../actions.js";
import { isConcealed } from "./layout.js";

/** @import { Lesson } from "../../shared/settings/lessons.js" */

export function showLessons() {
  const choices = LESSONS.map((lesson, i) =>
    button([el("b", {}, `${i + 1}. ${lesson.title}`), el("span", { class: "hint" }, lesson.question)], () => {
      dialog.close();
      openLesson(lesson);
    }),
  );
  /** @type {HTMLDialogElement} */
  const dialog = openDialog("Lessons", el("div", { class: "choices" }, ...choices));
}

/** @param {string} label */
function closeButton(label) {
  return button(icon("close"), () => change({ lesson: undefined, question: undefined }), {
    class: "quiet",
    "aria-label": label,
  });
}

/**
 * Anyone can write a link, so the heading says whose words these are.
 * @param {string} question
 */
function questionCard(question) {
  return [
    el("div", { class: "question" }, el("h2", {}, "This link asks"), el("p", { class: "asked" }, question)),
    closeButton("Close the question"),
  ];
}

/**
 * @param {Lesson} lesson
 * @param {HTMLElement[]} tries
 * @param {import("../../shared/settings/table.js").Settings} settings
 */
function lessonCard(lesson, tries, settings) {
  const number = LESSONS.indexOf(lesson) + 1;
  const next = !isConcealed("lessons", { hide: settings.hide }) && LESSONS[number];
  const answered = !isConcealed("answer", settings);
  const answer = el("p", { id: "answer", class: "answer", hidden: true }, lesson.answer);
  const reveal = button("Answer", toggle, { "aria-expanded": "false", "aria-controls": "answer" });
  function toggle() {
    answer.hidden = !answer.hidden;
    reveal.setAttribute("aria-expanded", String(!answer.hidden));
  }
  const asked = settings.question && [el("b", {}, "This link asks: "), settings.question];
  return [
    el(
      "div",
      { class: "question" },
      el("h2", {}, `${number}. ${lesson.title}`),
      el("p", { class: "asked" }, ...(asked || [lesson.question])),
    ),
    tries.length > 0 && el("div", { class: "row" }, ...tries),
    el(
      "div",
      { class: "row" },
      answered && reveal,
      next && button("Next", () => openLesson(next), { "aria-label": "Next lesson" }),
      closeButton("Leave the lesson"),
    ),
    answered && answer,
  ];
}

/** @returns {import("../state.js").View} */
export function lessonView() {
  const section = byId("lesson");
  const changed = whenChanged();
  /** @type {HTMLElement[]} */
  let tries = [];
  return ({ settings }) => {
    const { question } = settings;
    const lesson = LESSONS.find(({ id }) => id === settings.lesson);
    section.hidden = !lesson && !question;
    changed([lesson?.id, question, settings.hide], () => {
      const hadFocus = section.contains(document.activeElement);
      tries = lesson?.tries.map(({ label, change: patch }) => button(label, () => tryInLesson(patch))) ?? [];
      if (lesson) fill(section, ...lessonCard(lesson, tries, settings));
      else fill(section, ...(question ? questionCard(question) : []));
      if (hadFocus) section.querySelector("button")?.focus();
    });
    lesson?.tries.forEach(({ change: patch }, i) => {
      tries[i]?.setAttribute("aria-pressed", String(differingKeys({ ...settings, ...patch }, settings).length === 0));
    });
  };
}
