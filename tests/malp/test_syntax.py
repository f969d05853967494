import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzylp import FuzzyLPError
from fuzzylp.bridge.operators import MALP, PROLOG
from fuzzylp.bridge.writer import write_clause
from fuzzylp.errors import LimitError
from fuzzylp.plain_prolog.source import read_sentences
from fuzzylp.syntax.equations import parse_equations
from fuzzylp.syntax.parser import parse_goal, parse_program, parse_term
from fuzzylp.syntax.printer import print_script, print_term
from fuzzylp.syntax.tree import Operator, Source, Span, UnknownDegree
from fuzzylp.terms import String, Struct, Var, struct


def parsed(text):
    return parse_program(Source("p.fpl", text))


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("q(a)with 0.9 .", "q(a) with 0.9."),
        ("q(a) <prod with 0.9.", "q(a) with 0.9."),
        ("q (a):-0.9.", "q(a) <- 0.9."),
        ("p<-a,b|c.", "p <- (a & b) | c."),
        ("p <- a |luka b &prod c.", "p <- a |luka b &prod c."),
        ("p <- (a |luka b) &prod c.", "p <- (a |luka b) &prod c."),
        ("p <- &godel(a, b | c).", "p <- a &godel (b | c)."),
        ("p <- a &prod(b).", "p <- a &prod b."),
        ("p <- a @aver b.", "p <- @aver(a, b)."),
        ("p <-@very(a)&@very(b).", "p <- @very(a) & @very(b)."),
        ("p(X) <prod X<pi with 1e-3.", "p(X) <prod X < pi with 0.001."),
        ("p(X) <- {X>1} &prod(a,b) {!}.", "p(X) <- {X > 1} ((a &prod b) {!})."),
        ("p <- a -> b ; \\+ c.", "p <- a -> b ; \\+ c."),
        ("p(D) <- a on D & D.", "p(D) <- a on D & D."),
        ("p([a|b], [X|f(X)], on, with).", "p([a|b], [X|f(X)], on, with)."),
        ("p(-1, - 1, 2-1, 0'a, 0xff).", "p(-1, -(1), 2 - 1, 97, 255)."),
        ("p('it''s. %', \"a\\tb\"). % c.", "p('it\\'s. %', \"a\\tb\")."),
        ("/* a. */ $ a('$'). % $\n$", "$ a('$'). % $\n$"),
        ("p #<s1 a #&s2 #@s3(b, #s4) with #s5.", "p #<s1 a #&s2 #@s3(b, #s4) with #s5."),
        (":- dynamic a/1, b/2.", ":- dynamic a/1, b/2."),
        ("p(Ñu, Ñu, ñu).", "p(Ñu, Ñu, 'ñu')."),
    ],
)
def test_a_statement_is_read_and_printed(text, printed):
    assert print_script(parsed(text)) == f"{printed}\n"
    assert parsed(printed) == parsed(text)


def test_rules_are_numbered_across_files_and_keep_their_places():
    script = parse_program(
        Source("a", "p.\n:- dynamic q/0.\nq."), Source("b", "\n r #<s a with #w.")
    )
    places = [(rule.number, str(rule.span.place)) for rule in script.rules]
    assert places == [(1, "a:1:1"), (2, "a:3:1"), (3, "b:2:2")]
    assert script.rules[2].implication == Operator("<", "s", unknown=True)
    assert script.rules[2].weight == UnknownDegree("w")


@pytest.mark.parametrize("fact", ["p(a,'B c', -1,2.5) with 1.", "p(a) <- 0.5.", "p(007)."])
def test_the_fast_path_for_facts_equals_the_parser(fact):
    assert parsed(fact) == parsed(fact.replace("(", "( "))


def test_every_syntax_error_is_reported_with_its_place():
    with pytest.raises(FuzzyLPError) as raised:
        parsed("p(a.\nok.\nq <- r\ns <- t.\nu <- a & .\nv(a,).\n1 <- a.\nw('\\q').\nx(‘a’).\nlast")
    assert [f"{each.place}: {each.message}" for each in raised.value.problems] == [
        "p.fpl:1:2: this ( is never closed",
        "p.fpl:3:7: expected a full stop or an operator here",
        "p.fpl:5:8: expected a term after &",
        "p.fpl:6:5: expected an argument here",
        "p.fpl:7:1: a rule starts with an atom, such as p(X)",
        "p.fpl:8:3: \\q is not an escape; for a backslash, write \\\\",
        "p.fpl:9:3: ‘ is a typeset quote; write ' or \" in its place",
        "p.fpl:10:5: expected a full stop",
    ]


def test_grouping_is_questioned_only_in_a_file_with_labelled_implications():
    assert not parsed("p <- a & b | c.").warnings
    assert not parsed("p <prod (a & b) | c & d.").warnings
    (warning,) = parsed("p <prod a &godel b |prod c.").warnings
    assert "FLOPER reads a &godel (b |prod c)" in warning.message


def test_a_variable_used_once_gets_a_warning():
    (warning,) = parsed("p(X, Y, _, _Z) <- {q(X)}.").warnings
    assert (warning.place.column, warning.message[:19]) == (6, "Y is used only once")


@pytest.mark.parametrize(
    ("goal", "limit"),
    [("f(" * 201 + "a" + ")" * 201, "200"), ("a & " * 1001 + "a", "1000"), ("a" * 70_000, "64 KB")],
    ids=["nesting", "chain", "length"],
)
def test_a_goal_past_a_limit_is_refused(goal, limit):
    with pytest.raises(LimitError, match=limit):
        parse_goal(goal)


PIECES = "p q( ) [ ] { } X _ 0.5 0' 1e999 - & | @ # #< < <- :- with on prod , . ; \\+ ~ = / $ ' %"


@given(st.lists(st.sampled_from([*PIECES.split(), " ", "\n"]), max_size=12).map("".join))
def test_any_text_parses_or_raises_our_own_error(text):
    try:
        script = parsed(text)
    except FuzzyLPError as error:
        assert error.place is not None
    else:
        assert parsed(print_script(script)) == script
    try:
        parse_equations(Source("s", text))
    except FuzzyLPError as error:
        assert error.place is not None


def compounds(members):
    names = st.sampled_from(sorted({*PROLOG.infix, *PROLOG.prefix, *MALP.infix, "f", "{}", "A b"}))
    return st.lists(members, max_size=3) | st.builds(
        Struct, names, st.lists(members, min_size=1, max_size=3).map(tuple)
    )


TEXTS = st.text(st.characters(exclude_categories=["Cs"]), max_size=5)
ATOMS = TEXTS | st.sampled_from([*sorted(PROLOG.infix), "\\+", "dynamic", "[]", "{}", "/*", "|"])
CONSTANTS = ATOMS | st.integers() | st.floats(allow_nan=False) | st.builds(String, TEXTS)
TERMS = st.recursive(CONSTANTS, compounds, max_leaves=8)


@given(TERMS)
def test_prolog_reads_back_what_the_writer_wrote(term):
    text = write_clause(struct("fact", term))
    (sentence,) = read_sentences(Span(Source("t", text), 0, len(text)))
    assert sentence.term == struct("fact", term), text


@given(TERMS)
def test_the_parser_reads_back_what_the_printer_wrote(term):
    assert parse_term(print_term(struct("f", term, Var("X")))) == struct("f", term, Var("X"))
