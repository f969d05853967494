import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import rules


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("output_format", "printed"),
    [
        ("text", "0.333333  X = 'A,b'\n1.0       X = -a\n"),
        ("csv", "degree,X\r\n0.333333333333,\"'A,b'\"\r\n1.0,'-a\r\n"),
        (
            "jsonl",
            '{"degree": 0.333333333333, "bindings": {"X": "\'A,b\'"}}\n'
            '{"degree": 1.0, "bindings": {"X": "-a"}}\n',
        ),
    ],
)
def test_formats(cli, file, output_format, printed):
    program = file("p.fpl", "p('A,b') <- @aver(1, 0, 0). p(-a).")
    outcome = cli("run", program, "-g", "p(X)", "--format", output_format)
    assert (outcome.status, outcome.out, outcome.err) == (0, printed, "")


def test_statuses_and_messages(cli, file):
    program = file("p.fpl", "p(X) <- fail.")
    nothing, faulty = cli("run", program, "-g", "p(a)"), cli("run", program, "-g", "p(a")
    assert (nothing.status, nothing.out) == (1, "")
    assert nothing.err.startswith(f"warning: {program}:1:3: X is used only once")
    assert faulty.status == 2
    assert faulty.err.endswith("error: <goal>:1:2: this ( is never closed\n  p(a\n   ^\n")


def test_files_facts_and_similarity_together(cli, file):
    table = file("r.csv", "x;degree\nmate;0,9")
    outcome = cli(
        *("run", file("a.fpl", "p(X) <- q(X) | r(X)."), file("b.fpl", "q(tea) <- 0.4.")),
        *("--facts", f"r={table}"),
        *("--sim", file("s.sim", "coffee ~ mate = 0.7. coffee ~ tea = 0.3."), "--sim-cut", "0.5"),
        *("-g", "p(coffee)"),
    )
    assert outcome.out == "0.7\n"


def test_failure_steps_can_be_turned_off(cli, file):
    arguments = "run", file("p.fpl", "p(a)."), "-g", "p(b) | 0.5"
    assert (cli(*arguments).status, cli(*arguments, "--no-failure-steps").status) == (0, 1)


def test_rules_ask_a_document(cli, file):
    document = file("d.xml", "<a><b>x</b><c><b>y</b></c></a>")
    program = file("p.fpl", "b(V) <- xpath('[DEEP=0.5]/a//b', N) & value(N, V).")
    outcome = cli("run", program, "-g", "b(V)", "--xml", document, "--best", "--sandbox")
    assert outcome.out.split() == ["1.0", "V", "=", "x", "0.5", "V", "=", "y"]


def test_the_plain_translation_is_flopers(cli, root):
    compiled = cli("compile", root / "examples/fig3.fpl", "--plain", "--no-failure-steps").out
    assert (
        "p(X, TV0) :- q(X, Y, TV1), r(Y, TV2), or_prod(TV1, TV2, TV3), and_prod(0.8, TV3, TV0)."
        in compiled.splitlines()
    )


@pytest.mark.parametrize("flags", [[], ["--plain"]])
def test_swipl_loads_the_output_alone(cli, file, flags):
    swipl = shutil.which("swipl", path=Path(sys.prefix, "swipl/bin")) or shutil.which("swipl")
    if swipl is None:
        pytest.skip("there is no swipl program")
    program = file(
        "p.fpl",
        "$ n(2). $ close(é) with 0.8. append(_, _).\n"
        "p(L) <prod {n(N)} call(close, è) & append(_, _) & findall(N, r(_), L) with 0.5.",
    )
    table = file("r.csv", "x\ny")
    options = "--sim", file("s.sim", "é ~ è = 0.6."), "--facts", f"r={table}"
    compiled = file("p.pl", cli("compile", program, *options, *flags).out)
    command = [swipl, "-g", "p(L, D), print(L-D)", "-t", "halt", compiled]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (finished.stdout, finished.stderr) == ("[2]-0.3", "")


def test_the_benchmark_runs_and_its_contenders_agree():
    assert len(list(rules.comparisons(rounds=1, edges=100))) == 7
