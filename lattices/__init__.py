"""The shipped lattices, one Prolog file each."""
