"""Tuning: choosing the unknown degrees and connectives of a program, to fit some tests."""

from fuzzylp.tuning.choices import TestResult, Tuning, tune

__all__ = ["TestResult", "Tuning", "tune"]
