"""Colour, the progress bar and completion, on a pseudo-terminal."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.cli.processes import (
    ENDLESS_QUERY,
    PATIENCE,
    Terminal,
    finished,
    flat_document,
    interrupt,
    started,
    wait_until,
)

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")

ENV = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {"TERM": "xterm"}
WIPE = "\r\x1b[K"


@pytest.fixture
def terminal():
    with closing(Terminal()) as opened:
        yield opened


@pytest.fixture
def hotels(root):
    return root / "examples" / "hotels.xml"


@pytest.mark.parametrize(
    ("env", "shown"),
    [
        ({}, "\x1b[33m███    0.5      \x1b[0m NH  \x1b[2m/hotels/hotel[2]/@name\x1b[0m\r\n"),
        ({"NO_COLOR": "1"}, "███    0.5       NH  /hotels/hotel[2]/@name\r\n"),
    ],
)
def test_a_short_run_shows_degree_bars_and_no_progress(terminal, hotels, env, shown):
    arguments = "xpath", "//hotel[@name='NH' avg nothing]/@name", hotels, "--format", "text"
    with started(*arguments, stdout=terminal.line, stderr=terminal.line, env=ENV | env) as process:
        assert process.wait(PATIENCE) == 0
    # A busy machine can make any run a long one.
    assert terminal.shown().rpartition(WIPE)[2] == shown


def test_progress_counts_bytes_and_is_wiped_at_the_end(terminal):
    options = {"stdin": subprocess.PIPE, "stderr": terminal.line, "env": ENV}
    with started("xpath", "count(//a)", **options) as process:
        process.stdin.write(b"<r>" + b"<a>%s</a>" % (b"x" * 2**10) * 3 * 2**10)
        process.stdin.flush()
        wait_until(lambda: "3 MB" in terminal.shown())
        out, _ = process.communicate(b"</r>", timeout=PATIENCE)
    assert out == b"<result>\n  <value>3072</value>\n</result>\n"
    assert terminal.shown().endswith(WIPE)
    assert "\n" not in terminal.shown()


def test_progress_counts_files_and_gives_way_to_messages(terminal, hotels, tmp_path):
    (flat := tmp_path / "flat.xml").write_text(flat_document(3000))
    arguments = "xpath", ENDLESS_QUERY, hotels, "-", flat
    with started(*arguments, stdin=subprocess.PIPE, stderr=terminal.line, env=ENV) as process:
        wait_until(lambda: "1/3 files" in terminal.shown())
        process.stdin.close()
        wait_until(lambda: "2/3 files" in terminal.shown())
        interrupt(process)
    assert f"{WIPE}error: <stdin>: this document is empty\r\n" in terminal.shown()
    assert terminal.shown().endswith(WIPE)


def test_long_work_shows_nothing_in_a_pipe(tmp_path):
    (flat := tmp_path / "flat.xml").write_text(flat_document(3000))
    _, _, err = finished("xpath", ENDLESS_QUERY, flat, "--timeout", 1.5, env=ENV)
    assert re.fullmatch("error: [ -~]*\n", err)


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_shell_has_a_script(cli, shell):
    assert f"_FUZZYLP_COMPLETE={shell}_complete" in cli("completion", shell).out


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
def test_bash_completes_commands_options_formats_and_files(terminal, root):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal.line)
    env = ENV | {"PATH": path, "HISTFILE": ""}
    with started("--norc", command=["bash"], cwd=root, env=env, **streams):
        terminal.type('eval "$(fuzzylp completion bash)"\n')
        terminal.type("fuzzylp xp\t--form\tjs\t//hotel/@name examples/hotels.x\t--top 1\n")
        wait_until(lambda: '"text": "Melia"' in terminal.shown())
        terminal.type("fuzzylp run examples/hotels.x\t")
        wait_until(lambda: "fuzzylp run examples/hotels.xml" in terminal.shown())
