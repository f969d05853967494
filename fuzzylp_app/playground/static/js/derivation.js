import { button, counted, make, reveal } from "./dom.js";
import { coloured } from "./editor.js";

const ENDINGS = {
  answer: "answer",
  bottom: "bottom",
  failed: "fails",
  cut: "cut off",
  error: "error",
};
// Past this many choices in a row, branches stop indenting, so as to stay on the screen.
const MAX_INDENT = 12;
const NOT_IN_TREE = "No branch of this tree ends in that answer; a greater depth may show one.";

/** A derivation tree. Only a choice between rules starts a branch that folds. */
export class Derivation {
  #states = [];
  #remark = "";

  constructor(panel, onRule) {
    Object.assign(this, { panel, onRule });
    this.note = make("p.note");
  }

  show({ states = [], problems }) {
    this.#states = states;
    for (const state of states) {
      Object.assign(state, { children: [], answers: Number(state.ending === "answer") });
      states[state.parent]?.children.push(state);
    }
    for (const { parent, answers } of states.toReversed()) {
      if (parent !== null) states[parent].answers += answers;
    }
    const isCut = states.some(({ ending }) => ending === "cut");
    const remarks = [
      isCut && "Some branches are cut off, at the depth or at the most states that fit.",
      problems.length && `${states.length ? "Stopped" : "No tree"}: ${problems[0].message}`,
    ];
    this.note.textContent = this.#remark = remarks.filter(Boolean).join(" ");
    this.panel.replaceChildren(this.note, states.length ? this.#branch(states[0], 0) : "");
  }

  /** Open every branch, or all but the first. */
  setOpen(isOpen) {
    this.panel.querySelectorAll("details").forEach((branch, index) => {
      branch.open = isOpen || index === 0;
    });
  }

  /** Leave open only the branches that lead to an answer. */
  follow(degree, variables, values) {
    const agrees = ({ substitution }) =>
      variables.every((name, at) => /\b_/.test(values[at]) || substitution[name] === values[at]);
    const candidates = this.#states.filter((state) => state.ending === "answer" && agrees(state));
    const exact = candidates.filter((state) => String(state.degree) === degree);
    // In a whole tree, a best answer that no leaf has is the supremum of several.
    const isWhole = this.#states.every(({ ending }) => ending !== "cut");
    const leaves = exact.length || !isWhole ? exact : candidates;
    this.setOpen(false);
    for (const state of this.#states) state.row.classList.toggle("chosen", leaves.includes(state));
    this.note.textContent = leaves.length ? this.#remark : NOT_IN_TREE;
    if (!leaves.length) this.panel.scrollTop = 0;
    for (const leaf of leaves.toReversed()) reveal(leaf.row);
  }

  #branch(first, level) {
    if (!first.children.length) return make("div.branch", this.#row("div", first));
    const title = this.#row("summary", first);
    title.append(
      make(`span.folded.${first.answers ? "answer" : "bottom"}`, counted(first.answers, "answer")),
    );
    const branch = make("details.branch", title);
    branch.open = true;
    branch.classList.toggle("flat", level >= MAX_INDENT);
    let last = first;
    while (last.children.length === 1) branch.append(this.#row("div", (last = last.children[0])));
    for (const child of last.children) branch.append(this.#branch(child, level + 1));
    return branch;
  }

  #row(name, state) {
    const { step, label, line, goal, substitution, ending } = state;
    const showRule = (event) => {
      event.preventDefault();
      this.onRule(line);
    };
    const pairs = Object.entries(substitution).map((pair) => pair.join("/"));
    state.row = make(
      `${name}.state`,
      line ? button("button.step.link", showRule, label) : make(`span.step.${step}`, label),
      make(
        "code",
        coloured(goal, "rules"),
        pairs.length && make("span.substitution", ` {${pairs.join(", ")}}`),
      ),
      ending && make(`span.ending.${ending}`, ENDINGS[ending]),
    );
    return state.row;
  }
}
