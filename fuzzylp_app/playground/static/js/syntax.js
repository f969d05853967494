// Colouring only: the server does the parsing. Each group's name is a class in editor.css.
const NUMBER = String.raw`(?<number>\b\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)`;
const STRING = String.raw`(?<string>"[^"\n]*"|'[^'\n]*')`;
const QUERY_WORDS = "(?:and|or)[+-]?|avg|where|return|priority|threshold|order by";

const GRAMMARS = {
  rules: [
    String.raw`(?<comment>%.*|/\*[^]*?(?:\*/|$))`,
    STRING,
    String.raw`(?<connective>#?[&|@<][a-z]\w*|<-|:-|[&|~]|\bwith\b)`,
    String.raw`(?<variable>[\p{Lu}_][\p{L}\d_]*)`,
    String.raw`\p{L}[\p{L}\d_]*`,
    NUMBER,
  ],
  query: [
    String.raw`(?<comment>\(:[^]*?:\))`,
    STRING,
    String.raw`(?<number_set>#[^#\n]*#)`,
    String.raw`(?<connective>\b(?:DEEP|DOWN|FILTER|DEBUG)\b)`,
    String.raw`(?<connective_word>(?<![\w/@$<-])(?:${QUERY_WORDS})(?![\w-]))`,
    String.raw`(?<connective_binder>\b(?:for|let)(?=\s+\$)|(?<=\$[\w-]+\s+)in\b)`,
    String.raw`(?<variable>\$[\w-]+)`,
    String.raw`\p{L}[\p{L}\d_-]*`,
    NUMBER,
  ],
  xml: [
    String.raw`(?<comment><!--[^]*?(?:-->|$)|<[?!][^>]*>)`,
    String.raw`(?<tag></?[^\s<>/]+|/?>)`,
    String.raw`(?<string>(?<==)(?:"[^"<]*"|'[^'<]*'))`,
  ],
  toml: [String.raw`(?<comment>#.*)`, STRING, NUMBER],
};

/** A text as lines, each a list of `[class, text]`. A group `a_b` has the class `a`. */
export function colouredLines(text, syntax) {
  const lines = [[]];
  const add = (style, piece) => {
    piece.split("\n").forEach((part, index) => {
      if (index) lines.push([]);
      if (part) lines.at(-1).push([style, part]);
    });
  };
  let position = 0;
  for (const match of text.matchAll(new RegExp(GRAMMARS[syntax].join("|"), "gu"))) {
    const group = Object.keys(match.groups).find((name) => match.groups[name]);
    if (!group) continue;
    add("", text.slice(position, match.index));
    add(group.split("_")[0], match[0]);
    position = match.index + match[0].length;
  }
  add("", text.slice(position));
  return lines;
}
