"""Random income, gains, and claims that depend on the wait before them."""
