"""Finding the constants that a goal or a rule misspells."""

from collections.abc import Iterable, Iterator, Sequence

from fuzzylp.bridge.writer import write_term
from fuzzylp.data.facts import Facts
from fuzzylp.errors import InputError, nearest
from fuzzylp.syntax.tree import Atom, Formula, Rule, own_terms, subterms, walk
from fuzzylp.terms import String, Term


def misspelt_constants(
    goal: Formula, rules: Sequence[Rule], data: Sequence[Facts], others: Iterable[Term]
) -> Iterator[InputError]:
    """Constants that the goal leads to and nothing states, where a stated one is nearly the same.

    A head, a row or a built-in goal can state a constant, and so can one of the `others`.
    """
    defined = {rule.head.predicate for rule in rules} | {each.predicate for each in data}
    terms = [*others, *(cell for each in data for column in each.columns for cell in column)]
    for part in (part for rule in rules for part in walk(rule.body)):
        if not (isinstance(part, Atom) and part.predicate in defined):
            terms += own_terms(part)
    stated = _constants([*terms, *(argument for rule in rules for argument in rule.head.args)])
    by_text = {_text(each): each for each in stated}
    for call in _calls_from(goal, rules):
        absent = (each for each in _constants(call.args) if each not in stated)
        for constant in absent if call.predicate in defined else ():
            if (near := nearest(_text(constant), by_text)) is not None:
                written, meant = write_term(constant), write_term(by_text[near])
                yield call.span.problem(f"nothing states {written}; did you mean {meant}?")


def _calls_from(goal: Formula, rules: Sequence[Rule]) -> Iterator[Atom]:
    pending, waiting = [goal], [rule for rule in rules if rule.body]
    while pending:
        for call in (part for part in walk(pending.pop()) if isinstance(part, Atom)):
            yield call
            called = call.predicate
            pending += [
                rule.body for rule in waiting if rule.head.predicate == called and rule.body
            ]
            waiting = [rule for rule in waiting if rule.head.predicate != called]


def _constants(terms: Iterable[Term]) -> dict[str | String | int, None]:
    return dict.fromkeys(each for each in subterms(*terms) if isinstance(each, str | String | int))


def _text(constant: str | String | int) -> str:
    return constant.text if isinstance(constant, String) else str(constant)
