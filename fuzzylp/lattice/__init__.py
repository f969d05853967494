"""Lattices of truth degrees: loading one, checking its laws, and similarity measured in it."""

from fuzzylp.lattice.definition import Lattice, connective_name, load_lattice, shipped_lattices

__all__ = ["Lattice", "connective_name", "load_lattice", "shipped_lattices"]
