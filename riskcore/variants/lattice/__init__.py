"""Random walks and Lévy chains that rise one step at a time."""
