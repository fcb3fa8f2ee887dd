"""Charts of ruin under renewal arrivals and random income, and of the spectral approximation."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np

from riskcore.colours import BAIL_OUT, CLASSICAL, DIVIDENDS, INJECTIONS, NEUTRAL, PARISIAN, VARIANT
from riskcore.numerics import Array
from riskcore.plots.figure import RUIN, SURPLUS, TIME, Chart, Figure, faint, grid, span
from riskcore.studies.curves.variants import exact_ruin, ruin_time_density
from riskcore.variants.random_income.model import RandomIncome
from riskcore.variants.renewal.spectral import SpectralRuin, spectrum_of, staircase_of


def against_plain(
    curves: Mapping[str, Array],
    x: Array,
    plain: Array,
    *,
    x_title: str = SURPLUS,
    y_title: str = RUIN,
    mark: float | None = None,
) -> Figure:
    """Named curves beside the plain Cramér-Lundberg one."""
    chart = Chart(x_title, y_title)
    colours = cycle([VARIANT, BAIL_OUT, INJECTIONS, PARISIAN, DIVIDENDS])
    for (name, curve), colour in zip(curves.items(), colours, strict=False):
        chart.line(name, x, curve, colour, width=2.5 if chart.traces else 5)
    chart.plain(x, plain)
    if mark is not None:
        chart.vertical(mark)
    top = max(float(np.nanmax(trace["y"])) for trace in chart.traces)
    return chart.figure((x[0], x[-1]), (0, 1.08 * top))


def ruin_by_time_and_claim(
    model: RandomIncome, plain: RandomIncome, surplus: float, count: int
) -> Figure:
    """The density of the time of ruin by two numbers of claims, beside the plain model's."""
    t = span(min(count, 20) * plain.waits.mean, room=1) * np.linspace(1 / 78, 1, 78)
    chart = Chart(TIME, "Density of ruin (a year)")
    for n, colour in {max(min(count, 20) // 4, 1): INJECTIONS, count: VARIANT}.items():
        chart.line(f"By claim {n}", t, ruin_time_density(model, n, surplus, t), colour)
    chart.plain(t, ruin_time_density(plain, count, surplus, t), f"Plain model, by claim {count}")
    top = max(float(trace["y"].max()) for trace in chart.traces)
    return chart.figure((0, t[-1]), (0, 1.08 * top))


def spectral_fit(fit: SpectralRuin, upper: float) -> Figure:
    """The true probability, the approximation with its guaranteed band, and the asymptote."""
    x = np.linspace(0, upper, 61)
    true = exact_ruin(fit, x)
    value, bound, low = fit.approximation(x), fit.error_bound(x), max(true[-1] / 4, 1e-12)
    band = np.append(value + bound, np.maximum(value - bound, low / 10)[::-1])
    chart = Chart(SURPLUS, RUIN)
    chart.line(
        "Guaranteed",
        np.append(x, x[::-1]),
        band,
        VARIANT,
        width=0,
        fill="toself",
        fillcolor=faint(VARIANT),
    )
    chart.line("True", x, true, CLASSICAL).line(
        f"{fit.count} phases", x, value, VARIANT, dash="dot"
    )
    if (asymptote := fit.asymptotic(x)) is not None:
        chart.line("Asymptote", x, asymptote, NEUTRAL, dash="dash")
    return chart.figure((0, upper), (low, 1.3), log_y=True)


def spectral_error(fit: SpectralRuin, upper: float) -> Figure:
    """The approximation's actual error against its bound."""
    x = np.linspace(0, upper, 61)
    error = np.abs(exact_ruin(fit, x) - fit.approximation(x))
    chart = Chart(SURPLUS, "Error in the probability")
    chart.line("Bound", x, fit.error_bound(x), NEUTRAL, dash="dash")
    return chart.line("Actual", x, error, VARIANT).figure((0, upper))


def phases_needed(fit: SpectralRuin, upper: float) -> Figure:
    """The phases that guarantee the accuracy asked for, by surplus."""
    x = grid(upper)
    chart = Chart(SURPLUS, "Phases needed")
    return chart.line(f"Error below {fit.accuracy:g}", x, fit.phases(x), VARIANT).figure((0, upper))


def spectral_staircase(fit: SpectralRuin) -> Figure:
    """The ladder height's spectral law and the staircase that replaces it."""
    spectrum = spectrum_of(fit.model)
    stairs = staircase_of(spectrum, int(fit.phases(0)))
    levels = np.linspace(0.002, 0.998, 250)
    chart = Chart("Rate of a phase (1/money)", "Share of the ladder height")
    chart.line("Spectral law", spectrum.quantiles(levels), levels, CLASSICAL)
    heights = np.repeat(np.append(0, np.cumsum(stairs.weights)), 2)[1:-1]
    return chart.line("Staircase", np.repeat(stairs.rates, 2), heights, VARIANT).figure(log_x=True)
