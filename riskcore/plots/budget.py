"""Charts of the injection budget and its multiplier (Junca et al. 2019, Figures 1, 2 and 4)."""

from typing import Literal

import numpy as np

from riskcore import colours
from riskcore.dividends.injections.budget import BudgetPolicy
from riskcore.formatting import number
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, padded, span
from riskcore.studies.curves.dividends import (
    by_budget,
    lagrangians,
    least_budget,
    least_feasible_surplus,
)

BUDGET = "Injection budget K (money)"
MULTIPLIER = "Multiplier Λ (value per unit)"
_NEAR_EDGE = np.append(np.geomspace(1e-3, 0.05, 14), np.linspace(0.06, 1, 48))


def _upper_surplus(policy: BudgetPolicy, surplus: float) -> float:
    """A surplus by which the minimum budget has fallen well below the budget."""
    scale = policy.scale
    at_zero = float(least_budget(policy, 0))
    upper, goal = scale.length, min(at_zero, policy.injection_budget or at_zero) / 4
    while least_budget(policy, upper) > goal and upper < 20 / scale.phi:
        upper *= 1.3
    return span(upper, 1.15 * surplus, room=1)


def _feasible_surpluses(policy: BudgetPolicy, surplus: float) -> tuple[float, Array]:
    """The least feasible surplus on the chart, and a grid from there on."""
    upper = _upper_surplus(policy, surplus)

    least = least_feasible_surplus(policy, upper)
    return least, least + (upper - least) * _NEAR_EDGE if least else np.linspace(0, upper, 61)


def _budget_needed(policy: BudgetPolicy, upper: float) -> Figure:
    """What to show when no surplus makes the budget feasible."""
    x = np.linspace(0, upper, 81)
    chart = (
        Chart(fig.SURPLUS, BUDGET).zone("infeasible", 0, upper).horizontal(policy.injection_budget)
    )
    chart.line("Minimum budget", x, least_budget(policy, x), colours.INJECTIONS)
    return chart.figure((0, upper))


def _multiplier_figure(chart: Chart, curve: Array, here: float, upper: float) -> Figure:
    top = np.nanmax(np.append(np.fmin(curve, 1e3), [3, 1.5 * here if here < np.inf else 0]))
    return chart.horizontal(1).figure((0, upper), (0.9, span(top, room=1.1)), log_y=True)


def lagrangian_envelope(policy: BudgetPolicy, surplus: float) -> Figure:
    """The curves V(x) + k K for several injection costs k, and their lower envelope.

    Parameters
    ----------
    policy : BudgetPolicy
        The result of `riskcore.bail_out_budget`.
    surplus : float
        The capital today.
    """
    least, x = _feasible_surpluses(policy, surplus)
    if least == x[-1]:
        return _budget_needed(policy, least)
    x = np.union1d(x, surplus)
    plan, here = policy.at(x), x.searchsorted(surplus)
    everywhere = np.linspace(0, x[-1], 81)
    costs, curves = lagrangians(policy, everywhere, plan.barrier[5:])
    chart = Chart(fig.SURPLUS, fig.VALUE).zone("infeasible", 0, least)
    # One trace with gaps draws much faster than nine.
    chart.line(
        "Lagrangians, one for each Λ",
        np.tile(np.append(everywhere, np.nan), len(costs)),
        np.pad(curves, ((0, 0), (0, 1)), constant_values=np.nan).ravel(),
        colours.NEUTRAL,
        dash="dot",
        width=1.5,
        customdata=np.repeat(costs, len(everywhere) + 1),
        hovertemplate="Λ = %{customdata:.3~g}<extra></extra>",
    )
    chart.line("Value: their lower envelope", x, plan.value, colours.BAIL_OUT, width=4.5)
    text = f"Λ = {number(plan.multiplier[here])}"
    chart.point(text, surplus, plan.value[here], side="bottom right")
    low, high = padded(plan.value, 0, share=0.08)
    return chart.figure((0, x[-1]), (low, high + 0.3 * (high - low)))


