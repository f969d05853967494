"""`python -m benchmarks` runs the main ones. Each compares its contenders within one run."""
