"""Charts of a surplus that earns interest, beside the same book without it."""

import math

import numpy as np

from riskcore import colours
from riskcore.formatting import number
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, grid, padded, span
from riskcore.studies.curves.dividends import best_barrier_policy
from riskcore.studies.curves.ruin import ruin_ever
from riskcore.studies.curves.variants import LEAST_INTEREST_RISK, ruin_with_interest
from riskcore.variants.interest.dividends import InterestPolicy
from riskcore.variants.interest.model import Segerdahl

PLAIN = "No interest"


def interest_ruin(model: Segerdahl, surplus: float, upper: float) -> Figure:
    """The probability of ruin with and without interest."""
    x = grid(max(upper, surplus), surplus)
    curve, plain = ruin_with_interest(model, x), ruin_ever(model.without_interest, x)
    chart = Chart(fig.SURPLUS, fig.RUIN).line("With interest", x, curve, colours.VARIANT)
    chart.plain(x, plain, PLAIN)
    chart.point("now", surplus, curve[x == surplus], colours.NEUTRAL, "top right")
    return chart.figure(
        (0, x[-1]), (max(min(curve.min(), 0.2), LEAST_INTEREST_RISK) / 2, 1.8), log_y=True
    )


def interest_borrowing(model: Segerdahl, upper: float) -> Figure:
    """Absolute ruin, from the debt at which it happens, beside ordinary ruin."""
    level, x = -model.premium / model.interest, grid(upper)
    wide = np.append(np.linspace(0.995 * level, 0, 200, endpoint=False), x)
    absolute = ruin_with_interest(model, wide, level)
    ordinary = ruin_with_interest(model, x)
    chart = Chart(fig.SURPLUS, "Probability").line("Absolute ruin", wide, absolute, colours.RED)
    chart.line("Ruin", x, ordinary, colours.VARIANT).zone("in debt", level, 0)
    plain = ruin_ever(model.without_interest, x)
    chart.plain(x, plain, PLAIN)
    return chart.figure((level, upper), (0, 1.12))


def interest_barriers(policy: InterestPolicy, surplus: float) -> Figure:
    """The value of each barrier with and without interest."""
    model = policy.scale.model
    plain = best_barrier_policy(model.without_interest, policy.scale.discount).best_from(surplus)
    b = grid(span(policy.barrier, plain.barrier, 4 * plain.scale.length, room=1.8))
    values, before = policy.value_at_barriers(surplus, b), plain.value_at_barriers(surplus, b)
    chart = Chart(fig.BARRIER, fig.VALUE).line("With interest", b, values, colours.VARIANT)
    chart.plain(b, before, PLAIN)
    chart.point(
        number(plain.barrier), plain.barrier, plain.value(surplus), colours.NEUTRAL, "bottom right"
    )
    if policy.barrier < math.inf:
        best = policy.barrier
        chart.point(f"best {number(best)}", best, policy.value(surplus), side="top right")
    return chart.figure((0, b[-1]), padded(values, before, share=0.15))


def interest_slope(policy: InterestPolicy) -> Figure:
    """W' with and without interest; the best barrier is its lowest point."""
    scale = policy.scale
    plain = best_barrier_policy(scale.model.without_interest, scale.discount)
    b = grid(span(policy.barrier, plain.barrier, 4 * plain.scale.length, room=1.8))
    slope, before = scale.w_prime(b), plain.scale.w_prime(b)
    chart = Chart(fig.BARRIER, "W′ (lower is better)").line(
        "With interest", b, slope, colours.VARIANT
    )
    chart.plain(b, before, PLAIN)
    if (best := policy.barrier) < math.inf:
        chart.point(f"best {number(best)}", best, scale.w_prime(best), side="top right")
    top = min(np.nanmax(slope), 5 * np.nanmin(slope))
    return chart.figure((0, b[-1]), (0, 1.2 * max(top, np.nanmin(before))))


def interest_paths(model: Segerdahl, surplus: float) -> Figure:
    """The same claims with interest, borrowing allowed, and without."""
    random, r, level = np.random.default_rng(2), model.interest, -model.premium / model.interest
    arrivals = np.cumsum(random.exponential(1 / model.intensity, 40))
    arrivals = arrivals[arrivals < 1.5 / r]
    sizes, end = model.claims.sampler(random, len(arrivals)), min(1.5 / r, 40 / model.intensity)
    t = np.union1d(np.linspace(0, end, 200), np.append(arrivals, arrivals * (1 - 1e-9)))
    since = t[:, None] - arrivals
    grown = (surplus - level) * np.exp(r * t) + level - ((since >= 0) * np.exp(r * since)) @ sizes
    plain = surplus + model.premium * t - (since >= 0) @ sizes
    alive = np.append(True, np.minimum.accumulate(grown)[:-1] > level)
    chart = Chart(fig.TIME, "Surplus (money)").plain(t, plain, PLAIN).horizontal(0, colours.RED)
    chart.line("With interest", t[alive], grown[alive], colours.VARIANT, width=2.5)
    if grown.min() < level / 4:
        chart.horizontal(level, colours.RED).note(
            "absolute ruin", 0, level, xanchor="left", yshift=12
        )
    return chart.figure((0, t[-1]))
