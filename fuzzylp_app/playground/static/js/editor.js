import { make, reveal } from "./dom.js";
import { colouredLines } from "./syntax.js";

// Past this many characters colouring would slow typing, so the bare text area shows.
const MAX_COLOURED = 150_000;

/** The nodes that show a text in colour. */
export function coloured(text, syntax) {
  if (text.length > MAX_COLOURED) return [text];
  return colouredLines(text, syntax).flatMap((line, index) => [index ? "\n" : "", ...spans(line)]);
}

function spans(pieces) {
  return pieces.map(([style, text]) => (style ? make(`span.${style}`, text) : text));
}

/** Cut a line's pieces so that the characters of its marks have a class of their own. */
function underlined(pieces, marks) {
  const characters = pieces.flatMap(([style, text]) => [...text].map((each) => [style, each]));
  const isMarked = (index) =>
    marks.some(({ column, width }) => {
      const start = Math.min(column - 1, characters.length - 1);
      return column && index >= start && index < start + width;
    });
  const result = [];
  characters.forEach(([style, character], index) => {
    const shown = isMarked(index) ? "culprit" : style;
    if (result.at(-1)?.[0] === shown) result.at(-1)[1] += character;
    else result.push([shown, character]);
  });
  return result;
}

/** A text area whose own text is invisible, over a copy with colours, numbers and marks. */
export class Editor {
  #copy = make("div.copy");
  #drawn = [];
  #marks = new Map();

  constructor(area) {
    this.area = area;
    this.frame = make("inline" in area.dataset ? "div.editor.inline" : "div.editor.scroll");
    Object.assign(area, { spellcheck: false, autocapitalize: "off", autocomplete: "off", rows: 1 });
    this.#copy.ariaHidden = "true";
    area.replaceWith(this.frame);
    this.frame.append(make("div.sheet", this.#copy, area));
    area.addEventListener("input", () => this.mark([]));
  }

  get value() {
    return this.area.value;
  }

  set value(text) {
    if (text !== this.area.value) this.frame.scrollTop = 0;
    this.area.value = text;
    this.mark([]);
  }

  /** Mark the line of each problem, and no others. */
  mark(problems) {
    this.#marks = Map.groupBy(problems, ({ line }) => line);
    this.area.ariaInvalid = String(problems.some(({ severity }) => severity === "error"));
    this.#draw();
  }

  /** Put the caret at a place. Columns count characters, as the server's do. */
  goTo(line, column = 1) {
    const lines = this.value.split("\n", line);
    const before = [...lines.pop()].slice(0, column - 1).join("");
    const offset = [...lines, before].join("\n").length;
    this.area.setSelectionRange(offset, offset);
    this.area.focus({ preventScroll: this.#drawn.length > 0 });
    this.pointAt(line);
    this.frame.scrollIntoView({ block: "nearest" });
  }

  pointAt(line) {
    this.#copy.querySelector(".current")?.classList.remove("current");
    const row = this.#copy.children[line - 1];
    row?.classList.add("current");
    if (row && this.frame.matches(".scroll")) reveal(row);
  }

  #draw() {
    const isBare = this.value.length > MAX_COLOURED;
    this.frame.classList.toggle("bare", isBare);
    this.#copy.querySelector(".current")?.classList.remove("current");
    const lines = isBare ? [] : colouredLines(this.value, this.area.dataset.syntax);
    // Most rows are as they were, so only those that changed are made again.
    const drawn = lines.map((pieces, index) =>
      JSON.stringify([pieces, this.#marks.get(index + 1)]),
    );
    const rows = [...this.#copy.children];
    drawn.forEach((key, index) => {
      if (key === this.#drawn[index]) return;
      const row = this.#row(lines[index], this.#marks.get(index + 1));
      if (rows[index]) rows[index].replaceWith(row);
      else this.#copy.append(row);
    });
    for (const row of rows.slice(drawn.length)) row.remove();
    this.#drawn = drawn;
  }

  #row(pieces, marks) {
    if (!marks) return make("div.line", spans(pieces));
    return make(`div.line.${marks[0].severity}`, spans(underlined(pieces, marks)));
  }
}
