"""Charts of the strategies that watch the record: tax and draw-downs."""

from dataclasses import replace

import numpy as np

from riskcore import colours
from riskcore.dividends.drawdown.dividends import DrawdownPolicy
from riskcore.dividends.tax import Tax
from riskcore.formatting import number, percent
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, padded, span
from riskcore.plots.simulation import sketch
from riskcore.simulation.run import Experiment
from riskcore.simulation.trace import Trace
from riskcore.studies.curves.restrained import (
    best_floor_by_bend,
    by_top_rate,
    exit_chances,
    gain_by_fall,
    untaxed,
    value_by_slope,
)

_RATE = "Tax rate γ (%)"


def tax_value(taxed: Tax, surplus: float) -> Figure:
    """The present value of the tax against its top rate.

    Parameters
    ----------
    taxed : Tax
        The result of `riskcore.tax`.
    surplus : float
        The capital today.
    """
    rates, others, own = by_top_rate(taxed)
    values = np.array([other.value(surplus) for other in others])
    chart = Chart(_RATE, "Present value of the tax (money)").line("Tax", rates, values, colours.TAX)
    chart.zone("capital is taken too", 100, rates[-1])
    value, best = taxed.value(surplus), int(np.argmax(values))
    chart.point(f"yours: {number(value)}", own, value, colours.NEUTRAL, "bottom right")
    if best < len(rates) - 1:
        chart.point(f"most at about {rates[best]:.0f}%", rates[best], values[best])
    return chart.figure((0, rates[-1]), (0, padded(0, values, share=0.25)[1]), showlegend=False)


def tax_ruin(taxed: Tax, surplus: float) -> Figure:
    """The risk of ruin against the top rate.

    Parameters
    ----------
    taxed : Tax
        The result of `riskcore.tax`.
    surplus : float
        The capital today.
    """
    rates, others, own = by_top_rate(taxed)
    chart = Chart(_RATE, fig.RUIN)
    chart.line("Probability", rates, [o.ruin_probability(surplus) for o in others], colours.RED)
    discounted = [other.laplace_time(surplus) for other in others]
    chart.line("Present value of 1 at ruin", rates, discounted, colours.CLASSICAL, dash="dash")
    risk = taxed.ruin_probability(surplus)
    return chart.point(percent(risk), own, risk, colours.NEUTRAL).figure((0, rates[-1]), (0, 1.12))


def tax_density(taxed: Tax, surplus: float) -> Figure:
    """Where the surplus spends its discounted time, with the tax and without.

    Parameters
    ----------
    taxed : Tax
        The result of `riskcore.tax`.
    surplus : float
        The capital today.
    """
    scale, terms = taxed.scale, taxed.terms
    plain = untaxed(taxed)
    edges = np.array([surplus, *terms.schedule.levels])
    top = min(span(edges.max() + 1 / (scale.phi or 1 / scale.length)), terms.upper)
    levels = np.union1d(np.linspace(0, top, 41), np.outer(edges, [1 - 1e-6, 1 + 1e-6]))
    chart = Chart("Surplus (money)", "Discounted years per unit of money")
    chart.line(
        "Untaxed", levels, plain.potential_density(surplus, levels), colours.NEUTRAL, dash="dash"
    )
    chart.line("Taxed", levels, taxed.potential_density(surplus, levels), colours.TAX)
    return chart.vertical(surplus).figure((0, top))


def _record(path: Trace) -> Array:
    """The running maximum, which starts after any payout at time 0."""
    first = int(np.sum(path.time == 0)) - 1
    return np.maximum.accumulate(
        np.append(np.full(first, path.surplus[first]), path.surplus[first:])
    )


def record_path(experiment: Experiment, unpaid: str = "", seed: int = 0) -> Figure:
    """One path with its record and floor; under the name `unpaid`, also without its payments."""
    _, paths, chart = sketch(experiment, seed)
    path = paths[0]
    record = _record(path)
    if unpaid:
        whole = path.surplus + np.cumsum(path.paid)
        chart.line(unpaid, path.time, whole, faint(colours.NEUTRAL, 0.8), width=1.5)
    else:
        chart.line("Record", path.time, record, colours.BAIL_OUT, dash="dash", width=2)
    floor = experiment.rule.floor_under(record)
    chart.line("Floor", path.time, 0 * path.time if floor is None else floor, colours.RED, width=2)
    chart.line("Surplus", path.time, path.surplus, colours.CLASSICAL, width=2)
    if path.ruined:
        chart.point("stop", path.time[-1], path.surplus[-1], colours.RED, "middle right")
    return chart.figure((0, 1.1 * path.time[-1] or 1))


def _reach(policy: DrawdownPolicy, surplus: float) -> float:
    return span(policy.barrier, surplus, 2 * policy.scale.length, room=2)


