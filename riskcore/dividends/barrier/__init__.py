"""One dividend barrier for a firm that closes at ruin, with or without a grace period."""
