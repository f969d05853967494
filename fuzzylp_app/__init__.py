"""The command line, the REPL, the playground and the notebook magics."""
