"""MALP to Prolog. The stages are `checks`, `clauses`, `translation` and `definitions`."""
