"""The answers of every kind of query, their order, and their formats."""
