"""Claims beside the laws fitted to them. Each family keeps its colour in every chart."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from riskcore import colours
from riskcore.data.consequences import WITH_TAIL
from riskcore.data.fitting import LABELS, Fit
from riskcore.data.tails import TailFit
from riskcore.formatting import number
from riskcore.models.claims import ClaimLaw
from riskcore.numerics import Array
from riskcore.plots.figure import Chart, Figure, faint, padded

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
    tail: TailFit | None,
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
    if tail:
        chart.line(WITH_TAIL, *curve(tail.law), colours.RED, dash="dash", width=3)
    return chart


def tails(amounts: Array, fits: Sequence[Fit], tail: TailFit | None = None) -> Figure:
    """The share of claims above each size, on logarithmic axes."""
    ranks = _ranks(len(amounts))
    sizes = np.sort(amounts)[-ranks]
    x = np.geomspace(np.quantile(amounts, 0.02) / 1.1, (3 if tail else 1.5) * sizes[0], 160)
    shares = (ranks - 0.5) / len(amounts)
    titles = _SIZE, "Share of claims above it"
    chart = _chart(
        titles, (sizes, shares), fits, tail, lambda law: (x, np.maximum(law.tail(x), 1e-30))
    )
    return chart.figure(
        x[[0, -1]].tolist(), (shares[0] / 8, 1.3), log_x=True, log_y=True, legend=_LEGEND
    )


def quantiles(amounts: Array, fits: Sequence[Fit], tail: TailFit | None = None) -> Figure:
    """Each law's quantiles against the claims'. Below the diagonal, a law is too light."""
    ranks = _ranks(len(amounts))
    sizes = np.sort(amounts)[-ranks]
    low, high = sizes[-1] / 1.2, sizes[0] * 1.2
    grid = np.geomspace(low / 100, high * 100, 4000)

    def curve(law: ClaimLaw) -> tuple[Array, Array]:
        hazard = -np.log(np.maximum(law.tail(grid), 1e-300))
        return sizes, np.interp(-np.log((ranks - 0.5) / len(amounts)), hazard, grid)

    chart = _chart(("Observed claim (money)", "Fitted quantile (money)"), None, fits, tail, curve)
    chart.line("Perfect fit", [low, high], [low, high], colours.NEUTRAL, dash="dot", width=2)
    return chart.figure((low, high), (low, high), log_x=True, log_y=True, legend=_LEGEND)


def mean_excess(amounts: Array, fits: Sequence[Fit], tail: TailFit | None = None) -> Figure:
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
        beyond, share = law.tail_table.tail(0, law.mean_beyond_table)(x), law.tail(x)
        return x, beyond / np.where(share > 1e-200, share, np.nan)

    chart = _chart(
        ("Level (money)", "Mean excess over it (money)"), (levels, excess), fits, tail, curve
    )
    return chart.figure(None, (0, 1.3 * excess.max()), legend=_LEGEND)


def tail_stability(table: pd.DataFrame, tail: TailFit) -> Figure:
    """The tail index at each threshold. From a good threshold on, it stays about level."""
    x, index = table["threshold"].to_numpy(), table["index"].to_numpy()
    margin = 1.96 * table["standard_error"].to_numpy()
    chart = Chart("Threshold of the tail (money)", "Tail index ξ").add(
        type="scatter",
        mode="lines",
        name="95% range",
        x=np.append(x, x[::-1]),
        y=np.append(index + margin, (index - margin)[::-1]),
        fill="toself",
        fillcolor=faint(colours.RED),
        line={"width": 0},
        hoverinfo="skip",
    )
    counts = [f"{count:,} claims above" for count in table["claims"]]
    chart.line("Fitted index", x, index, colours.RED, text=counts)
    chart.point(f"ξ = {tail.index:.2f}", tail.threshold, tail.index)
    low, high = padded(index - margin, index + margin, [0, tail.index], share=0.05)
    for level, name in ((0, "exponential"), (0.5, "no variance above"), (1, "no mean above")):
        if low < level < high:
            chart.horizontal(level).note(
                name, 0, level, xref="paper", xanchor="left", yanchor="bottom"
            )
    ends = min(x[0], tail.threshold) / 1.1, max(x[-1], tail.threshold) * 1.1
    return chart.figure(ends, (low, high), log_x=True)


def claims_by_year(table: pd.DataFrame) -> Figure:
    """The number of claims in each year, and what a part of a year would make in full."""
    years, counts = table.index.to_numpy(), table["claims"].to_numpy()
    shares = table["share of year"].to_numpy()
    chart = Chart("Year of loss", "Number of claims")
    means = [f"mean {number(mean)}" for mean in table["mean"]]
    marker = {"color": colours.CLASSICAL}
    chart.add(type="bar", name="Claims", x=years, y=counts, hovertext=means, marker=marker)
    # A few weeks say too little of their year.
    rest = np.where(shares > 0.2, counts / np.maximum(shares, 0.2) - counts, 0)
    if (shares[rest > 0] < 0.95).any():
        marker = {"color": faint(colours.CLASSICAL, 0.3)}
        chart.add(type="bar", name="Rest of the year, at that rate", x=years, y=rest, marker=marker)
    ends, average = (years[0] - 0.6, years[-1] + 0.6), counts.sum() / shares.sum()
    chart.line("Claims a year", ends, [average] * 2, colours.OPTIMUM, dash="dash", width=2.5)
    figure = chart.figure(ends, (0, 1.1 * max(average, (counts + rest).max())), barmode="stack")
    figure.layout["xaxis"].update(dtick=1 + len(years) // 12, tickformat="d", hoverformat="d")
    return figure
