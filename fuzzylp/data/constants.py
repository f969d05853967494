"""Finding the constants that a goal or a rule misspells."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from fuzzylp.bridge.writer import write_term
from fuzzylp.data.facts import Facts
from fuzzylp.errors import InputError, nearest
from fuzzylp.syntax.tree import (
    Atom,
    Formula,
    Predicate,
    Rule,
    bodies_by_head,
    own_terms,
    subterms,
    variables,
    walk,
)
from fuzzylp.terms import String, Struct, Term, Var

_CODE = re.compile(r"0[0-9]{1,30}")
_COMPARISONS = {Predicate(name, 2) for name in ("=", "\\=", "==", "\\==")}
_ORDERINGS = {Predicate(name, 2) for name in ("@<", "@>", "@=<", "@>=")}

_Written = str | String | int | Var


@dataclass(frozen=True)
class Constants:
    """A head, a row or a built-in goal states a constant, and so does one of the `others`."""

    rules: Sequence[Rule]
    data: Sequence[Facts]
    others: Sequence[Term]

    def miswritten(self, goal: Formula) -> Iterator[InputError]:
        """Those with the wrong quotes or case, which are worth a warning even beside answers."""
        absent = self._absent(goal)
        return self._miswritten(goal, absent, self._stated() if absent else ())

    def _miswritten(
        self, goal: Formula, absent: dict[_Written, Atom], known: Iterable[str | String | int]
    ) -> Iterator[InputError]:
        yield from self._misordered(goal)
        stated = {_text(each).lower(): each for each in known}
        for constant, call in absent.items():
            meant = stated.get(_text(constant).lower())
            if meant is None or (call.name == "=" and isinstance(constant, str | int)):
                continue
            if not isinstance(constant, Var):
                yield _did_you_mean(call, constant, meant)
            elif meant == constant.name:
                yield call.span.problem(f"{meant} is a variable; did you mean {write_term(meant)}?")

    def misspelt(self, goal: Formula) -> Iterator[InputError]:
        """What else may be why a goal has no answers."""
        absent, calls = self._absent(goal), list(self._calls_from(goal))
        if not (absent or any(isinstance(each, int) for call in calls for each in call.args)):
            return
        known = list(self._stated())
        told = {each.place for each in self._miswritten(goal, absent, known)}
        stated = {_text(each): each for each in known}
        codes = {int(text): text for text in stated if _CODE.fullmatch(text)}
        for call in calls if codes else ():
            for number in (each for each in call.args if isinstance(each, int) and each in codes):
                if str(number) not in stated:
                    yield _did_you_mean(call, number, codes[number])
        for constant, call in absent.items():
            if isinstance(constant, Var) or call.span.place in told:
                continue
            among = re.compile(rf"\b{re.escape(text := _text(constant))}\b", re.IGNORECASE).search
            longer = (each for each in stated if among(each) and isinstance(constant, str | String))
            if (near := nearest(text, stated) or next(longer, None)) is not None:
                yield _did_you_mean(call, constant, stated[near])
            elif call is goal and text in self._names():
                advice = f"to ask for values, write a variable, such as {text.title()}"
                yield call.span.problem(f"nothing states {text}; {advice}")

    def _misordered(self, goal: Formula) -> Iterator[InputError]:
        """Terms of different kinds are ordered by their kind, whatever they say."""
        calls = list(self._calls_from(goal))
        for call in (each for each in calls if each.predicate in _ORDERINGS):
            for argument in call.args:
                match argument:
                    case String(text) if not self._has_strings(calls):
                        problem = (
                            f"{write_term(argument)} is a string, not a text like those stated"
                        )
                        yield call.span.problem(f"{problem}; write {write_term(text)}")
                    case Struct("-", (Struct("-", (int(), int())), int())):
                        yield call.span.problem(
                            "this date is a subtraction; put it in single quotes"
                        )

    def _has_strings(self, calls: list[Atom]) -> bool:
        makes_them = any("string" in call.name for call in calls)
        return makes_them or any(isinstance(each, String) for each in self._stated())

    def _absent(self, goal: Formula) -> dict[_Written, Atom]:
        """Each with a goal that seeks it. This stops reading once all have been found."""
        sought = dict(self._sought(goal))
        for each in self._stated() if sought else ():
            if sought.pop(each, None) and not sought:
                break
        assigned = (call.args for call in self._calls_from(goal) if call.name == "=")
        bound = set(_constants(*chain.from_iterable(assigned)))
        return {
            each: call for each, call in sought.items() if call.name == "=" or each not in bound
        }

    def _sought(self, goal: Formula) -> Iterator[tuple[_Written, Atom]]:
        for call in self._calls_from(goal):
            if call.predicate in self._seeking and call.predicate not in _ORDERINGS:
                texts = (each for each in _constants(*call.args) if not isinstance(each, int))
                yield from ((each, call) for each in texts)
        # A variable that a rule uses once may be a constant that lacks its quotes.
        for rule in (each for each in self.rules if each.body):
            calls = [part for part in walk(rule.body) if isinstance(part, Atom)]
            terms = [*rule.head.args, *chain.from_iterable(map(own_terms, walk(rule.body)))]
            uses = Counter(each for each in subterms(*terms) if isinstance(each, Var))
            lone = (each for each in uses if uses[each] == 1 and not each.name.startswith("_"))
            yield from ((each, call) for each in lone for call in calls if each in call.args)

    def _stated(self) -> Iterator[str | String | int]:
        yield from _constants(*self.others)
        seeking = self._seeking
        for rule in self.rules:
            yield from _constants(*rule.head.args)
            for part in walk(rule.body):
                if getattr(part, "predicate", None) not in seeking:
                    yield from _constants(*own_terms(part))
        for column in (column for each in self.data for column in each.columns):
            yield from (cell for cell in column if isinstance(cell, str | String | int))

    def _names(self) -> set[str]:
        """What the program calls its predicates and variables, in small letters."""
        heads = (each.name for rule in self.rules for each in variables(*rule.head.args))
        return {name.lower() for name in (*heads, *(each.name for each in self._seeking))}

    @cached_property
    def _seeking(self) -> set[Predicate]:
        """The predicates whose calls look for a constant, and do not state it."""
        defined = {rule.head.predicate for rule in self.rules}
        return defined | {each.predicate for each in self.data} | _COMPARISONS | _ORDERINGS

    def _calls_from(self, goal: Formula) -> Iterator[Atom]:
        bodies = bodies_by_head(self.rules)
        pending = [goal]
        while pending:
            for call in (part for part in walk(pending.pop()) if isinstance(part, Atom)):
                yield call
                pending += [body for _, body in bodies.pop(call.predicate, [])]


def _did_you_mean(call: Atom, constant: Term, meant: Term) -> InputError:
    written, stated = write_term(constant), write_term(meant)
    return call.span.problem(f"nothing states {written}; did you mean {stated}?")


def _constants(*terms: Term) -> Iterator[str | String | int]:
    return (each for each in subterms(*terms) if isinstance(each, str | String | int))


def _text(written: _Written) -> str:
    match written:
        case String(text) | Var(text):
            return text
    return str(written)
