import { button, make } from "./dom.js";

const DRAFT = "draft";

/** The examples of one half, each with questions to try, and the user's own last edit. */
export class Menu {
  #questions = [];
  // The example's own value of each field that one of its questions changes.
  #unasked = {};

  /** `load` is given all the fields of an example, and `ask` those of one of its questions. */
  constructor(root, examples, { blank, load, ask }) {
    const { half } = root.dataset;
    Object.assign(this, { examples, blank, load, ask, key: `fuzzylp.${half}` });
    this.lesson = root.querySelector(".lesson");
    this.chips = root.querySelector(".chips");
    this.select = document.querySelector(`[data-menu=${half}]`);
    this.draft = stored(this.key);
    this.draftOption = Object.assign(new Option("Your last edit", DRAFT), {
      disabled: !this.draft,
    });
    const options = examples.map(({ title }, index) => new Option(title, index));
    this.select.append(...options, this.draftOption);
    this.select.value = this.draft ? DRAFT : "0";
    this.select.addEventListener("change", () => this.open());
  }

  open() {
    const example = this.examples[this.select.value];
    this.#questions = example?.questions ?? [];
    const own = { ...this.blank, ...example?.fields };
    const changed = this.#questions.flatMap(({ fields }) => Object.keys(fields));
    this.#unasked = Object.fromEntries(changed.map((name) => [name, own[name]]));
    this.chips.replaceChildren(...this.#questions.map((question) => this.#chip(question)));
    this.#teach(this.#questions[0]);
    this.load(example ? { ...example.fields, ...this.#questions[0]?.fields } : this.draft);
  }

  /** Keep what the user has written, for the next visit and for after the next example. */
  remember(values) {
    this.draft = values;
    this.draftOption.disabled = false;
    this.select.value = DRAFT;
    for (const chip of this.chips.children) chip.ariaPressed = "false";
    try {
      localStorage.setItem(this.key, JSON.stringify(values));
    } catch {
      // Storage is full or turned off, so the draft lasts only as long as the page.
    }
  }

  #chip(question) {
    const choose = () => {
      this.#teach(question);
      this.ask({ ...this.#unasked, ...question.fields });
    };
    return button("button.chip", choose, question.title);
  }

  #teach(question) {
    const parts = (question?.note ?? "").split("`");
    this.lesson.replaceChildren(...parts.map((part, odd) => (odd % 2 ? make("code", part) : part)));
    [...this.chips.children].forEach((chip, index) => {
      chip.ariaPressed = String(this.#questions[index] === question);
    });
  }
}

function stored(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}
