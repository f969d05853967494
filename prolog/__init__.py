"""The run-time Prolog modules, and the MALP rules of fuzzyXPath."""
