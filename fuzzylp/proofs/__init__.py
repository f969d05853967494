"""The instances of rules that answers rest on: recording them, and making proofs of them."""
