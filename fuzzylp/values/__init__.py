"""What rules and queries read alike: fuzzy sets, words, and similar spellings."""
