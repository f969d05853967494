"""Run one as `python -m benchmarks.NAME`. Each compares its contenders within one run."""
