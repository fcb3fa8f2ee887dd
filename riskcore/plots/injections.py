"""Charts of policies that inject capital at a price."""

import numpy as np

from riskcore import colours
from riskcore.dividends.injections.bail_out import BailOutPolicy
from riskcore.dividends.injections.lokka_zervos import Alternative
from riskcore.formatting import number
from riskcore.plots import figure as fig
from riskcore.plots.barriers import levels_of, mark_levels, mark_surplus, reach
from riskcore.plots.figure import Chart, Figure, faint, grid, padded, span
from riskcore.studies.curves.dividends import by_injection_cost, with_free_payouts

COST = "Injection cost k (per unit)"


def zeta(policy: BailOutPolicy) -> Figure:
    """Zeta against the barrier, with its maximum a and the levels c1 and c2 marked.

    Parameters
    ----------
    policy : BailOutPolicy
        The result of `riskcore.bail_out`.
    """
    free = with_free_payouts(policy)
    x = grid(reach(policy), levels_of(policy), free.barrier)
    curve, top = policy.zeta(x), policy.zeta(free.barrier)
    chart = Chart("Barrier (money)", "ζ (money)").line("ζ", x, curve, colours.BAIL_OUT)
    marks = policy.zeta(levels_of(policy))
    if policy.transaction_cost:
        chart.horizontal(float(marks[1])).point(
            f"a = {number(free.barrier)}", free.barrier, top, colours.BAIL_OUT, "bottom center"
        )
        for name, level, height in zip(("c₁", "c₂"), levels_of(policy), marks, strict=True):
            side = "top right" if name == "c₂" or level < 0.15 * x[-1] else "top left"
            chart.point(f"{name} = {number(level)}", level, height, side=side)
    else:
        chart.point(f"a = {number(free.barrier)}", free.barrier, top, side="top right")
    depth = top - min(curve[-1], marks[1])
    return chart.figure((0, x[-1]), padded(top, max(top - 2.5 * depth, curve.min()), share=0.15))


def levels_against_cost(policy: BailOutPolicy) -> Figure:
    """The best levels a, c1 and c2 against the injection cost.

    Parameters
    ----------
    policy : BailOutPolicy
        The result of `riskcore.bail_out`.
    """
    k, cost = policy.injection_cost, policy.transaction_cost
    upper = max(10.0, span(k))
    costs = np.union1d(1 + np.append(0, np.geomspace(1e-3, upper - 1, 60)), k)
    chart = Chart(COST, "Level (money)")
    if cost:
        low, high, _ = by_injection_cost(policy.scale, cost, costs, policy.proportional_cost)
        chart.line("c₂: pay at", costs, high, colours.BAIL_OUT)
        chart.line("c₁: down to", costs, low, colours.BAIL_OUT, dash="dash")
    free = by_injection_cost(policy.scale, 0.0, costs, policy.proportional_cost).high
    style: fig.Spec = {"dash": "dot", "width": 2.5} if cost else {}
    chart.line(
        "a: barrier with free payouts",
        costs,
        free,
        colours.NEUTRAL if cost else colours.BAIL_OUT,
        **style,
    )
    for level in np.unique(levels_of(policy)):
        chart.point(number(level), k, level, side="middle right")
    return chart.figure((1, upper), log_x=upper > 20)


def value_split(policy: BailOutPolicy, surplus: float) -> Figure:
    """The value against the surplus, with the dividends and the cost of injections behind it.

    Parameters
    ----------
    policy : BailOutPolicy
        The result of `riskcore.bail_out`.
    surplus : float
        The capital today.
    """
    x = grid(reach(policy, surplus, room=1.5), levels_of(policy))
    chart = Chart(fig.SURPLUS, "Present value (money)")
    flows = {
        "Dividends": (policy.dividends(x), colours.DIVIDENDS),
        "Cost of injections": (-policy.injection_cost * policy.injections(x), colours.INJECTIONS),
    }
    for name, (flow, colour) in flows.items():
        chart.line(name, x, flow, colour, width=2, fill="tozeroy", fillcolor=faint(colour))
    chart.line("Value", x, policy.value(x), colours.BAIL_OUT)
    mark_levels(chart, policy, policy.value(levels_of(policy)))
    return mark_surplus(chart, surplus, policy.value(surplus)).figure((0, x[-1]))


def inject_or_close(choice: Alternative, surplus: float) -> Figure:
    """The value of always injecting beside that of closing at ruin.

    Parameters
    ----------
    choice : Alternative
        The result of `riskcore.lokka_zervos`.
    surplus : float
        The capital today.
    """
    upper = max(reach(policy, surplus, room=1.4) for policy in (choice.de_finetti, choice.bail_out))
    x = grid(upper, choice.de_finetti.barrier, choice.bail_out.barrier)
    chart = Chart(fig.SURPLUS, fig.VALUE).vertical(surplus)
    policies = (
        ("Always inject", choice.bail_out, colours.BAIL_OUT),
        ("Close at ruin", choice.de_finetti, colours.CLASSICAL),
    )
    highest = max(float(policy.value(upper)) for _, policy, _ in policies)
    for name, policy, colour in policies:
        chart.line(name, x, policy.value(x), colour)
        chart.point(
            f"barrier {number(policy.barrier)}",
            policy.barrier,
            policy.value(policy.barrier),
            colour,
            "top left" if policy.value(upper) == highest and policy.barrier else "bottom right",
        )
    best = max(float(policy.value(surplus)) for _, policy, _ in policies)
    return chart.point(
        "best now", surplus, best, side="top left" if surplus else "top right"
    ).figure((0, upper))


def inject_or_close_map(choice: Alternative, surplus: float) -> Figure:
    """Which policy wins, over surplus and injection cost.

    Parameters
    ----------
    choice : Alternative
        The result of `riskcore.lokka_zervos`.
    surplus : float
        The capital today.
    """
    k = choice.bail_out.injection_cost
    x = np.linspace(0, reach(choice.de_finetti, surplus, room=1.4), 41)
    critical = np.nan_to_num(choice.critical_cost(x), nan=1.0)
    top = 1 + span(k - 1, critical.max() - 1, 0.1)
    chart = Chart(fig.SURPLUS, COST)
    edge = {"mode": "lines", "type": "scatter", "x": x, "line": {"width": 0}, "hoverinfo": "skip"}
    chart.add(y=np.ones_like(x), showlegend=False, **edge)
    chart.add(
        y=critical,
        name="Always inject wins",
        fill="tonexty",
        fillcolor=faint(colours.BAIL_OUT, 0.35),
        **edge,
    )
    chart.add(
        y=np.full_like(x, top),
        name="Close at ruin wins",
        fill="tonexty",
        fillcolor=faint(colours.CLASSICAL, 0.3),
        **edge,
    )
    chart.line("Critical cost", x, critical, colours.OPTIMUM)
    return mark_surplus(chart, surplus, k).figure((0, x[-1]), (1, top), log_y=top > 30)
