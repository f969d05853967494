import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from fuzzylp.tracing import Trace

RULES = "warm(cadiz) with 0.9.\nwarm(oslo) with 0.2.\nvisit(X) <prod warm(X) with 0.5.\n"


@pytest.fixture(params=["fuzzylp_app"])
def shell(request, root, tmp_path, monkeypatch):
    monkeypatch.chdir(root / "examples")
    config = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell.instance(ipython_dir=str(tmp_path), config=config)
    shell.run_line_magic("load_ext", request.param)
    yield shell
    shell.restore_sys_module_state()
    shell.cleanup()
    InteractiveShell.clear_instance()


def written(answers):
    return [str(answer) for answer in answers]


@pytest.mark.parametrize("shell", ["fuzzylp_app", "fuzzylp_app.magics"], indirect=True)
def test_a_cell_answers_its_goal(shell):
    answers = shell.run_cell_magic("malp", "", f"{RULES}?- visit(X).")
    assert written(answers) == ["0.45  X = cadiz", "0.1  X = oslo"]


def test_a_cell_shows_proofs(shell):
    answers = shell.run_cell_magic("malp", "--explain", f"{RULES}?- visit(oslo).")
    assert "warm(oslo)  (&lt;cell&gt;:2)" in answers._repr_html_()


def test_a_cell_names_its_program(shell):
    assert shell.run_cell_magic("malp", "trips", RULES) is None
    assert written(shell.user_ns["trips"].query("visit(oslo)")) == ["0.1"]


def test_a_cell_takes_the_options_of_run(shell):
    cell = "road(a) with 7. road(b) with 3.\n?- road(X).\n"
    assert written(shell.run_cell_magic("malp", "--lattice cost --top 1", cell)) == ["3  X = b"]
    assert isinstance(shell.run_cell_magic("malp", "--trace --lattice cost", cell), Trace)


def test_earlier_goals_are_displayed(shell, monkeypatch):
    shown = []
    monkeypatch.setattr("fuzzylp_app.magics.display", shown.append)
    last = shell.run_cell_magic("malp", "", f"?- warm(oslo).\n{RULES}?- warm(cadiz).")
    assert [written(each) for each in [*shown, last]] == [["0.2"], ["0.9"]]


@pytest.mark.parametrize(
    ("line", "cell", "message"),
    [
        ("", "?- p.\np <- (.", "<cell>:2:"),
        ("", f"{RULES}?- visti(X).", "<cell>:4:4: unknown predicate visti/1"),
        ("--top none", RULES, "--top"),
        ("--lattice 'unit", RULES, "quot"),
        ("my-rules", RULES, "cannot be the name of a variable"),
    ],
)
def test_a_mistake_in_a_cell_is_told_briefly(shell, line, cell, message):
    with pytest.raises(UsageError, match=message):
        shell.run_cell_magic("malp", line, cell)


def test_xpath_reads_its_query_as_typed(shell):
    shell.user_ns["most"] = 60
    line = """--top 2 hotels.xml //hotel[@name = "NH" avg{1,3} price < $most]/@name"""
    hits = shell.run_line_magic("xpath", line)
    assert [(hit.rsv, hit.text) for hit in hits] == [(0.75, "Hilton"), (0.25, "NH")]


def test_xpath_takes_variables_for_its_document_and_rules(shell):
    shell.run_cell("from xpath_frontend import Document; doc = Document.from_file('hotels.xml')")
    shell.run_cell_magic("malp", "words", "cheap(P) <- P < 60 with 0.8.")
    hits = shell.run_cell_magic("xpath", "--rules words doc", "//hotel[cheap(price)]\n/@name")
    assert [(hit.rsv, hit.text) for hit in hits] == [(0.8, "Hilton")]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "DOCUMENT QUERY"),
        ("hotels.xml", "the query is empty"),
        ("hotels.xml //hotel[", "syntax error"),
        ("inns.xml //inn", "inns.xml: cannot read"),
        ("In //a", "In is a list, not a Document"),
    ],
)
def test_a_mistake_in_xpath_is_told_briefly(shell, line, message):
    with pytest.raises(UsageError, match=message):
        shell.run_line_magic("xpath", line)
