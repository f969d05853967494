"""MALP text to syntax trees (`parser`), and back (`printer`)."""
