"""Putting any kind of query to files, here or through an executor."""
