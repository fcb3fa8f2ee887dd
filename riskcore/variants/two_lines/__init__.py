"""Two business lines with correlated Brownian surpluses."""
