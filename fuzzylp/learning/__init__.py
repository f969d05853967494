"""Learning: fitting the unknowns of a program to examples, by gradient."""

from fuzzylp.learning.fitting import learn

__all__ = ["learn"]
