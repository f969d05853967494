import { make, reveal } from "./dom.js";

/** A document's tree, in which answers light up by their degree. */
export class Outline {
  #nodes = new Map();
  #lit = new Map();

  constructor(panel, onChoose) {
    this.panel = panel;
    panel.addEventListener("click", (event) => {
      const hit = this.#lit.get(event.target.closest(".lit"));
      if (!hit) return;
      event.preventDefault();
      onChoose(hit);
    });
  }

  show(outline) {
    this.#nodes.clear();
    if (!outline) return this.panel.replaceChildren(make("p.empty", "No tree: see the source."));
    const remark = "Only part of this document is drawn. Queries see all of it.";
    this.panel.replaceChildren(make("p.note", outline.cut && remark), this.#draw(outline.top));
    this.panel.scrollTop = 0;
  }

  /** Hits come best first, so a node that serves several shows its best. */
  light(hits) {
    for (const node of this.#lit.keys()) {
      node.classList.remove("lit", "chosen");
      delete node.dataset.degree;
    }
    this.#lit.clear();
    for (const hit of hits) {
      for (const node of this.#found(hit.nodes).filter((each) => !this.#lit.has(each))) {
        this.#lit.set(node, hit);
        node.classList.add("lit");
        node.dataset.degree = hit.degree;
        node.style.setProperty("--degree", hit.rsv);
      }
    }
    this.#choose([]);
  }

  pointAt(hit) {
    const nodes = this.#found([...hit.nodes, ...hit.witnesses]);
    this.#choose(nodes);
    for (const node of nodes.toReversed()) reveal(node);
  }

  #choose(nodes) {
    for (const node of this.panel.querySelectorAll(".chosen")) node.classList.remove("chosen");
    for (const node of nodes) node.classList.add("chosen");
  }

  #found(ids) {
    return ids.map((id) => this.#nodes.get(id)).filter(Boolean);
  }

  #draw(node) {
    if (node.kind !== "element") return make("div.row", this.#label(node));
    const { attributes, children } = node;
    const title = [node, ...attributes].map((each) => this.#label(each));
    if (children.length < 2 && children[0]?.kind !== "element") {
      return make(
        "div.row",
        title,
        children.map((child) => this.#label(child)),
      );
    }
    const inner = children.map((child) => this.#draw(child));
    const branch = make("details", make("summary.row", title), inner);
    branch.open = true;
    return branch;
  }

  #label({ id, kind, name, text }) {
    const content = {
      element: () => make("span.tag", name),
      attribute: () => [make("span.key", `@${name} `), make("span.string", text)],
      text: () => text,
      note: () => make("span.comment", text),
    };
    const label = make("span.node", content[kind]());
    this.#nodes.set(id, label);
    return label;
  }
}
