import { Channel } from "./api.js";
import { Derivation } from "./derivation.js";
import { button, counted, degreeBar, make } from "./dom.js";
import { coloured } from "./editor.js";
import { Half } from "./half.js";
import { proofView } from "./proof.js";
import { setCharts } from "./sets.js";
import { Tabs } from "./tabs.js";

const HOW_TO_START = "Write some rules, type a goal beside ?-, and press Enter.";

/** A program, a lattice and similarities; a goal's answers, proofs, tree and Prolog. */
export class Rules extends Half {
  main = "program";
  asking = "goal";
  // The request that the answers on the page came from, and the answer that is chosen.
  #proved = null;

  constructor(root, { rules, lattices }) {
    super(root, rules);
    const request = () => this.form.values();
    const pointAtRule = (line) => this.pointAt("program", line);
    this.inside = new Tabs(this.part(".inside"), () => this.#prove());
    this.derivation = new Derivation(this.part(".derivation"), pointAtRule);
    this.answering = new Channel("answers", this.part(".outcome"), request, (reply, asked) =>
      this.#show(reply, asked),
    );
    this.proving = new Channel(
      "proof",
      this.part(".proof"),
      () => this.#proved,
      (reply) => this.part(".proof").replaceChildren(...proofView(reply, pointAtRule)),
    );
    this.tracing = new Channel("derivation", this.part(".derivation"), request, (reply) =>
      this.derivation.show(reply),
    );
    this.part(".fold").addEventListener("click", () => this.derivation.setOpen(false));
    this.part(".unfold").addEventListener("click", () => this.derivation.setOpen(true));
    this.#offer(lattices);
  }

  run() {
    this.answering.run();
    if (this.form.editors.goal.value.trim()) return this.tracing.run();
    this.tracing.forget();
    this.derivation.show({ problems: [] });
  }

  stop() {
    this.answering.stop();
    this.tracing.stop();
    this.proving.stop();
  }

  clear() {
    for (const channel of [this.answering, this.tracing]) channel.forget();
    this.derivation.show({ problems: [] });
    this.#show({ problems: [] }, { goal: "" });
    this.showOutcome("", []);
  }

  view(name) {
    if (!name) return;
    this.inside.tab(name).hidden = false;
    this.inside.show(name);
  }

  changed({ name }) {
    (name === "steps" || name === "depth" ? this.tracing : this.answering).run();
  }

  /** The menu of lattices names the text in the editor. Any other text is the user's own. */
  refresh() {
    const text = this.form.editors.lattice.value;
    const options = [...this.part(".lattices").options];
    if (!options.some(({ value }) => value === text)) {
      Object.assign(this.ownLattice, { value: text, disabled: false });
    }
    this.part(".lattices").value = text;
  }

  #offer(lattices) {
    const select = this.part(".lattices");
    this.ownLattice = Object.assign(new Option("your own"), { disabled: true });
    select.append(...lattices.map(({ name, text }) => new Option(name, text)), this.ownLattice);
    select.addEventListener("change", () => {
      const wasOwn = this.form.editors.lattice.value === this.ownLattice.value;
      this.ask({ lattice: select.value });
      if (wasOwn) this.menu.branch();
      else this.adjusted();
    });
    this.form.blank.lattice = lattices[0].text;
  }

  /** A proof is asked for only while its tab is in view. */
  #prove() {
    if (this.inside.current === "proof" && this.#proved) return this.proving.run();
    this.proving.forget();
    this.part(".proof").replaceChildren(...proofView({ problems: [] }));
  }

  #show({ answers, variables, more, prolog = "", sets = [], problems }, request) {
    this.part(".sets").replaceChildren(...setCharts(sets));
    this.inside.tab("sets").hidden = !sets.length;
    if (this.inside.tab(this.inside.current).hidden) this.inside.show("derivation");
    this.#proved = answers?.length ? { ...request, answer: answers[0].number } : null;
    this.#prove();
    this.part(".prolog").replaceChildren(...listing(prolog));
    const failed = problems.some(({ severity }) => severity === "error");
    if (!answers?.length) {
      const isAsked = request.goal.trim() !== "";
      const advice = isAsked ? "The derivation shows where each branch ends." : HOW_TO_START;
      return this.showOutcome(
        failed || !isAsked ? "" : "0 answers",
        problems,
        !failed && make("p.empty", advice),
      );
    }
    const count = counted(answers.length, "answer");
    const titles = ["Degree", ...variables].map((title) => make("th", title));
    const rows = answers.map((answer) => this.#row(answer, variables));
    const table = make("table", make("thead", make("tr", titles, make("th"))), make("tbody", rows));
    table.classList.toggle(
      "short-degrees",
      answers.every(({ degree }) => degree.length <= 12),
    );
    this.showOutcome(more ? `The first ${count} found` : count, problems, table);
  }

  #row({ number, degree, bar, values }, variables) {
    const explain = ({ target }) => {
      this.part("tr.chosen")?.classList.remove("chosen");
      row.classList.add("chosen");
      const wantsProof = target.matches("button") || this.inside.current === "proof";
      this.inside.show(wantsProof ? "proof" : "derivation");
      this.#proved = { ...this.#proved, answer: number };
      this.#prove();
      this.derivation.follow(degree, variables, values);
    };
    const row = button(
      "tr",
      explain,
      make("td", degreeBar(degree, bar ?? [])),
      values.map((value) => make("td", make("code", value))),
      make("td.why", make("button.link", "why?")),
    );
    return row;
  }
}

/** The user's own rules come last in the compiled text, so all before them is folded away. */
function listing(prolog) {
  const start = Math.max(0, prolog.indexOf("\n% The rules\n"));
  const [before, rules] = [prolog.slice(0, start), prolog.slice(start)].map((text) =>
    make("pre", coloured(text.trim(), "rules")),
  );
  const title = make("summary.note", "The lattice, and the helpers that the rules call");
  return start ? [make("details", title, before), rules] : [rules];
}
