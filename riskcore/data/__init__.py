"""Claims files, and the laws fitted to them."""
