"""Thresholds, taxes and draw-down rules, against one of their terms."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from riskcore import accuracy
from riskcore.dividends.drawdown.dividends import DrawdownPolicy, drawdown_dividends
from riskcore.dividends.tax import Tax
from riskcore.dividends.threshold.delayed import DelayedPolicy, affordable_rate
from riskcore.dividends.threshold.refraction import refraction
from riskcore.engine.scale import scale_of
from riskcore.formatting import round_up
from riskcore.models.drawdown_examples import QuadraticHazard
from riskcore.models.limits import Schedule, TrailingFloor
from riskcore.numerics import Array
from riskcore.passage.climb import hazard
from riskcore.passage.drawdown import DrawdownExit
from riskcore.problems import best_drawdown
from riskcore.studies.curves.ruin import ruin_ever

_PICTURE_ACCURACY = 2e-3


def by_threshold(policy: DelayedPolicy, surplus: float) -> tuple[list[DelayedPolicy], float]:
    """The same policy at other thresholds, and the best one without a grace period."""
    scale = policy.scale
    terms = {"dividend_rate": policy.dividend_rate, "discount": scale.discount}
    best = refraction(scale.model, **terms).best_from(surplus).threshold
    top = round_up(2 * max(best, policy.threshold, surplus, 2 * scale.length))
    count = 41 if scale.ladder.roots is not None else 17
    levels = np.append(np.linspace(0, top, count), [best, policy.threshold, surplus])
    if policy.transaction_cost or policy.parisian_rate < np.inf:
        # From just above the threshold the firm is paying already, so the curves jump there.
        levels = np.append(levels, surplus * np.array([1 - 1e-6, 1 + 1e-6]))
    levels = np.unique(np.maximum(levels, 1e-4 * min(top, policy.threshold)))
    return [replace(policy, threshold=level) for level in levels.tolist()], best


class EqualRisk(NamedTuple):
    """Mean grace periods, with the dividend rate and the value at each.

    `risk` is the chance of ruin that the rates keep; None if none can, and the rate is held.
    """

    graces: Array
    rates: list[float]
    values: list[float]
    risk: float | None


def by_grace_at_equal_risk(policy: DelayedPolicy, surplus: float) -> EqualRisk:
    """The policy with other grace periods, each at the dividend rate that keeps its risk."""
    model, risk = policy.scale.model, float(policy.ruin_probability(surplus))
    movable = float(ruin_ever(model, surplus)) < risk < 1
    count = 13 if policy.scale.ladder.roots is not None else 5
    graces, rates, values = np.geomspace(1e-3, 10, count) / policy.scale.discount, [], []
    with accuracy.needing(_PICTURE_ACCURACY):
        for grace in graces.tolist():
            rate = policy.dividend_rate
            if movable:
                rate = affordable_rate(
                    model, surplus, policy.threshold, 1 / grace, risk, _PICTURE_ACCURACY
                )
            rates.append(rate)
            values.append(
                float(replace(policy, dividend_rate=rate, parisian_rate=1 / grace).value(surplus))
            )
    return EqualRisk(graces, rates, values, risk if movable else None)


def by_top_rate(taxed: Tax) -> tuple[Array, list[Tax], float]:
    """Rates of the last band in percent, the tax at each, and its own rate in percent."""
    terms = taxed.terms
    *lower, own = terms.schedule.rates
    rates = np.append(np.linspace(0, 0.9, 19), [0.95, 0.99])
    if terms.trailing == TrailingFloor():
        rates = np.append(rates, np.linspace(1, round_up(1.5 * max(own, 1)), 11))
    rates = np.union1d(rates, own)
    schedules = (Schedule(levels=terms.schedule.levels, rates=(*lower, r)) for r in rates.tolist())
    return 100 * rates, [Tax(replace(terms, schedule=s), taxed.scale) for s in schedules], 100 * own


def untaxed(taxed: Tax) -> Tax:
    """The same firm at a tax rate of 0."""
    return Tax(replace(taxed.terms, schedule=Schedule(levels=(), rates=(0.0,))), taxed.scale)


def value_by_slope(policy: DrawdownPolicy, surplus: float, slopes: Array) -> list[float]:
    """The best value under a straight draw-down rule of each slope."""
    limit, scale = policy.limit, policy.scale
    terms = {"surplus": surplus, "discount": scale.discount, "lower": limit.lower}
    rules = ({"base": float(limit.drawdown(0.0)), "slope": slope} for slope in slopes.tolist())
    return [
        float(drawdown_dividends(scale.model, drawdown=rule, **terms).value(surplus))
        for rule in rules
    ]


def exit_chances(policy: DrawdownPolicy, surplus: Array, target: float) -> list[Array]:
    """With no dividends, the chances that the target, ruin or the draw-down comes first."""
    race = DrawdownExit(policy.limit, target, 0.0, scale_of(policy.scale.model, 0.0))
    return list(race.outputs(surplus).values())


def gain_by_fall(policy: DrawdownPolicy, surplus: float) -> tuple[Array, Array]:
    """Fixed draw-downs up to twice the policy's, and the record's mean gain before each."""
    plain = scale_of(policy.scale.model, 0.0)
    falls = np.linspace(0.01, 2, 200) * (float(policy.limit.drawdown(surplus)) or plain.length)
    with np.errstate(divide="ignore"):
        return falls, 1 / hazard(plain, falls)


def best_floor_by_bend(bends: Array) -> list[Any]:
    """The best draw-down rule for Avram and Goreac's Example 14, at each bend of its hazard."""
    models = (QuadraticHazard(base=0.25, curvature=2, centre=0.5, bend=b) for b in bends.tolist())
    return [best_drawdown(model, surplus=0, drawdown=0, discount=0) for model in models]
