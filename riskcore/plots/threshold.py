"""Charts of threshold dividends, with or without a grace period."""

import math
from dataclasses import replace

import numpy as np

from riskcore import colours
from riskcore.dividends.threshold.delayed import DelayedPolicy
from riskcore.formatting import number, percent
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, padded, span
from riskcore.plots.simulation import sketch
from riskcore.studies.curves.dividends import best_barrier_policy
from riskcore.studies.curves.restrained import by_grace_at_equal_risk, by_threshold
from riskcore.studies.curves.ruin import ruin_ever

_LEVEL = "Threshold b (money)"


def threshold_value(policy: DelayedPolicy, surplus: float) -> Figure:
    """The value against the threshold, under that of the best barrier.

    Parameters
    ----------
    policy : DelayedPolicy
        The result of `riskcore.delayed_dividends`.
    surplus : float
        The capital today.
    """
    others, best = by_threshold(policy, surplus)
    levels, scale = [other.threshold for other in others], policy.scale
    plain = [replace(other, parisian_rate=math.inf).dividends(surplus) for other in others]
    uncapped = float(best_barrier_policy(scale.model, scale.discount).value_from_here(surplus))
    chart = Chart(_LEVEL, fig.VALUE)
    chart.line("No cap", [0, levels[-1]], [uncapped] * 2, colours.CLASSICAL, dash="dash", width=2)
    chart.line("Cut at once, no fee", levels, plain, colours.THRESHOLD)
    if policy.parisian_rate < math.inf or policy.transaction_cost:
        chart.line(
            "Your terms", levels, [other.value(surplus) for other in others], colours.PARISIAN
        )
    side = "top right" if best < 0.1 * levels[-1] else "top center"
    chart.point(f"best: {number(best)}", best, np.interp(best, levels, plain), side=side)
    chart.point("yours", policy.threshold, policy.value(surplus), colours.NEUTRAL, "bottom center")
    heights = (trace["y"] for trace in chart.traces)
    return chart.figure((0, levels[-1]), padded(*heights, share=0.15))


def threshold_ruin(policy: DelayedPolicy, surplus: float) -> Figure:
    """The probability of ruin against the threshold.

    Parameters
    ----------
    policy : DelayedPolicy
        The result of `riskcore.delayed_dividends`.
    surplus : float
        The capital today.
    """
    others, _ = by_threshold(policy, surplus)
    levels, least = [o.threshold for o in others], ruin_ever(policy.scale.model, surplus)
    chart = Chart(_LEVEL, fig.RUIN)
    chart.line("No dividends", [0, levels[-1]], [least] * 2, colours.NEUTRAL, dash="dash", width=2)
    chart.line(
        "Your terms", levels, [other.ruin_probability(surplus) for other in others], colours.RED
    )
    risk = policy.ruin_probability(surplus)
    chart.point(percent(risk), policy.threshold, risk, colours.NEUTRAL, "top right")
    return chart.figure((0, levels[-1]), (0, 1.2 * np.max(chart.traces[1]["y"])))


def ruin_by_patience(policy: DelayedPolicy, surplus: float) -> Figure:
    """The probability of ruin against the surplus, from never paying to never stopping."""
    top = span(policy.threshold, surplus, room=2)
    x = np.union1d(np.linspace(0, top, 21), policy.threshold)
    chart = Chart(fig.SURPLUS, fig.RUIN)
    chart.line("Never pay", x, ruin_ever(policy.scale.model, x), colours.NEUTRAL, dash="dash")
    curves = {math.inf: ("Cut at once", colours.THRESHOLD), 0.0: ("Never cut", colours.RED)}
    curves.setdefault(policy.parisian_rate, ("Your grace period", colours.PARISIAN))
    for rate, (name, colour) in curves.items():
        chart.line(name, x, replace(policy, parisian_rate=rate).ruin_probability(x), colour)
    return chart.vertical(policy.threshold).figure((0, top), (0, 1.05))


def equal_risk(policy: DelayedPolicy, surplus: float) -> Figure:
    """The value against the grace period, each at the dividend rate that keeps the risk of ruin.

    Where ruin is certain the dividend rate stays as it is.

    Parameters
    ----------
    policy : DelayedPolicy
        The result of `riskcore.delayed_dividends`.
    surplus : float
        The capital today.
    """
    graces, paid, values, risk = by_grace_at_equal_risk(policy, surplus)
    rates = [f"dividend rate {number(rate, 3)}" for rate in paid]
    held = "dividend rate held" if risk is None else f"ruin held at {percent(risk)}"
    chart = Chart(f"Mean grace period (years); {held}", fig.VALUE)
    chart.line("Value after fees", graces, values, colours.PARISIAN, text=rates)
    best = int(np.argmax(values))
    side = "top " + ("right" if best == 0 else "left" if best == len(values) - 1 else "center")
    chart.point(f"best: {rates[best]}", graces[best], values[best], side=side)
    return chart.figure(
        graces[[0, -1]].tolist(), padded(values, share=0.2), log_x=True, showlegend=False
    )


def threshold_path(policy: DelayedPolicy, surplus: float, seed: int = 0) -> Figure:
    """One path, marked while it pays, beside the same claims without dividends."""
    experiment = replace(policy, transaction_cost=0.0).experiment(surplus)
    _, paths, chart = sketch(experiment, seed)
    path = paths[0]
    whole = path.surplus + np.cumsum(path.paid)
    chart.line("Without dividends", path.time, whole, faint(colours.NEUTRAL, 0.8), width=1.5)
    chart.line("Surplus", path.time, path.surplus, colours.CLASSICAL, width=2)
    ends = np.flatnonzero(path.paid > 0)
    steps = np.column_stack([ends - 1, ends, ends]).ravel()
    gaps = np.tile([1, 1, np.nan], len(ends))
    chart.line("Paying", path.time[steps], path.surplus[steps] * gaps, colours.BAIL_OUT, width=4)
    if path.ruined:
        chart.point("ruin", path.time[-1], path.surplus[-1], colours.RED, "middle right")
    chart.horizontal(policy.threshold, colours.OPTIMUM)
    return chart.figure((0, 1.1 * path.time[-1] or 1))
