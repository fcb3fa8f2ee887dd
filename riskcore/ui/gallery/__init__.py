"""The papers' figures and tables, rebuilt. Printed numbers are quoted; the rest is computed."""

from functools import partial

from riskcore.ui.gallery import articles, thesis
from riskcore.ui.gallery.exhibit import Drawing
from riskcore.ui.gallery.reading import read_exhibits

EXHIBITS = read_exhibits(
    "pade", "bail_out", "drawdown", "walks", "chains", "spectral", "income", "dependence", "delays"
)
_FIGURES = articles.FIGURES | thesis.FIGURES


def charts_of(name: str, slack: float) -> dict[str, Drawing]:
    """An exhibit's charts by their labels: its table if it is one, and then its figures."""
    exhibit = EXHIBITS[name]
    table = {"Table": partial(exhibit.table, slack)} if exhibit.axes else {}
    return {**table, **{k: partial(draw, exhibit) for k, draw in _FIGURES.get(name, {}).items()}}
