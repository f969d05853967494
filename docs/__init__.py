"""The manual, which ships as `fuzzylp_app.docs` for the playground to serve."""
