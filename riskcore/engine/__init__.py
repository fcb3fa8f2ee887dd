"""Scale functions: one interface (`Scale`), and the methods behind it."""
