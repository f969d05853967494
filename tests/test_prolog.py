"""Runs the plunit tests of the Prolog modules, in the SWI-Prolog that the product embeds.

A `.plt` file loads a run-time module as `use_module(fuzzylp(NAME))`.
"""

import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "prolog"
RUN = """
import sys
from fuzzylp.bridge import engine
engine.start()
import janus_swi
janus_swi.consult(sys.argv[1])
sys.exit(janus_swi.apply_once("runner", "failures", sys.argv[2], fail=1))
"""


@pytest.mark.parametrize("file", sorted(FOLDER.glob("*.plt")), ids=lambda file: file.stem)
def test_plunit(file):
    finished = subprocess.run(
        [sys.executable, "-c", RUN, FOLDER / "runner.pl", file], capture_output=True, text=True
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr
