/**
 * What the user has written in one half of the page: `{ id, title, edited, fields }`.
 * Each has a key of its own in the browser's storage, so that two windows never write over one list.
 */
export class Drafts {
  // Those that storage refused, which last only as long as the page.
  #unkept = new Map();

  constructor(half) {
    this.prefix = `fuzzylp.${half}.draft.`;
    this.#adopt(`fuzzylp.${half}`);
    addEventListener("beforeunload", (event) => this.#unkept.size && event.preventDefault());
  }

  /** The latest first. */
  all() {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    const own = keys.filter((key) => key.startsWith(this.prefix));
    const ids = new Set([...own.map((key) => key.slice(this.prefix.length)), ...this.#unkept.keys()]);
    const found = [...ids].map((id) => this.get(id));
    return found.filter(Boolean).sort((one, other) => other.edited - one.edited);
  }

  get(id) {
    const draft = this.#unkept.get(id) ?? stored(this.prefix + id);
    return draft?.fields ? draft : null;
  }

  isKept({ id }) {
    return !this.#unkept.has(id);
  }

  add(title, fields) {
    const titles = new Set(this.all().map((each) => each.title));
    let unique = title;
    for (let count = 2; titles.has(unique); count++) unique = `${title} (${count})`;
    return this.#put({ id: crypto.randomUUID(), title: unique, fields });
  }

  /** If another window has changed the draft meanwhile, both versions are kept. */
  update(draft, fields) {
    const isOurs = this.get(draft.id)?.edited === draft.edited;
    return isOurs ? this.#put({ ...draft, fields }) : this.add(draft.title, fields);
  }

  remove({ id }) {
    this.#unkept.delete(id);
    attempt(() => localStorage.removeItem(this.prefix + id));
  }

  #put(given) {
    const draft = { ...given, edited: Math.max(Date.now(), (given.edited ?? 0) + 1) };
    try {
      localStorage.setItem(this.prefix + draft.id, JSON.stringify(draft));
      this.#unkept.delete(draft.id);
    } catch {
      this.#unkept.set(draft.id, draft);
    }
    return draft;
  }

  /** The first format had one draft for each half: its bare fields. */
  #adopt(key) {
    const fields = stored(key);
    if (!fields) return;
    const text = JSON.stringify(fields);
    const same = this.all().find((each) => JSON.stringify(each.fields) === text);
    if (this.isKept(same ?? this.add("Your last edit", fields))) localStorage.removeItem(key);
  }
}

function stored(key) {
  return attempt(() => JSON.parse(localStorage.getItem(key)));
}

/** Storage may be turned off. */
function attempt(use) {
  try {
    return use();
  } catch {
    return null;
  }
}
