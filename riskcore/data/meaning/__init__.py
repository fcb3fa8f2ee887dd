"""What a table means. Each module answers one question, or raises it as a `Question`."""
