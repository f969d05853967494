"""Starting SWI-Prolog, calling it, and writing terms as its text."""
