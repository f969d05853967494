"""From bytes to an lxml tree: encodings, DTDs, limits, and errors with their places."""
