"""Charts of threshold dividends, with or without a grace period."""

import math
from dataclasses import replace

import numpy as np

from riskcore import accuracy
from riskcore.dividends.barrier.de_finetti import de_finetti
from riskcore.dividends.threshold.delayed import DelayedPolicy, affordable_rate
from riskcore.dividends.threshold.refraction import refraction
from riskcore.formatting import number, percent
from riskcore.passage.ruin import ruin
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, padded, span
from riskcore.plots.simulation import sketch

_LEVEL = "Threshold b (money)"


def _thresholds(policy: DelayedPolicy, surplus: float) -> tuple[list[DelayedPolicy], float]:
    """The same policy at other thresholds, and the best one without a grace period."""
    scale = policy.scale
    terms = {"dividend_rate": policy.dividend_rate, "discount": scale.discount}
    best = refraction(scale.model, **terms).threshold
    top = span(best, policy.threshold, surplus, 2 * scale.length, room=2)
    count = 41 if scale.ladder.roots is not None else 17
    levels = np.append(np.linspace(0, top, count), [best, policy.threshold, surplus])
    levels = np.unique(np.maximum(levels, 1e-4 * min(top, policy.threshold)))
    return [replace(policy, threshold=level) for level in levels.tolist()], best


def threshold_value(policy: DelayedPolicy, surplus: float) -> Figure:
    """The value against the threshold, under that of the best barrier."""
    others, best = _thresholds(policy, surplus)
    levels, scale = [other.threshold for other in others], policy.scale
    plain = [replace(other, parisian_rate=math.inf).dividends(surplus) for other in others]
    uncapped = float(de_finetti(scale.model, discount=scale.discount).value(surplus))
    chart = Chart(_LEVEL, fig.VALUE)
    chart.line("No cap", [0, levels[-1]], [uncapped] * 2, fig.CLASSICAL, dash="dash", width=2)
    chart.line("Cut at once, no fee", levels, plain, fig.THRESHOLD)
    if policy.parisian_rate < math.inf or policy.transaction_cost:
        chart.line("Your terms", levels, [other.value(surplus) for other in others], fig.PARISIAN)
    side = "top right" if best < 0.1 * levels[-1] else "top center"
    chart.point(f"best: {number(best)}", best, np.interp(best, levels, plain), side=side)
    chart.point("yours", policy.threshold, policy.value(surplus), fig.NEUTRAL, "bottom center")
    heights = (trace["y"] for trace in chart.traces)
    return chart.figure((0, levels[-1]), padded(*heights, share=0.15))


def threshold_ruin(policy: DelayedPolicy, surplus: float) -> Figure:
    """The probability of ruin against the threshold."""
    others, _ = _thresholds(policy, surplus)
    levels, least = [o.threshold for o in others], ruin(policy.scale.model).probability(surplus)
    chart = Chart(_LEVEL, fig.RUIN)
    chart.line("No dividends", [0, levels[-1]], [least] * 2, fig.NEUTRAL, dash="dash", width=2)
    chart.line("Your terms", levels, [other.ruin_probability(surplus) for other in others], fig.RED)
    risk = policy.ruin_probability(surplus)
    chart.point(percent(risk), policy.threshold, risk, fig.NEUTRAL, "top right")
    return chart.figure((0, levels[-1]), (0, 1.2 * np.max(chart.traces[1]["y"])))


def ruin_by_patience(policy: DelayedPolicy, surplus: float) -> Figure:
    """The probability of ruin against the surplus, from never paying to never stopping."""
    top = span(policy.threshold, surplus, room=2)
    x = np.union1d(np.linspace(0, top, 21), policy.threshold)
    chart = Chart(fig.SURPLUS, fig.RUIN)
    chart.line("Never pay", x, ruin(policy.scale.model).probability(x), fig.NEUTRAL, dash="dash")
    curves = {math.inf: ("Cut at once", fig.THRESHOLD), 0.0: ("Never cut", fig.RED)}
    curves.setdefault(policy.parisian_rate, ("Your grace period", fig.PARISIAN))
    for rate, (name, colour) in curves.items():
        chart.line(name, x, replace(policy, parisian_rate=rate).ruin_probability(x), colour)
    return chart.vertical(policy.threshold).figure((0, top), (0, 1.05))


def equal_risk(policy: DelayedPolicy, surplus: float) -> Figure:
    """The value against the grace period, each at the dividend rate that keeps the risk of ruin.

    Where ruin is certain the dividend rate stays as it is.
    """
    model, risk = policy.scale.model, float(policy.ruin_probability(surplus))
    movable = float(ruin(model).probability(surplus)) < risk < 1
    count = 13 if policy.scale.ladder.roots is not None else 5
    graces, rates, values = np.geomspace(1e-3, 10, count) / policy.scale.discount, [], []
    for grace in graces.tolist():
        rate = policy.dividend_rate
        with accuracy.watching():  # a picture needs three digits
            if movable:
                rate = affordable_rate(model, surplus, policy.threshold, 1 / grace, risk, 2e-3)
            other = replace(policy, dividend_rate=rate, parisian_rate=1 / grace)
            values.append(float(other.value(surplus)))
        rates.append(f"dividend rate {number(rate, 3)}")
    held = f"ruin held at {percent(risk)}" if movable else "dividend rate held"
    chart = Chart(f"Mean grace period (years); {held}", fig.VALUE)
    chart.line("Value after fees", graces, values, fig.PARISIAN, text=rates)
    best = int(np.argmax(values))
    side = "top " + ("right" if best == 0 else "left" if best == count - 1 else "center")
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
    chart.line("Without dividends", path.time, whole, faint(fig.NEUTRAL, 0.8), width=1.5)
    chart.line("Surplus", path.time, path.surplus, fig.CLASSICAL, width=2)
    ends = np.flatnonzero(path.paid > 0)
    steps = np.column_stack([ends - 1, ends, ends]).ravel()
    gaps = np.tile([1, 1, np.nan], len(ends))
    chart.line("Paying", path.time[steps], path.surplus[steps] * gaps, fig.BAIL_OUT, width=4)
    if path.ruined:
        chart.point("ruin", path.time[-1], path.surplus[-1], fig.RED, "middle right")
    chart.horizontal(policy.threshold, fig.OPTIMUM)
    return chart.figure((0, 1.1 * path.time[-1] or 1))
