import { button, make } from "./dom.js";

/** An example's questions, as a row of buttons, and the note of the one that is chosen. */
export class Lesson {
  #questions = [];

  constructor(root, onChoose) {
    this.note = root.querySelector(".lesson");
    this.chips = root.querySelector(".chips");
    this.onChoose = onChoose;
  }

  offer(questions) {
    this.#questions = questions;
    const chip = ({ title }, index) => button("button.chip", () => this.onChoose(index), title);
    this.chips.replaceChildren(...questions.map(chip));
    this.note.replaceChildren();
  }

  teach(index) {
    const parts = (this.#questions[index]?.note ?? "").split("`");
    const shown = parts.map((part, odd) => (odd % 2 ? make("code", part) : part));
    this.note.replaceChildren(...shown.filter(Boolean));
    this.press(index);
  }

  press(index) {
    [...this.chips.children].forEach((chip, at) => (chip.ariaPressed = String(at === index)));
  }
}
