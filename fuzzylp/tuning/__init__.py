"""Tuning: choosing the unknown degrees and connectives of a program, to fit some tests."""

from fuzzylp.tuning.choices import tune
from fuzzylp.tuning.task import StoppedEarly, TestResult, Tuning

__all__ = ["StoppedEarly", "TestResult", "Tuning", "tune"]
