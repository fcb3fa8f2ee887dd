"""Dividends when shareholders can add capital: at a price, within a budget or up to a limit."""
