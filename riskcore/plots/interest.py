"""Charts of a surplus that earns interest, beside the same book without it."""

import math

import numpy as np

from riskcore import colours
from riskcore.formatting import number
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, grid, padded, span
from riskcore.plots.ruin import smooth
from riskcore.studies.curves.dividends import best_barrier_policy
from riskcore.studies.curves.ruin import ruin_by_then, ruin_ever
from riskcore.studies.curves.variants import (
    LEAST_INTEREST_RISK,
    price_of_deficit,
    ruin_with_interest,
    ruin_with_interest_by,
    twin_paths,
)
from riskcore.studies.frontier import risk_text
from riskcore.variants.interest.dividends import InterestPolicy
from riskcore.variants.interest.model import Segerdahl


def _own_name(model: Segerdahl) -> str:
    return "With interest" + ", changing premium" * bool(model.premium_points)


def _plain_name(model: Segerdahl) -> str:
    return "No interest" + ", one premium" * bool(model.premium_points)


def interest_ruin(model: Segerdahl, surplus: float, upper: float) -> Figure:
    """The probability of ruin with and without interest."""
    x = grid(max(upper, surplus), surplus)
    curve, plain = ruin_with_interest(model, x), ruin_ever(model.without_interest, x)
    chart = Chart(fig.SURPLUS, fig.RUIN).line(_own_name(model), x, curve, colours.VARIANT)
    chart.plain(x, plain, _plain_name(model))
    chart.point("now", surplus, curve[x == surplus], colours.NEUTRAL, "top right")
    return chart.figure(
        (0, x[-1]), (max(min(curve.min(), 0.2), LEAST_INTEREST_RISK) / 2, 1.8), log_y=True
    )


def interest_horizon(model: Segerdahl, surplus: float, upper: float, horizon: float) -> Figure:
    """The probability of ruin within the horizon, with and without interest."""
    x = np.union1d(upper * np.linspace(0, 1, 13) ** 2, [surplus])
    fine = np.union1d(x, np.linspace(0, upper, 61))
    curve = ruin_with_interest_by(model, fine, horizon)
    chart = Chart(fig.SURPLUS, f"Ruin within {number(horizon, 3)} years")
    chart.line(_own_name(model), fine, curve, colours.VARIANT)
    smooth(chart.plain(x, ruin_by_then(model.without_interest, x, horizon), _plain_name(model)))
    chance = float(curve[fine == surplus][0])
    chart.point(f"now {risk_text(chance)}", surplus, chance, colours.NEUTRAL, "top right")
    return chart.figure((0, x[-1]), (0, 1.1 * max(trace["y"].max() for trace in chart.traces)))


def interest_deficit(model: Segerdahl, discount: float, surplus: float, upper: float) -> Figure:
    """The present value of the deficit at ruin, with and without interest."""
    x = grid(max(upper, surplus), surplus, points=61)
    constant = Segerdahl(interest=0, **model.without_interest.fields())
    curve, plain = (price_of_deficit(each, discount, x) for each in (model, constant))
    chart = Chart(fig.SURPLUS, "Price of the deficit (money)")
    chart.line(_own_name(model), x, curve, colours.VARIANT).plain(x, plain, _plain_name(model))
    price = float(curve[x == surplus][0])
    chart.point(f"now {number(price)}", surplus, price, colours.NEUTRAL, "top right")
    return chart.figure((0, x[-1]), (0, 1.15 * max(curve.max(), plain.max())))


def interest_borrowing(model: Segerdahl, upper: float) -> Figure:
    """Absolute ruin, from the debt at which it happens, beside ordinary ruin."""
    level, x = -model.premium / model.interest, grid(upper)
    wide = np.append(np.linspace(0.995 * level, 0, 200, endpoint=False), x)
    absolute = ruin_with_interest(model, wide, level)
    ordinary = ruin_with_interest(model, x)
    chart = Chart(fig.SURPLUS, "Probability").line("Absolute ruin", wide, absolute, colours.RED)
    chart.line("Ruin", x, ordinary, colours.VARIANT).zone("in debt", level, 0)
    plain = ruin_ever(model.without_interest, x)
    chart.plain(x, plain, _plain_name(model))
    return chart.figure((level, upper), (0, 1.12))


def interest_barriers(policy: InterestPolicy, surplus: float) -> Figure:
    """The value of each barrier with and without interest."""
    model = policy.scale.model
    plain = best_barrier_policy(model.without_interest, policy.scale.discount).best_from(surplus)
    b = grid(span(policy.barrier, plain.barrier, 4 * plain.scale.length, room=1.8))
    values, before = policy.value_at_barriers(surplus, b), plain.value_at_barriers(surplus, b)
    chart = Chart(fig.BARRIER, fig.VALUE).line(_own_name(model), b, values, colours.VARIANT)
    chart.plain(b, before, _plain_name(model))
    chart.point(
        number(plain.barrier), plain.barrier, plain.value(surplus), colours.NEUTRAL, "bottom right"
    )
    if policy.barrier < math.inf:
        best = policy.barrier
        chart.point(f"best {number(best)}", best, policy.value(surplus), side="top right")
    return chart.figure((0, b[-1]), padded(values, before, share=0.15))


def interest_slope(policy: InterestPolicy) -> Figure:
    """W' with and without interest; the best barrier is its lowest point."""
    scale, model = policy.scale, policy.scale.model
    plain = best_barrier_policy(model.without_interest, scale.discount)
    b = grid(span(policy.barrier, plain.barrier, 4 * plain.scale.length, room=1.8))
    slope, before = scale.w_prime(b), plain.scale.w_prime(b)
    chart = Chart(fig.BARRIER, "W′ (lower is better)").line(
        _own_name(model), b, slope, colours.VARIANT
    )
    chart.plain(b, before, _plain_name(model))
    if (best := policy.barrier) < math.inf:
        chart.point(f"best {number(best)}", best, scale.w_prime(best), side="top right")
    top = min(np.nanmax(slope), 5 * np.nanmin(slope))
    return chart.figure((0, b[-1]), (0, 1.2 * max(top, np.nanmin(before))))


def interest_paths(model: Segerdahl, surplus: float) -> Figure:
    """The same claims with interest, borrowing allowed, and without."""
    (t, grown, plain), level = twin_paths(model, surplus), -model.premium / model.interest
    chart = Chart(fig.TIME, "Surplus (money)").horizontal(0, colours.RED)
    chart.plain(t, plain, _plain_name(model))
    chart.line(_own_name(model), t[: len(grown)], grown, colours.VARIANT, width=2.5)
    if grown.min() < level / 4:
        chart.horizontal(level, colours.RED).note(
            "absolute ruin", 0, level, xanchor="left", yshift=12
        )
    return chart.figure((0, t[-1]))
