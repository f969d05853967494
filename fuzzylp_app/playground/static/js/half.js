import { failure, post } from "./api.js";
import { button, make } from "./dom.js";
import { Form } from "./form.js";
import { Menu } from "./menu.js";
import { Tabs } from "./tabs.js";

// In base 64 this just fits the server's limit on a request.
const MAX_FILE_BYTES = 3_000_000;

/**
 * What the two halves of the page share: texts, a menu, keys, and problems at their lines.
 * A subclass has `run()`, `stop()`, and `refresh()`, which brings its controls up to date.
 */
export class Half {
  constructor(root, examples) {
    this.root = root;
    this.part(".outcome").append(document.querySelector("#outcome").content.cloneNode(true));
    this.form = new Form(root);
    this.texts = new Tabs(this.part(".source"), (name) => this.textShown(name));
    this.menu = new Menu(root, examples, {
      blank: this.form.blank,
      load: (fields) => this.load(fields),
      ask: (fields) => this.ask(fields),
    });
    this.part(".run").addEventListener("click", () => this.run());
    this.part(".stop").addEventListener("click", () => this.stop());
    this.part(".open").addEventListener("click", () => this.#chooseFile());
    root.addEventListener("input", ({ target }) => target.matches("textarea") && this.edited());
    for (const control of this.form.controls) {
      control.addEventListener("change", () => this.changed(control));
    }
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  load(fields) {
    this.texts.show(this.texts.tabs[0].dataset.tab);
    this.ask({ ...this.form.blank, ...fields });
  }

  ask(fields) {
    this.form.assign(fields);
    this.refresh();
    this.run();
  }

  edited() {
    this.menu.remember(this.form.values());
    this.refresh();
  }

  changed() {
    this.run();
  }

  textShown() {}

  /** The editor that an opened file goes to. */
  get openedField() {
    return this.texts.current;
  }

  /** Enter runs a question of one line; Ctrl+Enter runs from anywhere. */
  onKey(event) {
    if (event.key === "Escape") this.stop();
    if (event.key !== "Enter" || event.isComposing || event.shiftKey) return;
    const isOneLine = event.target.matches("[data-inline]") && !event.target.value.includes("\n");
    if (event.ctrlKey || event.metaKey || isOneLine) {
      event.preventDefault();
      this.run();
    }
  }

  showOutcome(count, problems, ...content) {
    this.part(".count").textContent = count || "Answers";
    this.part(".answers").replaceChildren(...content.filter(Boolean));
    this.part(".problems").replaceChildren(...problems.map((problem) => this.#problem(problem)));
    for (const [name, editor] of Object.entries(this.form.editors)) {
      const own = problems.filter(({ field }) => field === name);
      editor.mark(own);
      this.texts.tab(name)?.classList.toggle("faulty", editor.area.ariaInvalid === "true");
    }
    const [first] = problems;
    if (first?.severity === "error" && first.line) this.pointAt(first.field, first.line);
  }

  pointAt(field, line) {
    this.texts.show(field);
    this.form.editors[field]?.pointAt(line);
  }

  #problem({ severity, message, field, line, column }) {
    const editor = this.form.editors[field];
    const goThere = () => {
      this.texts.show(field);
      editor.goTo(line ?? 1, column ?? 1);
    };
    const place = editor && button("button.place", goThere, field, line && `, line ${line}`);
    return make(`li.${severity}`, make("b", severity), make("span.message", message), place);
  }

  #chooseFile() {
    const chooser = Object.assign(make("input"), { type: "file" });
    chooser.addEventListener("change", () => this.#open(chooser.files[0], this.openedField));
    chooser.click();
  }

  async #open(file, field) {
    const { text, problems } =
      file.size > MAX_FILE_BYTES
        ? failure(`${file.name} is over the playground's limit of 3 MB; the commands take more`)
        : await post("decode", { content: await base64(file), field });
    if (text === undefined) return this.showOutcome("", problems);
    this.form.assign({ [field]: text });
    this.edited();
    this.run();
  }
}

async function base64(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
