"""Surplus processes and claim laws: small immutable values."""
