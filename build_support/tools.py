"""Running the programs that the build needs, and stopping it with a short message."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_LINES_OF_CAUSE = 8
# Under plain C, swipl aborts in a folder whose name is not ASCII; under others, ldd is translated.
_LOCALE = {"LC_ALL": "C.UTF-8"}


class BuildError(SystemExit):
    """Ends the build with a message, and with no traceback for the installer to show."""

    def __init__(self, message: str) -> None:
        super().__init__(f"fuzzylp: {message}")


def run(*command: str | Path, failure: str, **variables: str) -> str:
    """A program's output. If it fails, the build ends with `failure` and its last words."""
    # The installer says in such a variable where our backend is. pip would seek janus's there too.
    inherited = {name: value for name, value in os.environ.items() if "BACKEND_PATH" not in name}
    try:
        finished = subprocess.run(
            command,
            env=inherited | _LOCALE | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="surrogateescape",
        )
    except OSError as error:
        raise BuildError(f"{failure}\n  {error}") from None
    if finished.returncode != 0:
        cause = finished.stderr.strip().splitlines()[-_LINES_OF_CAUSE:]
        raise BuildError("\n  ".join([failure, *cause]))
    return finished.stdout


def run_module(name: str, *arguments: str | Path, failure: str, **variables: str) -> str:
    return run(sys.executable, "-m", name, *arguments, failure=failure, **variables)


def output_if_any(*command: str | Path) -> str:
    """A program's output, or nothing if it is absent or fails."""
    try:
        return run(*command, failure="")
    except BuildError:
        return ""
