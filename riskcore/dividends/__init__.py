"""Dividend problems: one module or subpackage each, with its helpers inside it."""
