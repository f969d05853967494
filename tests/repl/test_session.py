import time

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from fuzzylp_app.cli.rule_options import XmlFile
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
    return Session(Workspace((program.name,), {}, XmlFile(None)), timeout=1)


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
    assert say(":sim") == "no similarity"
    assert say("likes(anna)").startswith("no answers hint: <goal>:1:1: nothing states anna; did")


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


def test_a_typed_rule_joins_the_program_and_outlives_a_reload(say):
    assert say("fan(X) <prod likes(X) with 0.5") == "added R5"
    assert say("likes(eva) with 0.7.") == "added R6"
    assert say(":add likes(max)") == "added R7"
    assert say(":reload") == "loaded 7 rules"
    assert say(":best fan(X)") == "0.5 X = max 0.45 X = ben 0.35 X = eva 0.2 X = ana"
    assert say(":undo") == "removed likes(max)."
    assert say("likes(max).").startswith("no answers")


def test_a_bad_rule_is_refused_and_costs_nothing(say):
    assert "<typed>:1:" in say("fan(X) <- likes(X) and likely")
    assert "not a degree" in say("likes(eva) with 7")
    assert say(":undo") == "error: no rule has been typed"


def test_typed_rules_are_saved_but_never_over_a_file(say, program):
    say("fan(X) <- likes(X)")
    assert "File exists" in say(f":save {program.name}")
    assert program.read_text() == RULES
    say(":save more.fpl")
    assert program.with_name("more.fpl").read_text() == "fan(X) <- likes(X).\n"


def test_facts_and_a_threshold(say, program):
    program.with_name("owns.csv").write_text("who,degree\nana,0.3\nben,0.8\n")
    assert say(":facts owns=owns.csv") == say(":facts owns = owns.csv") == "owns has 2 rows"
    assert say(":threshold 0.5") == "answers must reach 0.5"
    assert say(":all owns(X)") == "0.8 X = ben"
    assert "not a degree" in say(":threshold 5")
    assert say(":all owns(X)") == "0.8 X = ben"
    assert "no threshold" in say(":lattice interval")
    assert say(":all owns(X)") == "0.3 X = ana 0.8 X = ben"


def test_an_abbreviation_keeps_its_meaning(say):
    assert say(":a likes(ana)") == "0.4"
    assert say(":t likely").startswith("<likely, {}>")
    assert say(":s") == "no similarity"


def test_what_a_newcomer_types_does_what_they_mean(say, session, tmp_path):
    (tmp_path / "x.xml").write_text("<r><p>ana</p></r>")
    say(":xml x.xml")
    assert say("//p") == say(":xpath '//p'") == say(":xpath //p") == "1.0 ana /r/p"
    assert say("help") == say(":help")
    say("exit with 0.5")
    assert say("exit") == "0.5"
    say("quit.")
    assert session.is_over


def test_advice_names_the_prompts_own_commands(say):
    assert "put :add before it" in say("likes(zoe).")
    assert say("likes(zoe)") == "no answers"
    assert "first give :facts menu=FILE.csv" in say("cheap(D) <- menu(D, 1)")
