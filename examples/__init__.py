"""Example programs and documents, which the playground also offers."""
