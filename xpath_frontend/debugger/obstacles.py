"""What stands in a query's way, for when no query near it would be a fair guess."""

import re
from collections.abc import Iterator
from itertools import islice

from fuzzylp.errors import suggestion
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.debugger.suggestions import Debugger
from xpath_frontend.xpath import syntax as s

_MOST_NAMES = 12
_STANDING = re.compile(r"\b(low|high)\(")


def unknown_names(query: s.Query, debugger: Debugger, where: str) -> Iterator[str]:
    for step in _steps_in(query.expression):
        is_named = isinstance(step.test, s.NameTest) and step.axis != "namespace"
        if is_named and not debugger.names.passing(step):
            kind = "attribute" if step.axis == "attribute" else "element"
            name, known = query.source.at(step.test.span), debugger.names.locals(kind)
            listed = ", ".join([*islice(known, _MOST_NAMES), *["…"] * (len(known) > _MOST_NAMES)])
            advice = suggestion(name, [each for each in known if each != name])
            advice = advice or f"; there are {listed}" * bool(known)
            yield f"no {kind}{where} is named {name}{advice}"


def failed_condition(query: s.Query, debugger: Debugger, where: str) -> str | None:
    """The first condition on the query's own path that leaves no node."""
    path, source = query.expression, query.source
    while isinstance(path, s.Governed):
        path = path.inner
    steps = path.steps if isinstance(path, s.Path) else ()
    for span in (q.span for step in steps for q in step.qualifiers if isinstance(q, s.Predicate)):
        cuts = [Suggestion(1, source.text[:end].strip(), (), count=0) for end in span]
        before, after = debugger.counted(cuts)
        if before.count and not after.count:
            mends = next(debugger.values.mends(query), ())
            near = [each.text for each in mends if span.start < each.span.start < span.end]
            found = f"{before.query} has {before.summary(where)}"
            advice = f"; the document has {' and '.join(near)}" if near else ""
            if not advice and (end := _STANDING.search(source.at(span))):
                extreme = "greatest" if end[1] == "low" else "least"
                advice = f"; {end[1]}() is 0 at the {extreme} value, and where there is none"
            return f"{found}, but none passes {source.at(span)}{advice}"
    return None


def _steps_in(part: object) -> Iterator[s.Step]:
    if isinstance(part, s.Step):
        yield part
    for inner in s.parts_of(part):
        yield from _steps_in(inner)
