"""A compiled program inside Prolog, and the rules behind the errors that it raises."""

from fuzzylp.runtime.loaded import Function, Runtime

__all__ = ["Function", "Runtime"]
