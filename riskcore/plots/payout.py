"""Charts of the spread of the dividends."""

import numpy as np

from riskcore import colours
from riskcore.dividends.payout.moments import Payout
from riskcore.formatting import number, percent
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, grid, span
from riskcore.studies.curves.dividends import payout_by_barrier

_PAYOUT = "Discounted dividends (money)"


def payout_histogram(payout: Payout, surplus: float) -> Figure:
    """The law of the discounted dividends, with the chance of none as a bar of its own.

    Parameters
    ----------
    payout : Payout
        The result of `riskcore.dividend_moments`.
    surplus : float
        The capital today.
    """
    mean, spread = float(payout.mean(surplus)), float(payout.standard_deviation(surplus))
    none = float(payout.no_dividend_probability(surplus))
    paid = max(1 - none, 1e-6)
    upper = span(mean / paid + 3 * spread / paid**0.5, room=1) if mean > 1e-100 else 1.0
    edges = np.linspace(0, upper, 41)
    shares = -np.diff(payout.tail_probability(surplus, edges))
    width = edges[1]
    chart = Chart(_PAYOUT, "Probability")
    for name, x, y, colour in (
        ("Some dividends", edges[:-1] + width / 2, shares, colours.DIVIDENDS),
        (
            f"None at all: {percent(none)}",
            np.array([-width / 2]),
            np.array([none]),
            colours.INJECTIONS,
        ),
    ):
        chart.add(type="bar", name=name, x=x, y=y, width=0.92 * width, marker={"color": colour})
    top = 1.15 * max(shares.max(), none)
    chart.vertical(mean, colours.OPTIMUM).note(
        f" mean {number(mean)}", mean, 0.95 * top, xanchor="left"
    )
    return chart.figure((-1.5 * width, upper), (0, top), barmode="overlay")


def payout_against_barrier(payout: Payout, surplus: float) -> Figure:
    """The mean of the dividends against the barrier, in a band of one standard deviation.

    Parameters
    ----------
    payout : Payout
        The result of `riskcore.dividend_moments`.
    surplus : float
        The capital today.
    """
    model, mark = payout.model, payout.barrier
    b = grid(span(mark, surplus, 2 * model.typical_size, room=2), mark, surplus)
    mean, spread = payout_by_barrier(payout, surplus, b)
    chart = Chart(fig.BARRIER, _PAYOUT)
    low = np.maximum(mean - spread, 0)
    chart.line("Mean less one deviation", b, low, colours.DIVIDENDS, width=1, showlegend=False)
    band = {"fill": "tonexty", "fillcolor": faint(colours.DIVIDENDS, 0.25)}
    chart.line("± one standard deviation", b, mean + spread, colours.DIVIDENDS, width=1, **band)
    chart.line("Mean", b, mean, colours.CLASSICAL)
    chart.point("yours", mark, mean[b.searchsorted(mark)], colours.NEUTRAL)
    return chart.figure((0, b[-1]), (0, 1.1 * np.max(mean + spread) or 1))
