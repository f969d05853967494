"""MALP to Prolog, in stages: `checks`, `clauses`, `variants`, `translation`, `definitions`."""
