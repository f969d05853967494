import { button, counted, degreeBar, make } from "./dom.js";
import { coloured } from "./editor.js";

const MAX_ANIMATED = 40;
const calm = matchMedia("(prefers-reduced-motion: reduce)");

/** Ranked answers. One at a time is open, and stays so as the ranking changes. */
export class HitList {
  #rows = new Map();
  #places = new Map();
  #openKey = null;

  constructor(onChoose) {
    this.onChoose = onChoose;
  }

  show(hits) {
    const before = [...this.#rows].slice(0, MAX_ANIMATED);
    this.#places = new Map(before.map(([hit, row]) => [keyOf(hit), row.offsetTop]));
    this.#rows = new Map(hits.map((hit) => [hit, this.#row(hit)]));
    const open = hits.find((hit) => keyOf(hit) === this.#openKey);
    if (open) this.#open(open);
    return make("div.hits", [...this.#rows.values()]);
  }

  /** Slide each row from where it stood in the last ranking. */
  animate() {
    if (calm.matches) return;
    for (const [hit, row] of [...this.#rows].slice(0, MAX_ANIMATED)) {
      const distance = this.#places.get(keyOf(hit)) - row.offsetTop;
      if (!distance) continue;
      row.animate({ translate: [`0 ${distance}px`, "0 0"] }, { duration: 180, easing: "ease-out" });
    }
  }

  choose(hit) {
    this.#open(hit);
    this.#rows.get(hit).scrollIntoView({ block: "nearest" });
    this.onChoose(hit);
  }

  #open(chosen) {
    this.#openKey = chosen && keyOf(chosen);
    for (const [hit, row] of this.#rows) row.open = hit === chosen;
    const row = this.#rows.get(chosen);
    if (row?.childElementCount === 1) row.append(explanation(chosen));
  }

  #row(hit) {
    const toggle = (event) => {
      event.preventDefault();
      if (this.#rows.get(hit).open) this.#open(null);
      else this.choose(hit);
    };
    const title = button(
      "summary",
      toggle,
      degreeBar(hit.degree, [hit.rsv]),
      make("span.text", hit.text || make("i", `empty ${hit.name}`)),
      make("code.path", hit.path),
    );
    return make("details.hit", title);
  }
}

function keyOf({ path, text }) {
  return `${path} ${text}`;
}

function explanation({ factors, facts, markup }) {
  const terms = facts.flatMap(([name, text]) => [make("dt", name), make("dd", text)]);
  return make(
    "div.explanation",
    factors.length > 1 && make("p.note", "The degree is the product of these factors."),
    factors.length && factorList(factors),
    terms.length && make("dl", terms),
    !factors.length && make("pre", coloured(markup, "xml")),
  );
}

function factorList(factors) {
  const items = factors.map(({ label, degree, rsv, parts }) =>
    make(
      "li",
      make(
        rsv === 1 ? "div.factor.neutral" : "div.factor",
        degreeBar(degree, [rsv]),
        make("code", coloured(label, "query")),
      ),
      parts.length && factorList(parts),
    ),
  );
  return make("ul.factors", items);
}

/** Nearby queries that do have answers. Choosing one runs it. */
export function suggestionList(suggestions, onChoose) {
  const items = suggestions.map(({ query, degree, rsv, edits, count }) =>
    button(
      "button.suggestion",
      () => onChoose(query),
      degreeBar(degree, [rsv]),
      make("code", coloured(query, "query")),
      make("small", [...edits, counted(count, "answer")].join(" · ")),
    ),
  );
  const title = make("p.note", "These queries near yours have answers, the likeliest first.");
  return items.length ? make("div.suggestions", title, items) : null;
}
