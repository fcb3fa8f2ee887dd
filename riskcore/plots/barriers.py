"""Charts of barrier policies under classical and Parisian ruin."""

import numpy as np

from riskcore import colours
from riskcore.dividends.barrier.de_finetti import DividendPolicy
from riskcore.dividends.barrier.parisian import ParisianPolicy
from riskcore.dividends.barrier.policy import BarrierPolicy
from riskcore.dividends.injections.bail_out import BailOutPolicy
from riskcore.formatting import number
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, grid, padded, span
from riskcore.studies.curves.dividends import best_barrier_policy, by_parisian_rate


def reach(policy: BarrierPolicy, *levels: float, room: float = 2.0) -> float:
    """How far a chart of this policy should go."""
    lowest = policy.scale.length * (3 if policy.barrier < policy.scale.length else 0)
    if policy.barrier < 0.1 * policy.scale.length or not np.isfinite(policy.barrier):
        lowest *= 2
    return span(room * policy.barrier, lowest, *(1.15 * abs(level) for level in levels), room=1)


def mark_levels(
    chart: Chart, policy: BarrierPolicy, heights: Array, *, valley: bool = False
) -> Chart:
    """Mark pay_down_to and the barrier on a rising curve or a valley with these `heights` there."""
    if policy.barrier == policy.pay_down_to:
        where = f"bottom {'center' if valley and policy.barrier else 'right'}"
        return chart.point(
            f"barrier {number(policy.barrier)}", policy.barrier, heights[1], side=where
        )
    where = f"bottom {'left' if valley and policy.pay_down_to > policy.barrier / 3 else 'right'}"
    chart.point(f"down to {number(policy.pay_down_to)}", policy.pay_down_to, heights[0], side=where)
    return chart.point(
        f"pay at {number(policy.barrier)}", policy.barrier, heights[1], side="bottom right"
    )


def levels_of(policy: BarrierPolicy) -> Array:
    """The level after a payout, and the barrier."""
    return np.array([policy.pay_down_to, policy.barrier])


def slope_grid(policy: BarrierPolicy, upper: float) -> Array:
    """A grid with both sides of each jump of W', where there are few."""
    jumps = policy.scale.model.kinks
    jumps = jumps if len(jumps) <= 64 else jumps[:0]
    return grid(upper, levels_of(policy), jumps, jumps * (1 - 1e-9))


def _valley(x: Array, marks: Array, *curves: Array) -> tuple[float, float]:
    """A vertical range that shows the minimum, however steep the curves are at their ends."""
    least = min(np.min(curve) for curve in curves)
    late = max(np.max(curve[x >= 0.4 * x[-1]][:1], initial=0) for curve in curves)
    ends = max(curve[-1] for curve in curves)
    early = max(np.max(curve[x < 0.6 * x[-1]]) for curve in curves)
    rise = max(min(ends, 4 * least), min(late, 4 * least), np.max(marks)) - least
    top = least + max(rise, min(early - least, 3 * rise))
    return float(least - 0.2 * (top - least)), float(top + 0.1 * (top - least))


def far_dip(policy: DividendPolicy) -> float:
    """The last local minimum of W' nearby, which a chart must show if it is not the barrier."""
    scale = policy.scale
    x = np.linspace(0, policy.barrier + min(20 * scale.length, 3 / scale.phi), 200)
    slope = scale.w_prime(x)
    dips = np.flatnonzero((slope[1:-1] < slope[:-2]) & (slope[1:-1] < slope[2:]))
    return 1.4 * x[dips[-1] + 1] if len(dips) else 0.0


def barrier_slope(policy: DividendPolicy) -> Figure:
    """W', with the policy's levels marked: the best barrier is its minimum.

    Parameters
    ----------
    policy : DividendPolicy
        The result of `riskcore.de_finetti`.
    """
    x = slope_grid(policy, reach(policy, far_dip(policy)))
    slope, marks = policy.scale.w_prime(x), policy.scale.w_prime(levels_of(policy))
    chart = Chart(fig.SURPLUS, "Slope W′(x)").line("W′", x, slope, colours.CLASSICAL)
    if policy.transaction_cost:
        chart.zone("one payout", policy.pay_down_to, policy.barrier, colours.DIVIDENDS)
    mark_levels(chart, policy, marks, valley=True)
    if (lowest := policy.best_from(0.0)).barrier < policy.barrier:
        height = policy.scale.w_prime(lowest.barrier)
        text = f"from a low surplus: {number(lowest.barrier)}"
        chart.point(text, lowest.barrier, height, colours.NEUTRAL, "bottom right")
    return chart.figure((0, x[-1]), _valley(x, marks, slope))


def value_function(policy: DividendPolicy | BailOutPolicy, surplus: float) -> Figure:
    """The value against the surplus.

    Parameters
    ----------
    policy : DividendPolicy or BailOutPolicy
        The result of `riskcore.de_finetti` or `riskcore.bail_out`.
    surplus : float
        The capital today.
    """
    x = grid(reach(policy, surplus, room=1.5), levels_of(policy))
    colour = colours.BAIL_OUT if isinstance(policy, BailOutPolicy) else colours.CLASSICAL
    chart = Chart(fig.SURPLUS, fig.VALUE).line("Value", x, policy.value(x), colour)
    chart.zone("dividends are paid", policy.barrier, x[-1], colours.DIVIDENDS)
    mark_levels(chart, policy, policy.value(levels_of(policy)))
    return mark_surplus(chart, surplus, policy.value(surplus)).figure((0, x[-1]))


