"""First-passage problems: one module each."""
