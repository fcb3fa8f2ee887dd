"""Renewal arrivals: the Sparre Andersen model."""