def multiplier_against_surplus(policy: BudgetPolicy, surplus: float) -> Figure:
    """The price of one more unit of budget, against the surplus.

    Parameters
    ----------
    policy : BudgetPolicy
        The result of `riskcore.bail_out_budget`.
    surplus : float
        The capital today.
    """
    least, x = _feasible_surpluses(policy, surplus)
    if least == x[-1]:
        return _budget_needed(policy, least)
    curve, here = policy.at(x).multiplier, float(policy.at(surplus).multiplier)
    chart = Chart(fig.SURPLUS, MULTIPLIER).zone("infeasible", 0, least)
    chart.line("Multiplier", x, curve, colours.INJECTIONS)
    if policy.transaction_cost:
        free = by_budget(policy, x, np.array(policy.injection_budget), free_payouts=True).multiplier
        chart.line("With free payouts", x, free, colours.NEUTRAL, dash="dot", width=2.5)
    chart.point(f"Λ = {number(here)}", surplus, here, side="top right")
    return _multiplier_figure(chart, curve, here, x[-1])


def multiplier_against_budget(policy: BudgetPolicy, surplus: float) -> Figure:
    """The price of one more unit of budget, against the budget.

    Parameters
    ----------
    policy : BudgetPolicy
        The result of `riskcore.bail_out_budget`.
    surplus : float
        The capital today.
    """
    budget, x = policy.injection_budget, np.array(surplus, dtype=float)
    least = float(least_budget(policy, x))
    upper = span(budget, 2 * float(least_budget(policy, 0)))
    budgets = least + (upper - least) * _NEAR_EDGE
    curve = by_budget(policy, x, budgets).multiplier
    here = float(policy.at(surplus).multiplier)
    chart = Chart(BUDGET, MULTIPLIER).zone("infeasible", 0, least)
    chart.line("Multiplier", budgets, curve, colours.INJECTIONS)
    chart.point(f"Λ = {number(here)}", budget, here, side="top right")
    return _multiplier_figure(chart, curve, here, upper)


def budget_map(
    policy: BudgetPolicy, surplus: float, quantity: Literal["value", "multiplier"] = "value"
) -> Figure:
    """The value or the multiplier over surplus and budget.

    Parameters
    ----------
    policy : BudgetPolicy
        The result of `riskcore.bail_out_budget`.
    surplus : float
        The capital today.
    quantity : str
        "value" or "multiplier".
    """
    budget = policy.injection_budget
    x = np.linspace(0, _upper_surplus(policy, surplus), 41)
    least = least_budget(policy, x)
    budgets = np.linspace(0, span(budget, 1.5 * least[0]), 41)
    # Cells just under the edge take the value at the edge, and the shading then covers them.
    feasible = np.maximum(budgets[:, None], least + 0.1 * budgets[1])
    z = getattr(by_budget(policy, x, feasible), quantity)
    bar: dict[str, object] = {
        "title": {"text": "Value" if quantity == "value" else "Λ"},
        "thickness": 16,
    }
    shown = z
    if quantity == "multiplier":
        shown = np.log10(z)
        ticks = np.unique([float(f"{t:.2g}") for t in np.geomspace(1, z.max(), 6)])
        bar |= {"tickvals": np.log10(ticks), "ticktext": [number(t) for t in ticks]}
    chart = Chart(fig.SURPLUS, BUDGET)
    chart.add(
        type="contour",
        name=quantity.capitalize(),
        x=x,
        y=budgets,
        z=shown,
        customdata=np.where(budgets[:, None] < least, np.nan, z),
        colorscale="Viridis",
        colorbar=bar,
        line={"width": 0.5},
        hovertemplate="x %{x}, K %{y}: %{customdata:.4g}<extra></extra>",
    )
    chart.line(
        "Infeasible",
        x,
        least,
        colours.NEUTRAL,
        width=2,
        fill="tozeroy",
        fillcolor=faint(colours.NEUTRAL, 1),
    )
    chart.point("now", surplus, budget)
    chart.traces[-1]["textfont"] = {"color": "white", "shadow": "auto"}
    return chart.figure((0, x[-1]), (0, budgets[-1]))
