"""Control problems: one module each."""
