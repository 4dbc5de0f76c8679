import { button, byId, el, fill, openDialog, whenChanged } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { change, openLesson, tryInLesson } from "../actions.js";
import { LESSONS } from "../lessons.js";
import { textOf } from "../settings.js";

/** @import { Lesson } from "../lessons.js" */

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

/**
 * @param {Lesson} lesson
 * @param {HTMLElement[]} tries
 */
function card(lesson, tries) {
  const number = LESSONS.indexOf(lesson) + 1;
  const next = LESSONS[number];
  const answer = el("p", { id: "answer", class: "answer", hidden: true }, lesson.answer);
  const reveal = button("Answer", toggle, { "aria-expanded": "false", "aria-controls": "answer" });
  function toggle() {
    answer.hidden = !answer.hidden;
    reveal.setAttribute("aria-expanded", String(!answer.hidden));
  }
  return [
    el("div", { class: "question" }, el("h2", {}, `${number}. ${lesson.title}`), el("p", {}, lesson.question)),
    el("div", { class: "row" }, ...tries),
    el(
      "div",
      { class: "row" },
      reveal,
      next && button("Next", () => openLesson(next), { "aria-label": "Next lesson" }),
      button(icon("close"), () => change({ lesson: undefined }), { class: "quiet", "aria-label": "Leave the lesson" }),
    ),
    answer,
  ];
}

/** @returns {import("../state.js").View} */
export function lessonView() {
  const section = byId("lesson");
  const changed = whenChanged();
  /** @type {HTMLElement[]} */
  let tries = [];
  return ({ settings }) => {
    const lesson = LESSONS.find(({ id }) => id === settings.lesson);
    section.hidden = !lesson;
    if (!lesson) return changed(null, () => fill(section));
    changed(lesson.id, () => {
      const hadFocus = section.contains(document.activeElement);
      tries = lesson.tries.map(({ label, change: patch }) => button(label, () => tryInLesson(patch)));
      fill(section, ...card(lesson, tries));
      if (hadFocus) tries[0]?.focus();
    });
    lesson.tries.forEach(({ change: patch }, i) => {
      tries[i]?.setAttribute(
        "aria-pressed",
        String(textOf(patch, lesson.control) === textOf(settings, lesson.control)),
      );
    });
  };
}