def drawdown_value(policy: DrawdownPolicy, surplus: float) -> Figure:
    """The value against the barrier, beside that of a floor that trails fully or stays still.

    Parameters
    ----------
    policy : DrawdownPolicy
        The result of `riskcore.drawdown_dividends`.
    surplus : float
        The capital today.
    """
    top = _reach(policy, surplus)
    low = max(policy.limit.lower, 0)
    barriers = fig.grid(top, policy.barrier, surplus, policy.limit.corners, lower=low)
    chart = Chart(fig.BARRIER, fig.VALUE)
    for name, slope, dash in (("Floor stays still", 1.0, "dash"), ("Fixed fall", 0.0, "dot")):
        limit = replace(policy.limit, maxima=(0.0,), limits=(policy.limit.limits[0],), outer=slope)
        values = replace(policy, limit=limit).value_at_barriers(surplus, barriers)
        chart.line(name, barriers, values, colours.NEUTRAL, dash=dash, width=2)
    chart.line("Your rule", barriers, policy.value_at_barriers(surplus, barriers), colours.DRAWDOWN)
    side = "top right" if policy.barrier < 0.1 * top else "top center"
    chart.point(f"best: {number(policy.barrier)}", policy.barrier, policy.value(surplus), side=side)
    return chart.figure((low, top), padded(*(trace["y"] for trace in chart.traces), share=0.15))


def price_of_caution(policy: DrawdownPolicy, surplus: float) -> Figure:
    """The best value against the slope of a straight draw-down rule."""
    slopes = np.union1d(np.linspace(0, 1, 21), policy.limit.outer)
    values = value_by_slope(policy, surplus, slopes)
    chart = Chart("Slope k: share of each new record that may be lost again (%)", fig.VALUE)
    chart.line("Best value", 100 * slopes, values, colours.DRAWDOWN)
    chart.point("yours", 100 * policy.limit.outer, policy.value(surplus), colours.NEUTRAL)
    return chart.figure((0, 100), padded(values, share=0.15), showlegend=False)


def drawdown_exits(policy: DrawdownPolicy, surplus: float) -> Figure:
    """Which comes first, against the surplus: a target, ruin or the draw-down.

    Parameters
    ----------
    policy : DrawdownPolicy
        The result of `riskcore.drawdown_dividends`.
    surplus : float
        The capital today.
    """
    top = _reach(policy, surplus)
    x = np.linspace(0, top, 41)
    exits = exit_chances(policy, x, top)
    chart = Chart(fig.SURPLUS + ", with no dividends", "Probability")
    names = f"Reaches {number(top)}", "Ruin", "Draw-down"
    for name, chance, colour in zip(
        names, exits, (colours.BAIL_OUT, colours.RED, colours.TAX), strict=True
    ):
        chart.line(name, x, chance, colour, width=2, stackgroup="all", fillcolor=faint(colour, 0.4))
    return chart.vertical(surplus).figure((0, top), (0, 1))


def gain_before_drawdown(policy: DrawdownPolicy, surplus: float) -> Figure:
    """The mean gain of the record before a fixed draw-down, against its size."""
    falls, gains = gain_by_fall(policy, surplus)
    own = float(falls[99])
    chart = Chart("Fixed draw-down d (money)", "Mean gain before it (money)")
    chart.line("A fair Brownian motion", falls, falls, colours.NEUTRAL, dash="dash", width=2)
    chart.line("This model", falls, gains, colours.DRAWDOWN)
    chart.point(number(gains[99]), own, gains[99], colours.NEUTRAL, "top left")
    return chart.figure((0, 2 * own), log_y=bool(gains[-1] > 100 * own))


def drawdown_plane(policy: DrawdownPolicy, surplus: float) -> Figure:
    """A path as its surplus and its fall from the record, in the region where the firm lives."""
    path, limit = sketch(policy.experiment(surplus), 0)[1][0], policy.limit
    record = _record(path)
    x, top = np.minimum(path.surplus, record), policy.barrier
    records = np.union1d(np.linspace(record[0], top, 40), np.clip(limit.corners, record[0], top))
    floors = limit.floor(records)
    edge = np.append(floors, [top, record[0], floors[0]])
    falls = np.append(records - floors, [0, 0, records[0] - floors[0]])
    chart = Chart(fig.SURPLUS, "Fall from the record (money)")
    shade: fig.Spec = {"fill": "toself", "fillcolor": faint(colours.DRAWDOWN, 0.1)}
    chart.line("In business", edge, falls, colours.DRAWDOWN, width=2, **shade)
    chart.line("Path", x, record - x, colours.CLASSICAL, width=1.5)
    chart.point("start", x[0], 0, colours.NEUTRAL, "top left").point("dividends", top, 0)
    if path.ruined:
        chart.point("stop", x[-1], record[-1] - x[-1], colours.RED, "top left")
    return chart.figure()


def when_a_floor_helps() -> Figure:
    """A case of Avram and Goreac's Example 14 against its bend: a rising floor does best."""
    bends = np.linspace(0.1, 2, 20)
    best = best_floor_by_bend(bends)
    chart = Chart("Bend of a made-up rate of stopping (not your model)", fig.VALUE)
    chart.line("Best rising floor", bends, [each.value for each in best], colours.DRAWDOWN)
    still = [each.classical_value for each in best]
    chart.line("Floor stays still", bends, still, colours.NEUTRAL, dash="dash", width=2)
    chart.point(number(best[9].value), bends[9], best[9].value)
    return chart.figure(y_range=padded(still, best[9].value, share=0.3))
