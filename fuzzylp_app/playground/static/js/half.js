import { failure, post } from "./api.js";
import { button, make } from "./dom.js";
import { Form } from "./form.js";
import { base64 } from "./links.js";
import { Menu } from "./menu.js";
import { Tabs } from "./tabs.js";

// In base 64 this just fits the server's limit on a request.
const MAX_FILE_BYTES = 3_000_000;
const FILE_NAMES = {
  program: "program.fpl",
  lattice: "lattice.pl",
  similarity: "similarities.sim",
  xml: "document.xml",
  document: "document.xml",
  rules: "rules.fpl",
  labels: "labels.toml",
  weights: "weights.toml",
};

/**
 * What the two halves of the page share: texts, a menu, keys, and problems at their lines.
 * A subclass has `run()`, `stop()`, `clear()`, and `refresh()`, which brings its controls up to date.
 * Its `main` and `asking` name the fields of its chief text and of its question.
 */
export class Half {
  constructor(root, examples) {
    this.root = root;
    this.part(".outcome").append(document.querySelector("#outcome").content.cloneNode(true));
    this.part(".source").append(document.querySelector("#files").content.cloneNode(true));
    this.form = new Form(root);
    this.texts = new Tabs(this.part(".source"), (name) => this.textShown(name));
    this.menu = new Menu(this, examples);
    this.part(".run").addEventListener("click", () => this.run());
    this.part(".stop").addEventListener("click", () => this.stop());
    this.part(".open").addEventListener("click", () => this.#chooseFile());
    this.part(".download").addEventListener("click", () => this.#download());
    this.part(".share").addEventListener("click", () => this.#share());
    this.part(".discard").addEventListener("click", () => this.menu.discard());
    root.addEventListener("input", ({ target }) => target.matches("textarea") && this.edited());
    for (const control of this.form.controls) {
      control.addEventListener("change", () => {
        this.changed(control);
        this.adjusted();
      });
    }
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  /** With `waits`, nothing runs until the user asks. */
  load(fields, { waits = false } = {}) {
    const whole = { ...this.form.blank, ...fields };
    this.texts.show(waits ? this.main : this.texts.tabs[0].dataset.tab);
    if (!waits) return this.ask(whole);
    this.form.assign(whole);
    this.refresh();
    this.clear();
  }

  ask(fields) {
    this.form.assign(fields);
    this.refresh();
    this.run();
  }

  /** All that a draft keeps. */
  state() {
    return this.form.values();
  }

  edited() {
    this.menu.remember();
    this.refresh();
  }

  /** To move a control changes a draft, but does not start one. */
  adjusted() {
    if (this.menu.hasDraft) this.menu.remember();
  }

  notify(text) {
    this.part(".notice").textContent = text;
  }

  /** Show the tab that a lesson is about. */
  view() {}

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
    const content = async () => base64(new Uint8Array(await file.arrayBuffer()));
    const { text, problems } =
      file.size > MAX_FILE_BYTES
        ? failure(`${file.name} is over the playground's limit of 3 MB; the commands take more`)
        : await post("decode", { content: await content(), field });
    if (text === undefined) return this.showOutcome("", problems);
    this.form.assign({ [field]: text });
    this.menu.remember(file.name);
    this.refresh();
    this.run();
  }

  #download() {
    const field = this.openedField;
    const href = URL.createObjectURL(new Blob([declaredUtf8(this.form.editors[field].value)]));
    Object.assign(make("a"), { href, download: FILE_NAMES[field] }).click();
    URL.revokeObjectURL(href);
  }

  async #share() {
    const link = await this.menu.link();
    if (!link) return this.notify("These texts are too long for a link. Use Download.");
    try {
      await navigator.clipboard.writeText(link);
      this.notify("Copied. It opens for anyone who runs the playground on this port.");
    } catch {
      prompt("Copy this link:", link);
    }
  }
}

/** A download is UTF-8, whatever the file that a document came from was. */
function declaredUtf8(text) {
  return text.replace(/^(<\?xml[^>]*encoding\s*=\s*["'])[^"']*/, "$1UTF-8");
}
