import { make } from "./dom.js";
import { Drafts } from "./drafts.js";
import { Lesson } from "./lesson.js";
import { packed, unpacked } from "./links.js";

const SHARED = "From a link";
// Browsers allow only so many changes of the address in a minute.
const ADDRESS_DELAY_MS = 400;
const NOT_KEPT = "This browser cannot keep this draft. Use Download before you leave the page.";
const NOT_HERE = "This link is damaged, or names something that is not in this browser.";
const TO_RUN = "These texts came from a link. Read them, and then press Run.";

/**
 * What one half of the page has open: an example, a draft or a link's texts. Its address is
 * `#HALF/example/NAME/QUESTION`, `#HALF/text/PACKED`, or for a very long draft `#HALF/draft/ID`.
 */
export class Menu {
  #example = null;
  #draft = null;
  #address = "";
  #exampleAsOpened = "";
  #timer;

  /** `half` has `form`, `state`, `load`, `ask`, `view` and `notify`. */
  constructor(half, examples) {
    Object.assign(this, { half, examples, name: half.root.dataset.half });
    this.drafts = new Drafts(this.name);
    this.lesson = new Lesson(half.root, (index) => this.#ask(index));
    this.select = document.querySelector(`[data-menu=${this.name}]`);
    this.select.addEventListener("change", () => this.#choose(this.select.value));
    addEventListener("storage", () => this.#list());
  }

  get hasDraft() {
    return this.#draft !== null;
  }

  /** Open what an address names. With none, what was open stays; at first, the latest draft. */
  async visit(address, draftId) {
    clearTimeout(this.#timer);
    const [kind, key, number] = address.split("/");
    const draft = this.drafts.get(draftId ?? (kind === "draft" && key));
    const example = kind === "example" && this.examples.find(({ name }) => name === key);
    if (draft) return this.#openDraft(draft, "replaceState");
    if (example) return this.#openExample(example, Number(number ?? 1) - 1, "replaceState");
    const fields = kind === "text" && (await unpacked(key ?? "", this.half.form.blank));
    if (fields) return this.#openLink(fields, address);
    const [latest] = this.drafts.all();
    if (this.#address) this.#record("replaceState");
    else if (latest) this.#openDraft(latest, "replaceState");
    else this.#openExample(this.examples[0], 0, "replaceState");
    if (address) this.half.notify(NOT_HERE);
  }

  /** Keep what is on the page. Only an open draft is written over, and not if a `title` is given. */
  remember(title) {
    const before = this.#draft;
    const name = title ?? (this.#example ? `${this.#example.title}, edited` : SHARED);
    const fields = this.half.state();
    const isNew = title || !before;
    this.#draft = isNew ? this.drafts.add(name, fields) : this.drafts.update(before, fields);
    if (!this.#resemblesExample(fields)) this.#dropLesson();
    this.lesson.press(-1);
    // Listing reads every draft, which is too much for each key that is pressed.
    if (this.select.options[0]?.value !== this.#draft.id) this.#list();
    this.half.notify(this.drafts.isKept(this.#draft) ? "" : NOT_KEPT);
    clearTimeout(this.#timer);
    if (this.#draft.id === before?.id) {
      this.#timer = setTimeout(() => this.#pack(), ADDRESS_DELAY_MS);
    } else {
      this.#openedAt(`draft/${this.#draft.id}`, "pushState");
      this.#pack();
    }
  }

  /** Leave the open draft as it is, and go on in a copy. */
  branch() {
    if (this.#draft) this.remember(this.#draft.title);
  }

  /** The address of what is on the page; null if that is too long for one. */
  async link() {
    const fields = this.#changedFields();
    const text = await packed(fields);
    const isPlain = !this.#draft && JSON.stringify(fields) === this.#exampleAsOpened;
    const address = isPlain ? this.#address : text && `text/${text}`;
    return address && new URL(`#${this.name}/${address}`, location).href;
  }

  discard() {
    if (!confirm(`Delete “${this.#draft.title}”? This cannot be undone.`)) return;
    this.drafts.remove(this.#draft);
    this.#openExample(this.examples[0], 0, "replaceState");
  }

  #choose(value) {
    const example = this.examples.find(({ name }) => name === value);
    const draft = this.drafts.get(value);
    if (example) this.#openExample(example, 0, "pushState");
    else if (draft) this.#openDraft(draft, "pushState");
  }

  #openExample(example, wanted, how) {
    const index = wanted in example.questions ? wanted : 0;
    [this.#example, this.#draft] = [example, null];
    this.lesson.offer(example.questions);
    this.lesson.teach(index);
    this.half.load({ ...example.fields, ...example.questions[index]?.fields });
    this.half.view(example.questions[index]?.view);
    this.#openedExample(index, how);
  }

  #openedExample(index, how) {
    this.#exampleAsOpened = JSON.stringify(this.#changedFields());
    this.#openedAt(`example/${this.#example.name}${index ? `/${index + 1}` : ""}`, how);
  }

  /** A question changes only the fields that some question of its example sets. */
  #ask(index) {
    const { fields, questions } = this.#example;
    const own = { ...this.half.form.blank, ...fields };
    const asked = questions.flatMap((question) => Object.keys(question.fields));
    const unasked = Object.fromEntries(asked.map((name) => [name, own[name]]));
    const typed = this.half.state()[this.half.asking];
    const isTheUsers = questions.every((each) => each.fields[this.half.asking] !== typed);
    this.lesson.teach(index);
    this.half.ask({ ...unasked, ...questions[index].fields });
    this.half.view(questions[index].view);
    if (!this.#draft) this.#openedExample(index, "pushState");
    else if (isTheUsers) this.branch();
    else this.remember();
    this.lesson.press(index);
  }

  #openDraft(draft, how) {
    this.#draft = draft;
    this.#dropLesson();
    this.half.load(draft.fields);
    this.#openedAt(`draft/${draft.id}`, how);
    this.#pack();
  }

  /** Any site can link here, so a link's texts wait for the user to run them. */
  #openLink(fields, address) {
    this.#draft = null;
    this.#dropLesson();
    this.half.load(fields, { waits: true });
    this.#openedAt(address, "replaceState");
    this.half.notify(TO_RUN);
  }

  #openedAt(address, how) {
    clearTimeout(this.#timer);
    this.#address = address;
    this.#record(how);
    this.#list();
    this.half.notify(this.#draft && !this.drafts.isKept(this.#draft) ? NOT_KEPT : "");
  }

  async #pack() {
    const draft = this.#draft;
    const text = await packed(this.#changedFields());
    if (draft !== this.#draft) return;
    this.#address = text ? `text/${text}` : `draft/${draft.id}`;
    if (history.state?.draft === draft.id) this.#record("replaceState");
  }

  #record(how) {
    history[how]({ draft: this.#draft?.id }, "", `#${this.name}/${this.#address}`);
  }

  #changedFields() {
    const pairs = Object.entries(this.half.form.values());
    return Object.fromEntries(pairs.filter(([name, value]) => value !== this.half.form.blank[name]));
  }

  #dropLesson() {
    this.#example = null;
    this.lesson.offer([]);
  }

  /** A lesson still applies while most lines of its main text are there. */
  #resemblesExample(fields) {
    const lines = this.#example?.fields[this.half.main]?.split("\n").filter((l) => l.trim()) ?? [];
    const kept = lines.filter((line) => fields[this.half.main].includes(line));
    return kept.length > lines.length / 2;
  }

  #list() {
    const drafts = this.drafts.all().map(({ id, title }) => [title, id]);
    const groups = Map.groupBy(this.examples, ({ group }) => group);
    const options = (label, pairs) =>
      Object.assign(make("optgroup", pairs.map((pair) => new Option(...pair))), { label });
    const isLink = !this.#draft && !this.#example;
    this.select.replaceChildren(
      ...(isLink ? [new Option(SHARED, "")] : []),
      ...(drafts.length ? [options("Your drafts", drafts)] : []),
      ...[...groups].map(([label, all]) => options(label, all.map((e) => [e.title, e.name]))),
    );
    this.select.value = this.#draft?.id ?? this.#example?.name ?? "";
    this.half.part(".discard").hidden = !this.#draft;
  }
}
