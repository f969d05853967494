"""Facts from CSV files and from Python's rows."""
