"""Coverage-guided fuzzing of one parser: python -m tests.fuzzing.run TARGET [SECONDS]."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import atheris


def main(name, seconds="30"):
    with atheris.instrument_imports(include=["fuzzylp", "xpath_frontend"]):
        from tests.fuzzing.targets import TARGETS, try_input

        # The product imports lazily, so the seeds run while imports are still instrumented.
        for seed in TARGETS[name][1]:
            try_input(name, seed)
    corpus = Path(tempfile.mkdtemp(prefix=f"fuzz-{name}-"))
    for number, seed in enumerate(TARGETS[name][1]):
        (corpus / str(number)).write_bytes(seed)
    flags = [f"-max_total_time={seconds}", "-max_len=600", f"-artifact_prefix={corpus}/"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], partial(try_input, name))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
