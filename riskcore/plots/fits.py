"""Claims beside the laws fitted to them. Each family keeps its colour in every chart."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from riskcore import colours
from riskcore.data.fitting import LABELS, Fit
from riskcore.models.claims import ClaimLaw
from riskcore.numerics import Array
from riskcore.plots.figure import Chart, Figure

_COLOURS = {
    "exponential": colours.DIVIDENDS,
    "gamma": colours.PARISIAN,
    "lognormal": colours.CLASSICAL,
    "weibull": colours.INJECTIONS,
    "pareto": colours.OPTIMUM,
    "hyperexponential": colours.BAIL_OUT,
}
_SIZE = "Claim size (money)"
_LEGEND = {"orientation": "v", "x": 1.01, "y": 1, "font": {"size": 14}}


def _ranks(count: int) -> NDArray[np.intp]:
    """A few hundred positions among the claims in falling order, with all the largest."""
    spread = np.append(np.geomspace(1, count, 200), np.linspace(1, count, 100))
    return np.unique(spread.round().astype(int))


def _chart(
    titles: tuple[str, str],
    data: tuple[Array, Array] | None,
    fits: Sequence[Fit],
    curve: Callable[[ClaimLaw], tuple[Array, Array]],
) -> Chart:
    chart = Chart(*titles)
    if data:
        marker = {"color": colours.NEUTRAL, "size": 7}
        chart.add(
            type="scatter", mode="markers", name="Claims", x=data[0], y=data[1], marker=marker
        )
    for rank, fit in enumerate(fits):
        family = fit.claims.law
        name = f"{rank + 1}. {LABELS[family]}"
        chart.line(name, *curve(fit.reported), _COLOURS[family], width=2 if rank else 4)
    return chart


def tails(amounts: Array, fits: Sequence[Fit]) -> Figure:
    """The share of claims above each size, on logarithmic axes."""
    ranks = _ranks(len(amounts))
    sizes = np.sort(amounts)[-ranks]
    x = np.geomspace(np.quantile(amounts, 0.02) / 1.1, 1.5 * sizes[0], 160)
    shares = (ranks - 0.5) / len(amounts)
    titles = _SIZE, "Share of claims above it"
    chart = _chart(titles, (sizes, shares), fits, lambda law: (x, np.maximum(law.tail(x), 1e-30)))
    return chart.figure(
        x[[0, -1]].tolist(), (shares[0] / 8, 1.3), log_x=True, log_y=True, legend=_LEGEND
    )


def quantiles(amounts: Array, fits: Sequence[Fit]) -> Figure:
    """Each law's quantiles against the claims'. Below the diagonal, a law is too light."""
    ranks = _ranks(len(amounts))
    sizes = np.sort(amounts)[-ranks]
    low, high = sizes[-1] / 1.2, sizes[0] * 1.2
    grid = np.geomspace(low / 100, high * 100, 4000)

    def curve(law: ClaimLaw) -> tuple[Array, Array]:
        hazard = -np.log(np.maximum(law.tail(grid), 1e-300))
        return sizes, np.interp(-np.log((ranks - 0.5) / len(amounts)), hazard, grid)

    chart = _chart(("Observed claim (money)", "Fitted quantile (money)"), None, fits, curve)
    chart.line("Perfect fit", [low, high], [low, high], colours.NEUTRAL, dash="dot", width=2)
    return chart.figure((low, high), (low, high), log_x=True, log_y=True, legend=_LEGEND)


def mean_excess(amounts: Array, fits: Sequence[Fit]) -> Figure:
    """The mean amount by which claims exceed a level. It rises if the tail is heavy."""
    falling = np.sort(amounts)[::-1]
    ranks = _ranks(len(amounts))
    ranks = ranks[ranks > 3] if len(amounts) > 10 else ranks
    levels = falling[ranks - 1]
    excess = np.cumsum(falling)[ranks - 1] - ranks * levels
    excess /= np.maximum(np.searchsorted(-falling, -levels), 1)
    x = np.linspace(levels[-1], levels[0], 120)

    def curve(law: ClaimLaw) -> tuple[Array, Array]:
        if law.mean == np.inf:
            return x, np.full_like(x, np.nan)
        beyond, tail = law.tail_table.tail(0, law.mean_beyond_table)(x), law.tail(x)
        return x, beyond / np.where(tail > 1e-200, tail, np.nan)

    chart = _chart(("Level (money)", "Mean excess over it (money)"), (levels, excess), fits, curve)
    return chart.figure(None, (0, 1.3 * excess.max()), legend=_LEGEND)
