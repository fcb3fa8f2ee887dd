"""Claims files."""
