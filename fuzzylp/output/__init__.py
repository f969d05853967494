"""Keeping users' text as text in HTML, CSV, Graphviz and a terminal."""
