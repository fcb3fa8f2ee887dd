"""Charts of the probability of ruin."""

import math

import numpy as np

from riskcore import colours
from riskcore.formatting import number, percent, round_up
from riskcore.numerics import Array
from riskcore.passage.extremes import Extremes
from riskcore.passage.horizon import time_scale
from riskcore.passage.ruin import Ruin
from riskcore.plots import figure as fig
from riskcore.plots.barriers import mark_surplus
from riskcore.plots.figure import Chart, Figure, faint, grid, padded, span
from riskcore.plots.simulation import mark_events
from riskcore.studies.curves.ruin import free_paths, ruin_by_then, ruin_ever
from riskcore.studies.frontier import risk_text


def ruin_probability(risk: Ruin, surplus: float, target: float | None = None) -> Figure:
    """The probability of ruin on a log axis, with Lundberg's bound and Cramér's asymptote.

    Parameters
    ----------
    risk : Ruin
        The result of `riskcore.ruin`.
    surplus : float
        The capital today.
    target : float, optional
        A probability of ruin whose capital is marked.
    """
    capital = risk.capital(target or 0.005)
    upper = span(capital, 0.8 * surplus, 4 * risk.model.typical_size, room=1.4)
    # Heavy tails need capital of another order than the surplus: show both.
    log_x = risk.adjustment_coefficient is None and upper > 300 * risk.model.typical_size
    lower = min(risk.model.typical_size / 10, surplus or np.inf) if log_x else 0.0
    x = np.geomspace(lower, upper, fig.POINTS) if log_x else grid(upper)
    curve = risk.probability(x)
    name = "Ruin, ever" if risk.horizon == math.inf else f"Ruin by time {number(risk.horizon)}"
    chart = Chart(fig.SURPLUS, fig.RUIN).line(name, x, curve, colours.CLASSICAL)
    if (decay := risk.adjustment_coefficient) is not None:
        chart.line("Lundberg bound", x, np.exp(-decay * x), colours.NEUTRAL, dash="dash", width=2.5)
        limit = (risk.lundberg_constant or 0) * np.exp(-decay * x)
        if np.allclose(limit, curve, rtol=1e-6, atol=0):
            chart.traces[0]["name"] += ", equal to Cramér's asymptote"
        else:
            chart.line("Cramér's asymptote", x, limit, faint(colours.OPTIMUM, 0.3), width=10)
            chart.traces.insert(0, chart.traces.pop())  # behind the curve, which it soon meets
    if target is not None and np.isfinite(capital):
        text = f"{percent(target)} at {number(capital)}"
        chart.horizontal(target).point(text, max(capital, lower), target, side="bottom left")
    mark_surplus(chart, max(surplus, lower), risk.probability(surplus))
    floor = min(curve[(curve > 0) & (x <= upper)].min(initial=1), target or 1, 0.2)
    return chart.figure((lower, upper), (floor / 2, 1.8), log_x=log_x, log_y=True)


def surplus_paths(risk: Ruin, surplus: float) -> Figure:
    """Six paths of the surplus without dividends, and its mean.

    Parameters
    ----------
    risk : Ruin
        The result of `riskcore.ruin`.
    surplus : float
        The capital today.
    """
    lucks, paths = zip(*free_paths(risk.model, surplus, 6), strict=True)
    note, years = lucks[0].approximation, min(float(luck.times[-1]) for luck in lucks)
    chart = Chart(fig.TIME + f"; {note}" * bool(note), "Surplus (money)")
    for k, path in enumerate(paths, 1):
        colour = colours.RED if path.ruined else faint(colours.CLASSICAL, 0.7)
        chart.line(f"Path {k}", path.time, path.surplus, colour, width=1.6, showlegend=False)
    if np.isfinite(gain := risk.model.mean_gain):
        mean = [surplus, surplus + gain * years]
        chart.line("Expected surplus", [0, years], mean, colours.NEUTRAL, dash="dash", width=2.5)
    mark_events(chart, [p for p in paths if p.ruined] or list(paths), noisy=lucks[0].noisy)
    levels = np.concatenate([path.surplus for path in paths])
    top = max(levels.max(), risk.model.typical_size)
    return chart.figure((0, years), padded(np.maximum(levels, -top), 0, top, share=0.05))


def smooth(chart: Chart) -> Chart:
    """Round off the last line, whose points are costly and therefore few."""
    chart.traces[-1]["line"]["shape"] = "spline"
    return chart


