"""Other surplus models: one package a topic."""
