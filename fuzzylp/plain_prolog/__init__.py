"""The Prolog that users write in lattices and escapes: reading, loading and sandboxing it."""
