"""The functions that XQuery has beyond XPath's, and those that it gives other types.

A signature names the result, then the parameters; `?` marks one that may be left out. `items`,
`values` and `numbers` arrive as entries `[degree, item]`. A `value` is `[kind, value]`, and a
`number` or `string` Python's own; if such an argument is empty, so is the result. An empty
`text` is the empty string.
"""

import math
import operator
import unicodedata
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple
from urllib.parse import quote

from xpath_frontend.values.dates import moment_of
from xpath_frontend.xquery.atomics import DATES, NAN, NUMBERS, Atomic, Unfit, identity

Entries = list[list[Any]]
Number = Any
Join = Callable[[Any, Any], Any]


class Function(NamedTuple):
    signature: str
    compute: Callable[..., Any]
    # Its last argument is then the supremum of two degrees.
    joins: bool = False

    @property
    def result(self) -> str:
        return self.signature.partition(":")[0]

    @property
    def parameters(self) -> list[str]:
        return self.signature.split()[1:]


def _numbers(entries: Entries) -> list[Number]:
    return [value for _, (_, value) in entries]


def _extreme(choose: Callable[..., Any], entries: Entries) -> Atomic | None:
    values = [value for _, value in entries]
    families = {"number" if value[0] in NUMBERS else identity(value)[0] for value in values}
    if len(families) > 1:
        raise Unfit(f"these values are of kinds that have no order: {', '.join(sorted(families))}")
    if nans := [value for value in values if identity(value) == NAN]:
        return nans[0]  # type: ignore[no-any-return]
    return choose(values, key=identity, default=None)  # type: ignore[no-any-return]


def _rounded(how: Callable[[Fraction], int], number: Number, places: Number = 0) -> Number:
    if isinstance(number, float) and not math.isfinite(number):
        return number
    scale = Fraction(10) ** max(-400, min(_whole(places), 400))
    result = how(Fraction(number) * scale) / scale
    return math.copysign(result, number) if isinstance(number, float) else result


def _whole(number: Number) -> int:
    if isinstance(number, float) and not math.isfinite(number):
        raise Unfit(f"expected a whole number, not {'NaN' if math.isnan(number) else 'INF'}")
    return int(number)


def _inserted(entries: Entries, place: Number, new: Entries) -> Entries:
    before = max(_whole(place) - 1, 0)
    return entries[:before] + new + entries[before:]


def _half_up(number: Fraction) -> int:
    return math.floor(number + Fraction(1, 2))


def _subsequence(entries: Entries, start: Number, length: Number = None) -> Entries:
    first = _rounded(_half_up, start)
    end = math.inf if length is None else first + _rounded(_half_up, length)
    return [entry for place, entry in enumerate(entries, 1) if first <= place < end]


def _distinct(entries: Entries, join: Join, key: Callable[[Any], object] = identity) -> Entries:
    """Each value where it first occurs, at the best degree that it has."""
    kept: dict[object, list[Any]] = {}
    for degree, value in entries:
        if (first := kept.setdefault(key(value), entry := [degree, value])) is not entry:
            first[0] = join(first[0], degree)
    return list(kept.values())


def _grouped(tuples: Entries, key_count: int, join: Join) -> Entries:
    """A group has the degree of its best tuple, and within it the others' items count for less."""
    groups: dict[object, list[tuple[float, list[Entries]]]] = {}
    for degree, (_, _, fields) in tuples:
        key = tuple(identity(field[0][1]) if field else None for field in fields[:key_count])
        groups.setdefault(key, []).append((degree, fields))
    merged = []
    for members in groups.values():
        best, first = reduce(join, (degree for degree, _ in members)), members[0][1]
        others = [
            [
                [_share(own, degree, best), item]
                for degree, fields in members
                for own, item in fields[at]
            ]
            for at in range(key_count, len(first))
        ]
        merged.append([best, ["made", "tuple", [*first[:key_count], *others]]])
    return merged


def _share(own: Any, degree: Any, best: Any) -> Any:
    """Only numbers can be divided."""
    return own if str in map(type, (own, degree, best)) else own * degree / best


