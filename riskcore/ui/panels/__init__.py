"""Groups of controls that belong to one page or a few."""
