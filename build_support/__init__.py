"""The build: setuptools, and on Linux an SWI-Prolog and a janus of our own inside the wheel."""
