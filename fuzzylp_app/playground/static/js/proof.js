import { button, make } from "./dom.js";
import { coloured } from "./editor.js";

/** One answer's proof. `onRule` is given the line of a rule that the user asks to see. */
export function proofView({ proof, cut, problems }, onRule) {
  const list = (parts) => make("ul.factors", parts.map(item));
  const item = ({ degree, text, line, note, parts }) =>
    make(
      "li",
      make(
        "div.factor",
        make("span.figure", degree),
        make("code", coloured(text, "rules")),
        note && make("small", note),
        line && button("button.link", () => onRule(line), `line ${line}`),
      ),
      parts.length && list(parts),
    );
  if (!proof) return [make("p.note", problems[0]?.message ?? "There is no answer to prove.")];
  return [list(proof), cut ? make("p.note", "The rest of this proof is too long to show.") : ""];
}
