"""Lowering a comparison in which a side is, or may turn out to be, a fuzzy set."""

from fuzzylp.errors import suggestion
from fuzzylp.terms import Term, struct
from fuzzylp.values.fuzzy_sets import BadShape, FuzzySet, read_shape
from xpath_frontend.xpath.lowered import (
    Condition,
    Each,
    Lowered,
    Nodes,
    Scalar,
    as_number,
    measured,
)
from xpath_frontend.xpath.scope import Lower, Scope
from xpath_frontend.xpath.syntax import Comparison, FuzzyConstant


def lower_fuzzy_comparison(comparison: Comparison, scope: Scope, lower: Lower) -> Condition:
    """A comparison with a fuzzy constant. What is neither number nor set gives a warning."""
    left, right = (
        _constant(side, scope) if isinstance(side, FuzzyConstant) else lower(side, scope)
        for side in (comparison.left, comparison.right)
    )
    match left, comparison.operator, right:
        case FuzzySet(is_shoulder=True) as shoulder, "=" | "!=", FuzzySet(a, _, _, d) if a < d:
            raise scope.source.error(shoulder.unbounded_area(), comparison.left.span)
    measure = struct("fuzzy", comparison.operator, labels_term(scope))
    noted = scope.noted_measure(measure, scope.source.at(comparison.span))
    return measured(noted, _argument(left, scope), _argument(right, scope))


def labels_term(scope: Scope) -> list[Term]:
    """The labels, for a document's value such as `ling(young)`."""
    return [struct("-", name, struct("set", *points)) for name, points in scope.labels.items()]


def _constant(constant: FuzzyConstant, scope: Scope) -> FuzzySet:
    try:
        shape = read_shape(constant.text)
    except BadShape as problem:
        raise scope.source.error(str(problem), constant.span) from None
    if isinstance(shape, FuzzySet):
        return shape
    if shape not in scope.labels:
        message = f"unknown label {shape}{_advice(shape, list(scope.labels))}"
        raise scope.source.error(message, constant.span)
    labelled: FuzzySet = scope.labels[shape]
    return labelled


def _advice(name: str, labels: list[str]) -> str:
    if not labels:
        return "; --labels FILE can define it"
    same_letters = [label for label in labels if label.lower() == name.lower()]
    nearest = suggestion(same_letters[0] if same_letters else name, labels)
    return nearest or f"; the labels are {', '.join(labels[:10])}{', …' * (len(labels) > 10)}"


def _argument(side: Lowered | FuzzySet, scope: Scope) -> Each | Scalar:
    if isinstance(side, FuzzySet):
        return Scalar("number", struct("constant", struct("set", *side)))
    if isinstance(side, Nodes):
        return scope.each_value("string", side)
    return as_number(side) if isinstance(side, Condition) else side
