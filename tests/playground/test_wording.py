import pytest

from fuzzylp_app.playground.wording import for_the_page


@pytest.mark.parametrize(
    ("job", "fields", "ending"),
    [
        (
            "query",
            {"query": "//a[cheap(.)]"},
            "unknown function cheap; the Rules tab can define it",
        ),
        ("query", {"query": "//a[. = #ling(young)#]"}, "the Labels tab can define it"),
        ("query", {"query": "//p:a"}, "prefix p"),
        ("query", {"query": "//a[. = $x]"}, "$x"),
        ("query", {"query": "//a[//b]"}, "write /.//b to start at the root"),
        ("query", {"query": "$x", "language": "xquery"}, "bind it with for or let"),
        ("query", {"query": "wordz", "language": "search"}, "“Rank by relevance” would accept it"),
        ("query", {"query": "<r><itme/></r>", "language": "match"}, "did you mean item?"),
        ("answers", {"program": "p. ?- p.", "goal": "p"}, "ask it in the box beside ?-"),
    ],
)
def test_a_message_names_a_control_or_no_flag(server, job, fields, ending):
    document = {"document": "<r><a>words</a><b/><item/></r>"} if job == "query" else {}
    assert server.ask(job, **fields, **document)["problems"][0]["message"].endswith(ending)


def test_a_broken_document_gets_no_advice_for_the_command_line(server):
    [problem] = server.ask("query", document="<a><b></a>", query="//a")["problems"]
    assert "--" not in problem["message"]


def test_the_users_own_dashes_stay():
    assert for_the_page("unknown predicate '--best'/0") == "unknown predicate '--best'/0"
