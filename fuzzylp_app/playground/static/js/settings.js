// DEEP, DOWN and FILTER live in the query's text, so that the sliders teach their syntax.

export const NEUTRAL = { DEEP: 1, DOWN: 1, FILTER: 0 };

const STRING_OR_SETTINGS = /"[^"]*"|'[^']*'|\[\s*(?:DEEP|DOWN|FILTER|DEBUG)\s*=[^\]]*\]/g;

function assignment(name) {
  return new RegExp(String.raw`(\b${name}\s*=\s*)([^\s;,\]]*)`);
}

function brackets(query) {
  return (query.match(STRING_OR_SETTINGS) ?? []).filter((found) => found.startsWith("["));
}

/** The first value that a query gives a setting, if it gives any. */
export function settingOf(query, name) {
  const found = brackets(query).join("").match(assignment(name));
  return found ? Number(found[2]) : undefined;
}

/** Whether a query has a place where DEEP and DOWN are set. */
export function hasFactors(query) {
  return (settingOf(query, "DEEP") ?? settingOf(query, "DOWN")) !== undefined;
}

/** The query with a setting changed wherever it stands; else added by its twin, or in front. */
export function withSetting(query, name, value) {
  const inBrackets = (change) =>
    query.replace(STRING_OR_SETTINGS, (found) => (found.startsWith("[") ? change(found) : found));
  if (settingOf(query, name) !== undefined) {
    return inBrackets((found) => found.replace(assignment(name), (_, start) => start + value));
  }
  if (name === "FILTER" || !hasFactors(query)) return `[${name}=${value}]${query}`;
  return inBrackets((found) =>
    hasFactors(found) ? `${found.slice(0, -1)}; ${name}=${value}]` : found,
  );
}
