"""A surplus that earns interest: the Segerdahl process."""