def times(low: float, high: float, per_decade: int = 6) -> Array:
    """Times on a fixed logarithmic grid, so that their roots are found in the cache."""
    first, last = (per_decade * math.log10(end) for end in (low, high))
    return 10 ** (np.arange(math.floor(first), math.ceil(last) + 1) / per_decade)


def ruin_in_time(risk: Ruin, surplus: float) -> Figure:
    """The probability of ruin against the time allowed, with the risk's own horizon marked.

    Parameters
    ----------
    risk : Ruin
        The result of `riskcore.ruin`.
    surplus : float
        The capital today.
    """
    model, marked = risk.model, risk.horizon < math.inf
    centre = time_scale(model, max(surplus, model.typical_size))
    t = times(centre / 10, 300 * centre)
    if marked and risk.horizon > 0:
        t = np.union1d(t, risk.horizon * np.array([1 if t[0] < risk.horizon < t[-1] else 0.5, 1]))
    curve = ruin_by_then(model, surplus, t)
    ever = float(ruin_ever(model, surplus))
    chart = smooth(Chart(fig.TIME, fig.RUIN).line("By then", t, curve, colours.CLASSICAL))
    chart.line("Ever", t[[0, -1]], [ever, ever], colours.NEUTRAL, dash="dash", width=2.5)
    if marked and risk.horizon > 0:
        here = float(risk.probability(surplus))
        chart.point(risk_text(here), risk.horizon, here, colours.NEUTRAL, "bottom right")
    return chart.figure((t[0], t[-1]), (0, 1.1 * ever or 1), log_x=True)


def ruin_by_horizon(risk: Ruin, surplus: float) -> Figure:
    """The probability of ruin against the surplus on a log axis, for several horizons.

    Parameters
    ----------
    risk : Ruin
        The result of `riskcore.ruin`.
    surplus : float
        The capital today.
    """
    model = risk.model
    decay = risk.adjustment_coefficient
    upper = span(5 / decay if decay else 20 * model.typical_size, 1.2 * surplus, room=1)
    x, unit = upper * np.linspace(0, 1, 13) ** 1.5, time_scale(model, upper)
    ever = ruin_ever(model, grid(upper))
    chart = Chart(fig.SURPLUS, fig.RUIN)
    chart.line("Ever", grid(upper), ever, colours.CLASSICAL)
    for share, colour in (
        (0.4, colours.BAIL_OUT),
        (0.1, colours.INJECTIONS),
        (0.02, colours.PARISIAN),
    ):
        horizon = round_up(share * unit)
        curve = ruin_by_then(model, x, horizon)
        name = f"By year {number(horizon)}"
        smooth(chart.line(name, x, np.where(curve > 1e-9, curve, np.nan), colour, width=2.5))
    chart.vertical(surplus)
    return chart.figure((0, upper), (max(ever[-1], 1e-6) / 100, 1.8), log_y=True)


def new_minima(fall: Extremes, surplus: float, terms: int = 5) -> Figure:
    """The chance of survival, filled up by the paths with 0, 1, 2, ... new minima.

    Parameters
    ----------
    fall : Extremes
        The result of `riskcore.extremes`.
    surplus : float
        The capital today.
    terms : int
        The number of new minima to tell apart.
    """
    upper = span(1.3 * surplus, 2 * terms * fall.model.typical_size, room=1)
    x = np.linspace(0, upper, 33)
    stacked = np.cumsum([fall.ladder_terms(at, terms, sketch=True) for at in x.tolist()], axis=1)
    survival = 1 - fall.minimum_tail(x)
    chart = Chart(fig.SURPLUS, "Probability of survival")
    for k, curve in enumerate(stacked.T):
        style: fig.Spec = {"fill": "tonexty" if k else "tozeroy", "showlegend": False}
        shade = faint(colours.DIVIDENDS, 0.7 * (1 - k / (terms + 1)))
        chart.line(f"At most {k}", x, curve, colours.CLASSICAL, width=1, fillcolor=shade, **style)
        below = stacked[-1, k - 1] if k else 0
        if curve[-1] - below > 0.06 * survival[-1]:
            text = f"{k} new minim{'um' if k == 1 else 'a'}"
            chart.note(text, upper, (curve[-1] + below) / 2, xanchor="right")
    chart.line("Survival, with any number of new minima", x, survival, colours.CLASSICAL)
    return chart.vertical(surplus).figure((0, upper), (0, 1.05 * survival[-1]))
