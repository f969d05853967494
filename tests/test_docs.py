"""Every example in the README and the docs runs, and gives the output shown."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from importlib import import_module
from itertools import product
from pathlib import Path

import pytest

from fuzzylp import Program
from fuzzylp_app.playground.manual import anchor_of
from xpath_frontend import Document

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A command goes on past a backslash at the end of a line, and inside quotes.
COMMAND = re.compile(r"""^\$ ((?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\n'"\\])*)\n""", re.M | re.S)
PLAIN_WORDS = re.compile(r"""(?:'[^']*'|"[^"$`]*"|\\\n|[\w\s./=:,@+-])*""")


def blocks(page, language=None):
    return [
        (info, body)
        for found, info, body in BLOCK.findall(page.read_text())
        if language in (None, found)
    ]


def console_examples():
    for page in PAGES:
        for _, body in blocks(page, "console"):
            _, *parts = COMMAND.split(body)
            for command, shown in zip(parts[0::2], parts[1::2], strict=True):
                yield pytest.param(command, shown, id=f"{page.stem}:{command[:60]}")


def output_of(command, cli):
    command = re.sub(r"^scripts/run ", "fuzzylp ", command)
    if command.startswith("fuzzylp ") and PLAIN_WORDS.fullmatch(command):
        outcome = cli(*shlex.split(command.replace("\\\n", " "))[1:])
        return outcome.out.replace("\r\n", "\n") + outcome.err
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    finished = subprocess.run(
        ["bash", "-c", command], capture_output=True, text=True, env=os.environ | {"PATH": path}
    )
    return finished.stdout + finished.stderr


@pytest.mark.parametrize(("command", "shown"), list(console_examples()))
def test_a_command_prints_what_is_shown(command, shown, cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    printed = "".join(f"{line.rstrip()}\n" for line in output_of(command, cli).splitlines())
    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + "\n"
        for line in shown.splitlines()
    )
    assert re.fullmatch(pattern, printed), printed


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.stem)
def test_python_sessions_give_what_is_shown(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    session = "\n".join(body for _, body in blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert result.attempted
    assert not result.failed


def test_the_notebook_cells_that_are_shown_give_answers():
    from IPython.core.interactiveshell import InteractiveShell

    shell = InteractiveShell()
    shell.run_cell("%load_ext fuzzylp_app").raise_error()
    shell.user_ns["hotels"] = Document.from_file(ROOT / "examples" / "hotels.xml")
    rules, query = (body for _, body in blocks(ROOT / "docs" / "python-api.md", "text"))
    assert [answer.bindings for answer in shell.run_cell(rules).result] == [{"Town": "cadiz"}]
    shell.run_cell(query).raise_error()
    assert [hit.text for hit in shell.user_ns["hits"]] == ["Melia", "Hilton", "Tryp"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_quoted_files_and_links_are_real(page):
    for info, body in blocks(page):
        if title := re.search(r'title="([^"]+)"', info):
            assert body in (ROOT / title[1]).read_text(), title[1]
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", BLOCK.sub("", linked.read_text()), re.MULTILINE)
            assert anchor in map(anchor_of, headings), (target, anchor)


def test_the_table_of_options_is_true_and_each_gap_has_a_reason():
    text = (ROOT / "docs" / "command-line.md").read_text()
    section = text.partition("## Which command takes which option")[2].partition("\n| Option |")[0]
    header, _, *rows = (line.split("|")[1:-1] for line in section.splitlines() if line[:1] == "|")
    names = re.compile(r"`(.+?)`").findall
    assert rows
    for flags, *cells in rows:
        for commands, cell in zip(header[1:], cells, strict=True):
            is_taken = cell.strip() == "✓"
            assert is_taken or f"\n{cell.strip()}. " in section
            for name, flag in product(names(commands), names(flags)):
                command = import_module(f"fuzzylp_app.commands.{name}").command
                assert any(flag in each.opts for each in command.params) == is_taken, (name, flag)


@pytest.mark.parametrize(
    ("rules", "xpath", "where", "degrees"),
    [
        ("a & b", "a and b", "a and b", [0.5, 0.3, 0.1]),
        ("a | b", "a or b", "a or b", [0.6, 0.8, 1]),
        ("a &godel b", "a and+ b", "a and+ b", [0.5] * 3),
        ("a &prod b", "a and b", "&prod(a, b)", [0.3] * 3),
        ("a &luka b", "a and- b", "a and b", [0.1] * 3),
        ("@aver(a, b)", "a avg b", "a avg b", [0.55] * 3),
        ("@wavg(2, a, 1, b)", "a avg{2,1} b", "a avg{2,1} b", [1.6 / 3] * 3),
        ("@not(b)", "not(b)", "not(b)", [0.4] * 3),
    ],
)
def test_the_cheat_sheets_connectives(rules, xpath, where, degrees):
    def graded(text):
        return re.sub(r"\b[ab]\b", lambda name: f"degree(0.{5 if name[0] == 'a' else 6})", text)

    document = Document.from_string("<r/>")
    [answer] = Program("a with 0.5. b with 0.6.").query(rules)
    [hit] = document.xpath(f"/r[{graded(xpath)}]")
    [result] = document.xquery(f"for $x in /r where {graded(where)} return $x")
    assert [answer.degree, hit.rsv, result.rsv] == pytest.approx(degrees)
