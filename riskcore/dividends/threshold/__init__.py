"""Dividends at a capped rate above a threshold, cut at once or after a grace period."""
