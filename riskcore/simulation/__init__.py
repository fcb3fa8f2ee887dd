"""Paths of the surplus under any control rule. Nothing here knows a scale function."""
