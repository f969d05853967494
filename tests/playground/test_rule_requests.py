import pytest

from fuzzylp.support.resources import resource
from tests.playground.launching import errors

COUNTING = "n(0). n(X) <- n(Y), X is Y + 1."


def lattice(name):
    return resource("fuzzylp.lattices", f"{name}.pl").read_text()


def ranking(reply):
    assert errors(reply) == []
    return [(answer["degree"], *answer["values"]) for answer in reply["answers"]]


def test_derivations_are_ranked_with_bars(server):
    reply = server.ask("answers", program="p(a) with 0.2. p(b) with 0.9.", goal="p(X)")
    assert ranking(reply) == [("0.9", "b"), ("0.2", "a")]
    assert [answer["bar"] for answer in reply["answers"]] == [[0.9, 0.9], [0.2, 0.2]]
    assert "p(b, 0.9)" in reply["prolog"].replace(",0", ", 0")


def test_the_lattice_decides_the_order_and_the_bars(server):
    program = "p(a) with 50. p(b) with 2."
    reply = server.ask("answers", program=program, lattice=lattice("cost"), goal="p(X)")
    assert ranking(reply) == [("2", "b"), ("50", "a")]
    assert reply["answers"][0]["bar"] > reply["answers"][1]["bar"]
    reply = server.ask(
        "answers", program="p with [0.2,0.6].", lattice=lattice("interval"), goal="p"
    )
    assert reply["answers"][0]["bar"] == [0.2, 0.6]
    program = "p with proof(0.63, [a])."
    reply = server.ask("answers", program=program, lattice=lattice("proof"), goal="p")
    assert reply["answers"][0]["bar"] == [0.63, 0.63]


def test_a_lattice_of_ones_own_and_similarities(server):
    own = lattice("unit") + "agr_half(X, Z) :- Z is X / 2.\n"
    texts = {"program": "p(bus).", "lattice": own, "similarity": "bus ~ tram = 0.6."}
    assert ranking(server.ask("answers", goal="@half(p(tram))", **texts)) == [("0.3",)]


def test_rules_ask_a_pasted_document(server):
    goal = "xpath('[DOWN=0.5]/a/b', _Node), value(_Node, V)"
    reply = server.ask("answers", xml="<a><b>x</b><b>y</b></a>", goal=goal)
    assert [(degree, value) for degree, *_, value in ranking(reply)] == [("1.0", "x"), ("0.5", "y")]


def test_endless_answers_are_cut_short(server):
    reply = server.ask("answers", program=COUNTING, goal="n(X)")
    assert (len(ranking(reply)), reply["more"]) == (500, True)


def test_answers_before_an_error_are_kept(server):
    reply = server.ask("answers", program="p(1). p(X) <- X is foo + 1.", goal="p(X)")
    assert [answer["values"] for answer in reply["answers"]] == [["1"]]
    assert len(errors(reply)) == 1


def test_a_request_leaves_nothing_for_the_next(server):
    program = "$ :- dynamic seen/1. $\np(N) <- {assertz(seen(x)), findall(X, seen(X), N)}, top."
    for _ in range(3):
        assert ranking(server.ask("answers", program=program, goal="p(N)")) == [("1.0", "[x]")]


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("program", "p.\nq <- )."),
        ("lattice", "top(1).\nbot(0"),
        ("similarity", "a ~ b = 0.5.\nc ~ ."),
        ("xml", "<a>\n</b>"),
        ("goal", "p &\n)"),
    ],
)
def test_an_error_names_its_field_and_line(server, field, text):
    reply = server.ask("answers", **{"program": "p.", "goal": "p", field: text})
    assert [(error["field"], error["line"]) for error in errors(reply)] == [(field, 2)]


def test_the_derivation_of_an_endless_goal_is_cut_at_its_depth(server):
    reply = server.ask("derivation", program="spin <- spin.", goal="spin", depth=5)
    assert [state["line"] for state in reply["states"]] == [None, 1, 1, 1, 1, 1]
    assert reply["states"][-1]["ending"] == "cut"


@pytest.mark.parametrize("job", ["answers", "derivation"])
@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("program", "p <- {WRITE}, top."),
        ("program", "$ :- WRITE. $\np."),
        ("goal", "{WRITE}, p"),
        ("lattice", lattice("unit") + ":- WRITE.\n"),
        ("lattice", lattice("unit").replace("top(1.0).", "top(1.0) :- WRITE.")),
    ],
    ids=["escape", "directive", "goal", "lattice directive", "lattice clause"],
)
def test_every_text_is_sandboxed(server, folder, job, field, text):
    text = text.replace("WRITE", "open('written.txt', write, S), close(S)")
    reply = server.ask(job, **{"program": "p.", "goal": "p", field: text})
    assert "sandbox" in errors(reply)[0]["message"]
    assert not (folder / "written.txt").exists()


@pytest.mark.parametrize("field", ["lattice", "similarity"])
def test_a_files_name_is_only_text(server, folder, field):
    (folder / "lattice").write_text(lattice("unit"))
    (folder / "similarity").write_text("a ~ b = 0.5.")
    reply = server.ask("answers", program="p.", goal="p", **{field: field})
    assert errors(reply)[0]["field"] == field
