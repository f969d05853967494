"""The interactive prompt: `session` does what a line asks, and `prompt` reads the lines."""
