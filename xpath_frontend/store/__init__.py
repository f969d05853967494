"""A document inside Prolog."""
