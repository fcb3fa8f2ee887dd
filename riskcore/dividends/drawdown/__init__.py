"""Dividends for a firm that closes after a fall from its record."""
