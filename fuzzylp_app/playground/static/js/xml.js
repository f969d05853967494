import { Channel } from "./api.js";
import { counted, make } from "./dom.js";
import { Half } from "./half.js";
import { HitList, suggestionList } from "./hits.js";
import { Outline } from "./outline.js";
import { NEUTRAL, hasFactors, settingOf, withSetting } from "./settings.js";

const PLACEHOLDERS = {
  xpath: "//name[condition avg condition]",
  xquery: "for $x in //name where $x/age = #tri(20,30,40)# return $x",
  search: 'some words, or "a phrase"',
  match: "<name><part>text</part></name>",
};

/** A document, and a query in one of four languages, whose answers light up its tree. */
export class Xml extends Half {
  main = "document";
  asking = "query";
  #language = "xpath";
  #queries = {};
  #outlined = null;

  constructor(root, { xml }) {
    super(root, xml);
    this.sliders = Object.keys(NEUTRAL).map((name) => this.part(`#${name}`));
    this.outline = new Outline(this.part(".outline"), (hit) => this.hits.choose(hit));
    this.hits = new HitList((hit) => this.#point(hit));
    this.channel = new Channel(
      "query",
      this.part(".outcome"),
      () => this.#request(),
      (reply, request) => this.#show(reply, request),
    );
    for (const slider of this.sliders) slider.addEventListener("input", () => this.#slide(slider));
  }

  run() {
    this.channel.run();
  }

  stop() {
    this.channel.stop();
  }

  clear() {
    this.channel.forget();
    this.showOutcome("", []);
  }

  load(fields, options) {
    this.#queries = { ...fields.queries };
    super.load(fields, options);
  }

  state() {
    return { ...super.state(), queries: this.#queries };
  }

  ask(fields) {
    this.part("#FILTER").value = NEUTRAL.FILTER;
    super.ask(fields);
  }

  /** Each language keeps its own query. */
  changed({ name, value }) {
    if (name !== "language") return this.run();
    this.#queries[this.#language] = this.form.editors.query.value;
    this.ask({ query: this.#queries[value] ?? "" });
  }

  textShown(name) {
    if (name === "tree" && this.#outlined !== this.form.editors.document.value) this.run();
  }

  get openedField() {
    return this.texts.current === "tree" ? "document" : this.texts.current;
  }

  refresh() {
    const { language, query } = this.form.values();
    this.#language = language;
    this.form.editors.query.area.placeholder = PLACEHOLDERS[language];
    for (const part of this.root.querySelectorAll("[data-for]")) {
      part.hidden = !part.dataset.for.split(" ").includes(language);
    }
    if (this.texts.tab(this.texts.current).hidden) this.texts.show("tree");
    for (const slider of this.sliders) {
      const written =
        this.#isInQuery(slider) && (settingOf(query, slider.id) ?? NEUTRAL[slider.id]);
      if (written !== false) slider.value = written;
      // An XQuery has many paths, so the user must first say which one a factor is for.
      slider.disabled = language !== "xpath" && slider.id !== "FILTER" && !hasFactors(query);
      const shown = written === false ? slider.value : written;
      slider.parentElement.querySelector(".value").textContent = Number.isNaN(shown) ? "?" : shown;
    }
  }

  /** Outside XPath, FILTER is a threshold that goes beside the query. */
  #isInQuery(slider) {
    return slider.id !== "FILTER" || this.#language === "xpath";
  }

  #slide(slider) {
    const editor = this.form.editors.query;
    if (this.#isInQuery(slider)) editor.value = withSetting(editor.value, slider.id, slider.value);
    this.refresh();
    this.adjusted();
    this.channel.follow();
  }

  #request() {
    const values = this.form.values();
    const filter = this.part("#FILTER");
    const threshold = this.#isInQuery(filter) ? 0 : filter.valueAsNumber;
    return { ...values, threshold, outline: values.document !== this.#outlined };
  }

  #point(hit) {
    this.texts.show("tree");
    this.outline.pointAt(hit);
  }

  #show({ outline, hits, value, total, suggestions = [], problems }, request) {
    if (request.outline) {
      this.outline.show(outline);
      this.#outlined = outline ? request.document : null;
    }
    this.outline.light(hits ?? []);
    const suggested = suggestionList(suggestions, (query) => {
      this.ask({ query });
      this.adjusted();
    });
    if (hits?.length) {
      const count = counted(total, "answer");
      const shown = total > hits.length ? `The best ${hits.length} of ${count}` : count;
      this.showOutcome(shown, problems, this.hits.show(hits), suggested);
      return this.hits.animate();
    }
    const empty = hits && !suggested && !problems.length && make("p.empty", "Nothing in the document matches.");
    const unasked = !request.query.trim() && make("p.empty", "Write a query, and press Enter.");
    const result = value !== undefined && make("p.value-answer", make("code", value || '""'));
    this.showOutcome(
      hits ? "0 answers" : "",
      problems,
      empty || result || (!problems.length && unasked),
      suggested,
    );
  }
}
