"""The wheel, built from the source distribution and installed outside the checkout, once a run."""

import fcntl
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.cli.processes import finished


@dataclass
class Installed:
    folder: Path

    @property
    def wheel(self):
        (wheel,) = self.folder.glob("*.whl")
        return wheel

    @property
    def venv(self):
        return self.folder / "año 東京"

    @property
    def bundle(self):
        (bundle,) = self.venv.glob("lib/*/site-packages/_fuzzylp_swipl")
        return bundle

    def options(self, **variables):
        """For a process that has no other program, and nothing of the checkout, within reach."""
        return {"cwd": self.folder, "env": {"PATH": "", "HOME": str(self.folder), **variables}}

    def run(self, program, *arguments, **variables):
        command = [self.venv / "bin" / program]
        return finished(*arguments, command=command, **self.options(**variables))


def succeed(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]


@pytest.fixture(scope="session")
def installed(root, tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("only a Linux wheel carries SWI-Prolog")
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "installed"
    folder.mkdir(exist_ok=True)
    installed = Installed(folder)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (installed.venv / "bin" / "fuzzylp").exists():
            succeed(sys.executable, "-m", "build", "--outdir", folder, root)
            succeed(sys.executable, "-m", "venv", installed.venv)
            pip = installed.venv / "bin" / "pip"
            succeed(pip, "install", "--only-binary", ":all:", f"{installed.wheel}[web]")
    return installed