def _overlap(is_wanted: bool, entries: Entries, others: Entries) -> Entries:
    keys = {key for _, key in others}
    return [entry for entry in entries if (entry[1] in keys) == is_wanted]


def _in_order(entries: Entries, join: Join) -> Entries:
    """Nodes once each, in document order; values as they are."""
    if any(isinstance(item, list) for _, item in entries):
        return entries
    return sorted(_distinct(entries, join, float), key=operator.itemgetter(1))


def _part(name: str, date: Atomic) -> int:
    if date[0] in NUMBERS or not (moment := moment_of(str(date[1]))):
        raise Unfit(f"{date[1]!r} is not a date")
    return int(getattr(moment, name.removesuffix("s")))


def _characters(codes: Entries) -> str:
    if not all(
        code in (9, 10, 13)
        or 32 <= code < 0xD800
        or 0xE000 <= code < 0xFFFE
        or 0x10000 <= code < 0x110000
        for code in _numbers(codes)
    ):
        raise Unfit("these are not all characters of XML")
    return "".join(chr(int(code)) for code in _numbers(codes))


def _failed(*arguments: Entries) -> None:
    raise Unfit(" ".join(str(value) for each in arguments for _, (_, value) in each) or "error()")


def _positions(entries: Entries, sought: Atomic) -> Iterable[int]:
    return [
        at for at, (_, each) in enumerate(entries, 1) if identity(each) == identity(sought) != NAN
    ]


def _now(kind: str, form: str) -> Atomic:
    return [kind, datetime.now(UTC).strftime(form)]


LIBRARY = {
    "sum": Function("number: numbers", lambda each: sum(_numbers(each))),
    "avg": Function(
        "number: numbers", lambda each: sum(_numbers(each)) / Fraction(len(each)) if each else None
    ),
    "min": Function("value: ordered", partial(_extreme, min)),
    "max": Function("value: ordered", partial(_extreme, max)),
    "abs": Function("number: number", abs),
    "floor": Function("number: number", partial(_rounded, math.floor)),
    "ceiling": Function("number: number", partial(_rounded, math.ceil)),
    "round": Function("number: number number?", partial(_rounded, _half_up)),
    "round-half-to-even": Function("number: number number?", partial(_rounded, round)),
    "distinct-values": Function("any: values", _distinct, joins=True),
    "index-of": Function("numbers: values value", _positions),
    "reverse": Function("any: items", lambda each: each[::-1]),
    "unordered": Function("any: items", list),
    "head": Function("any: items", lambda each: each[:1]),
    "tail": Function("any: items", lambda each: each[1:]),
    "subsequence": Function("any: items number number?", _subsequence),
    "remove": Function(
        "any: items number", lambda each, at: [e for n, e in enumerate(each, 1) if n != at]
    ),
    "insert-before": Function("any: items number items", _inserted),
    "deep-equal": Function("boolean: trees trees", operator.eq),
    "compare": Function("number: string string", lambda a, b: (a > b) - (a < b)),
    "string-to-codepoints": Function("numbers: string", lambda text: list(map(ord, text))),
    "codepoints-to-string": Function("string: numbers", _characters),
    "normalize-unicode": Function("string: text", partial(unicodedata.normalize, "NFC")),
    "encode-for-uri": Function("string: text", partial(quote, safe="")),
    "current-date": Function("value:", partial(_now, "date", "%Y-%m-%dZ")),
    "current-dateTime": Function("value:", partial(_now, "dateTime", "%Y-%m-%dT%H:%M:%SZ")),
    **{
        f"{part}-from-{kind}": Function("number: value", partial(_part, part))
        for kind, parts in zip(
            DATES, ("year month day", "year month day hours minutes"), strict=True
        )
        for part in parts.split()
    },
    "error": Function("value: values? values?", _failed),
    # What the language's own constructs need.
    "<intersect>": Function("any: items items", partial(_overlap, True)),
    "<except>": Function("any: items items", partial(_overlap, False)),
    "<in order>": Function("any: items", _in_order, joins=True),
    "<grouped>": Function("any: items number", _grouped, joins=True),
    "<numbered>": Function(
        "any: items",
        lambda each: [[degree, [at, item]] for at, (degree, item) in enumerate(each, 1)],
    ),
}
