"""What a document's texts can mean: fuzzy sets, their labels, and similar spellings."""
