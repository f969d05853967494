import time

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from fuzzylp_app.repl.completion import SessionCompleter
from fuzzylp_app.repl.session import Session
from fuzzylp_app.repl.workspace import Workspace

RULES = "likes(ana) with 0.4. likes(ben) with 0.9. likely. loop <- loop."


@pytest.fixture(autouse=True)
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my rules.fpl").write_text(RULES)
    return tmp_path / "my rules.fpl"


@pytest.fixture
def session(program):
    return Session(Workspace((program.name,), {}, None), timeout=1)


@pytest.fixture
def say(session, capsys):
    def said(line):
        session.execute(line)
        printed = capsys.readouterr()
        return " ".join((printed.out + printed.err).split())

    return said


def test_why_shows_proofs_best_first(say):
    assert say(":why likes(X)") == "0.9 X = ben 0.9 likes(ben) (my rules.fpl:1)"
    assert say(";") == "0.4 X = ana 0.4 likes(ana) (my rules.fpl:1)"


def test_answers_come_one_at_a_time(say):
    assert [say(line) for line in ("likes(X).", "", ";", "")] == [
        "0.4 X = ana",
        "0.9 X = ben",
        "no more answers",
        "",
    ]
    assert say("likes(eva)") == "no answers"
    assert (say("likes(X)"), say(":all")) == ("0.4 X = ana", "0.9 X = ben")
    assert say(":b likes(X)") == "0.9 X = ben 0.4 X = ana"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("likes(", "never closed"),
        ("like(X)", "did you mean likes/1"),
        ("X is 1 / 0", "zero"),
        ("loop", "time limit"),
        (":load missing.fpl", "cannot read"),
        (":load 'open", "not closed"),
        (":load", "write it as :load FILE..."),
        (":lattice bool", "0.4 is not a degree"),
        (":xml 'my rules.fpl'", "my rules.fpl:1"),
        (":xpath //a", ":xml FILE"),
        (":lod x", "did you mean :load"),
        (":l", ":load or :list or :lattice"),
        (":list like", "did you mean likes"),
        (";", "no goal"),
    ],
)
def test_an_error_changes_nothing(say, line, message):
    assert message in say(line)
    assert say("likes(ben)") == "0.9"


def test_the_time_limit_does_not_run_between_lines(say):
    say("likes(X) & {sleep(0.1)}")
    time.sleep(1)
    assert say(";") == "0.9 X = ben"


def test_files_are_loaded_listed_and_read_again(say, program, root):
    program.write_text("likes(eva).")
    assert (say(":reload"), say(":list likes/1")) == ("loaded 1 rule", "R1 likes(eva).")
    assert say(":lattice bool") == "bool: &bool |bool @xor @not"
    assert say("likes(X)") == "true X = eva"
    say(f":load '{root}/examples/routes.fpl' --lattice cost")
    assert say(":best route(ashford, brook)") == "12"
    assert say(":load my rules.fpl") == "loaded 1 rule"


def test_similarity_is_set_and_dropped(say, tmp_path):
    (tmp_path / "x.sim").write_text("ana ~ anna = 0.3.")
    assert (say(":sim x.sim"), say("likes(anna)")) == ("similarity from x.sim", "0.3")
    assert (say(":sim"), say("likes(anna)")) == ("no similarity", "no answers")


def test_a_document_and_the_rules_ask_each_other(say, tmp_path):
    (tmp_path / "x.xml").write_text("<r><p>ana</p><p>ben</p></r>")
    say(":xml x.xml")
    assert say(":xpath //p[likes(.)]") == "0.9 ben /r/p[2] 0.4 ana /r/p[1]"
    assert say(":all xpath('//p[2]', _N) & value(_N, V) & likes(V)") == "0.9 V = ben"


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("lik", ["likes", "likely"]),
        ("likes(X) &lu", ["&luka"]),
        (":best likely |p", ["|prod"]),
        ("@v", ["@very"]),
        ("finda", ["findall"]),
        (":re", [":reload"]),
        (":lattice co", ["cost"]),
        (":list lo", ["loop"]),
        (":load my", [" rules.fpl"]),
        (":quit l", []),
    ],
)
def test_completion(session, typed, offered):
    completions = SessionCompleter(session).get_completions(Document(typed), CompleteEvent())
    assert [each.text for each in completions] == offered


def test_piped_lines_run_to_the_end_and_an_error_shows_in_the_status(cli, program):
    outcome = cli("repl", program, stdin=b"nonsense\nlikes(ben)\n\n:quit\nlikes(ana)\n")
    assert (outcome.status, outcome.out) == (2, "0.9\n")
