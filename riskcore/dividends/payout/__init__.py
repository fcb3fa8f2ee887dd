"""The spread of the discounted dividends around their mean."""
