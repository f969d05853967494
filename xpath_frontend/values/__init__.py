"""What a document's texts can mean: dates, amounts, and the labels of fuzzy sets."""