def mark_surplus(chart: Chart, surplus: float, height: Array | float) -> Chart:
    """Mark today's surplus on a curve."""
    return chart.point("now", surplus, height, colours.NEUTRAL, "top center")


def value_against_barrier(
    policy: DividendPolicy, surplus: float, own: float | None = None
) -> Figure:
    """The value at one surplus for every barrier, with the policy's and one's `own` marked.

    Parameters
    ----------
    policy : DividendPolicy
        The result of `riskcore.de_finetti`.
    surplus : float
        The capital today.
    own : float, optional
        A barrier to mark beside the best.
    """
    top = policy.best_from(surplus)
    barriers = grid(reach(policy, own or 0, 1.3 * top.barrier, room=3), policy.barrier, top.barrier)
    barriers = barriers[barriers >= min(policy.transaction_cost * 1.05, policy.barrier)]
    values = policy.value_at_barriers(surplus, barriers)
    chart = Chart(fig.BARRIER, fig.VALUE)
    chart.line(f"Value at surplus {number(surplus)}", barriers, values, colours.CLASSICAL)
    best, name = policy.value(surplus), "best" if policy == top else "barrier"
    chart.point(f"{name} {number(policy.barrier)}", policy.barrier, best, side="top right")
    if policy != top and not policy.transaction_cost:
        best = top.value(surplus)
        chart.point(f"best from here {number(top.barrier)}", top.barrier, best, side="top right")
    shown = [best, policy.value(surplus), np.asarray(np.quantile(values, 0.1))]
    if own is not None:
        shown.append(policy.value_at_barriers(surplus, own))
        chart.point(f"yours {number(own)}", own, shown[-1], colours.NEUTRAL, "bottom center")
    return chart.figure((0, barriers[-1]), padded(*shown, share=0.15))


def _classical(policy: ParisianPolicy) -> DividendPolicy:
    scale = policy.scale
    return best_barrier_policy(scale.model, scale.discount, policy.transaction_cost, policy.charges)


def parisian_slope(policy: ParisianPolicy) -> Figure:
    """Z' beside W', each divided by its least value, with their best barriers.

    Parameters
    ----------
    policy : ParisianPolicy
        The result of `riskcore.parisian`.
    """
    classical = _classical(policy)
    x = slope_grid(policy, max(reach(classical, room=1.6), reach(policy, room=1.6)))
    x = np.union1d(x, levels_of(classical))
    w, z = policy.scale.w_prime(x), policy.z_prime(x)
    marks = policy.z_prime(levels_of(policy)) / z.min()
    chart = Chart(fig.SURPLUS, "Slope ÷ its minimum")
    chart.line("Z′: with a grace period", x, z / z.min(), colours.PARISIAN)
    chart.line("W′: none", x, w / w.min(), colours.CLASSICAL, dash="dash", width=2.5)
    height = policy.scale.w_prime(classical.barrier) / w.min()
    chart.point(number(classical.barrier), classical.barrier, height, colours.CLASSICAL)
    mark_levels(chart, policy, marks, valley=True)
    return chart.figure((0, x[-1]), _valley(x, marks, z / z.min(), w / w.min()))


def parisian_value(policy: ParisianPolicy, surplus: float) -> Figure:
    """The value against the surplus, below 0 too, beside that under classical ruin.

    Parameters
    ----------
    policy : ParisianPolicy
        The result of `riskcore.parisian`.
    surplus : float
        The capital today.
    """
    classical = _classical(policy).best_from(max(surplus, 0))
    upper = reach(classical, surplus, room=1.4)
    lower = min(-float(np.clip(3 / policy.theta, 0.15 * upper, upper)), 1.15 * surplus)
    x = grid(upper, 0, levels_of(policy), -np.linspace(0, 5, 30) / policy.theta, lower=lower)
    chart = Chart(fig.SURPLUS, fig.VALUE).zone("in the red", lower, 0)
    chart.line("With a grace period", x, policy.value(x), colours.PARISIAN)
    chart.line(
        "None", x[x >= 0], classical.value(x[x >= 0]), colours.CLASSICAL, dash="dash", width=2.5
    )
    mark_levels(chart, policy, policy.value(levels_of(policy)))
    return mark_surplus(chart, surplus, policy.value(surplus)).figure((lower, upper))


def against_parisian_rate(policy: ParisianPolicy, surplus: float | None = None) -> Figure:
    """The best barrier against the Parisian rate or, given a surplus, the value there.

    Parameters
    ----------
    policy : ParisianPolicy
        The result of `riskcore.parisian`.
    surplus : float, optional
        The capital today.
    """
    rate, (rates, others) = policy.parisian_rate, by_parisian_rate(policy)

    def height(of: ParisianPolicy | DividendPolicy) -> float:
        if surplus is None:
            return of.barrier
        return (
            0.0
            if surplus < 0 and isinstance(of, DividendPolicy)
            else float(of.value_from_here(surplus))
        )

    chart = Chart("Parisian rate p (per year)", fig.BARRIER if surplus is None else fig.VALUE)
    chart.line("With a grace period", rates, [height(other) for other in others], colours.PARISIAN)
    limit = np.full(len(rates), height(_classical(policy)))
    chart.line("Classical limit", rates, limit, colours.CLASSICAL, dash="dash", width=2.5)
    chart.point(number(height(policy)), rate, height(policy), side="top left")
    return chart.figure((rates[0], rates[-1]), log_x=True)
