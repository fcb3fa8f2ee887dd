"""Hitting times, gains and races of diffusions."""

from dataclasses import replace
from functools import partial

import numpy as np

from riskcore.formatting import number
from riskcore.models.base import LevyModel
from riskcore.models.levy import Brownian
from riskcore.numerics import Array, Curve
from riskcore.problems import drawdown_gain
from riskcore.variants.diffusions.dividends import DiffusionPolicy
from riskcore.variants.diffusions.gain import diffusion_gain
from riskcore.variants.diffusions.hitting import ReflectedHitting
from riskcore.variants.diffusions.model import Diffusion, motion_of
from riskcore.variants.diffusions.race import DrawdownDrawup, sketch
from riskcore.variants.diffusions.ruin import diffusion_ruin


def races(
    model: Brownian | Diffusion, drawdowns: Array, drawups: Array, horizon_rate: float
) -> list[list[DrawdownDrawup]]:
    """The race for each draw-down, a row, and each draw-up, to the digits of a picture."""
    return [
        [sketch(model, a, b, horizon_rate=horizon_rate) for b in drawups.tolist()]
        for a in drawdowns.tolist()
    ]


def arrival_by_time(model: Brownian, upper: float) -> tuple[Array, Array]:
    """61 times up to three times the mean, and the chance of having climbed to `upper` by each."""
    arrival = partial(ReflectedHitting, motion_of(model, "reflected_hitting"), 0.0, upper, 0.0)
    mean = min(float(arrival(None).mean_time(0)), 1e50)
    t = np.linspace(0, 3 * mean, 61)
    return t, np.array([arrival(h).probability(0) for h in t.tolist()])


def barrier_values(policy: DiffusionPolicy, surplus: float, barriers: Array) -> Array:
    """The value of each barrier, with free payouts."""
    moved = (replace(policy, barrier=b, pay_down_to=b) for b in barriers.tolist())
    return np.array([each.value(surplus) for each in moved])


def diffusion_ruin_by(model: Diffusion, surplus: Array, horizon: float) -> Array:
    """The probability of ruin within the horizon."""
    return diffusion_ruin(model, horizon=horizon).probability(surplus)


def gain_hazards(
    model: LevyModel, plain: Brownian, reversion: float, drawdown: float, unit: float
) -> dict[str, Curve]:
    """The hazards of the gain before a draw-down, for `model` and diffusions like `plain`."""
    drift, sigma, start = plain.drift, plain.sigma, 3 * drawdown
    flat = {"Brownian": plain} | ({"Sidebar's jumps": model} if model != plain else {})
    curves: dict[str, Curve] = {
        name: partial(np.full_like, fill_value=drawdown_gain(each, drawdown=drawdown).hazard_rate)
        for name, each in flat.items()
    }
    geometric = Diffusion(family="geometric_brownian", drift=drift / start, sigma=sigma / start)
    tuned = Diffusion(family="tuned_gain", size=unit, amplitude=0.1, sigma=sigma)
    pulled = Diffusion(family="ornstein_uhlenbeck", drift=drift, reversion=reversion, sigma=sigma)
    for name, each, x in [
        ("Geometric", geometric, start),
        (f"Tuned to {number(unit)}", tuned, max(drawdown - unit, 0)),
        *[("Reverting", pulled, 0)] * (reversion > 0),
    ]:
        curves[name] = diffusion_gain(each, drawdown=drawdown, surplus=x).hazard_rate
    return curves
