"""The papers' figures and tables, rebuilt. Printed numbers are quoted; the rest is computed."""

from riskcore.ui.gallery import dividends, lattices, tables

EXHIBITS = dividends.EXHIBITS | lattices.EXHIBITS | tables.EXHIBITS
