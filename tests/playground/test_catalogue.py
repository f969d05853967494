import pytest

from fuzzylp_app.playground.catalogue import catalogue
from fuzzylp_app.support.example_programs import shipped_examples

CATALOGUE = catalogue()


def questions(half):
    return [
        pytest.param(example["fields"] | question["fields"], id=f"{number}:{question['title']}")
        for number, example in enumerate(CATALOGUE[half])
        for question in example["questions"]
    ]


@pytest.mark.parametrize("fields", questions("rules"))
def test_each_goal_has_answers_and_a_tree(server, fields):
    reply = server.ask("answers", **fields)
    assert (reply["problems"], reply["more"]) == ([], False)
    assert reply["answers"]
    assert len(server.ask("derivation", **fields)["states"]) > 1


@pytest.mark.parametrize("fields", questions("xml"))
def test_each_query_has_something_to_show(server, fields):
    reply = server.ask("query", **fields)
    # One question lacks a name on purpose.
    hints = ["<document>: nothing is named colour"] if "<colour" in fields["query"] else []
    assert [each["message"].partition(";")[0] for each in reply["problems"]] == hints
    assert reply.get("hits") or reply.get("value") or reply["suggestions"]


def test_a_shipped_program_gives_the_answers_in_its_comments(server):
    [shipped] = [each for each in shipped_examples() if each.path.name == "routes.fpl"]
    [offered] = [each for each in CATALOGUE["rules"] if shipped.title in each["title"]]
    reply = server.ask("answers", **offered["fields"], **offered["questions"][0]["fields"])
    lines = [f"{each['degree']}  Town = {each['values'][0]}" for each in reply["answers"]]
    assert lines == list(shipped.goals[0].answers)


def test_the_three_logics_differ_as_their_t_norms_do(server):
    request = {"program": "p with 0.9. q with 0.6.", "goal": "p & q"}
    replies = [
        server.ask("answers", **request, lattice=each["text"]) for each in CATALOGUE["lattices"][:3]
    ]
    assert [reply["answers"][0]["degree"] for reply in replies] == ["0.6", "0.54", "0.5"]
