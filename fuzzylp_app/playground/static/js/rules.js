import { Channel } from "./api.js";
import { Derivation } from "./derivation.js";
import { button, counted, degreeBar, make } from "./dom.js";
import { coloured } from "./editor.js";
import { Half } from "./half.js";
import { Tabs } from "./tabs.js";

/** A program, a lattice and similarities; a goal's answers, derivation tree and Prolog. */
export class Rules extends Half {
  constructor(root, { rules, lattices }) {
    super(root, rules);
    const request = () => this.form.values();
    const pointAtRule = (line) => this.pointAt("program", line);
    this.inside = new Tabs(this.part(".inside"));
    this.derivation = new Derivation(this.part(".derivation"), pointAtRule);
    this.answering = new Channel("answers", this.part(".outcome"), request, (reply) =>
      this.#show(reply),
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
    this.tracing.run();
  }

  stop() {
    this.answering.stop();
    this.tracing.stop();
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
    select.addEventListener("change", () => this.ask({ lattice: select.value }));
    this.form.blank.lattice = lattices[0].text;
  }

  #show({ answers, variables, more, prolog = "", problems }) {
    this.part(".prolog").replaceChildren(...listing(prolog));
    const failed = problems.some(({ severity }) => severity === "error");
    if (!answers?.length) {
      const advice = "The derivation shows where each branch ends.";
      return this.showOutcome(
        failed ? "" : "0 answers",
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

  #row({ degree, bar, values }, variables) {
    const explain = () => {
      this.part("tr.chosen")?.classList.remove("chosen");
      row.classList.add("chosen");
      this.inside.show("derivation");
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
