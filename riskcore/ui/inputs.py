"""The inputs that several pages share, with ranges that follow the model."""

from dataclasses import replace
from functools import lru_cache

from riskcore.dividends.barrier.de_finetti import de_finetti
from riskcore.dividends.injections.bail_out import InjectionCost
from riskcore.dividends.injections.budget import bail_out_budget
from riskcore.formatting import round_up
from riskcore.models.base import LevyModel
from riskcore.ui.controls import Slider, current
from riskcore.ui.state import visit
from riskcore.validation import NonNegative, Positive, Real

DISCOUNT = Slider(
    "discount",
    "Discount rate",
    "q: the yearly price of waiting.",
    0.1,
    0.005,
    0.5,
    Positive,
    log=True,
    percent=True,
)
OPTIONAL_DISCOUNT = replace(DISCOUNT, domain=NonNegative, zero_notch=True)
PARISIAN_RATE = Slider(
    "parisian_rate",
    "Parisian rate",
    "p: one over the mean grace period, in years.",
    1,
    0.01,
    1000,
    Positive,
    log=True,
)
INJECTION_COST = Slider(
    "injection_cost",
    "Injection cost",
    "k: the price of one unit of fresh capital.",
    1.5,
    1,
    50,
    InjectionCost,
    log=True,
)


@lru_cache(maxsize=32)
def _money_range(model: LevyModel, discount: float) -> float:
    policy = de_finetti(model, discount=discount)
    return round_up(max(2.5 * policy.barrier, 8 * policy.scale.length))


def money_range(model: LevyModel) -> float:
    """How far the sliders for amounts of capital go."""
    return _money_range(model, current(DISCOUNT))


def suggested(name: str, value: float) -> float:
    """A default worked out from the model, which then stays put while other sliders move."""
    return visit().suggested.setdefault(name, value)


def surplus(model: LevyModel, *, negative: bool = False) -> Slider:
    high = money_range(model)
    slider = Slider(
        "surplus",
        "Surplus",
        "x: the capital that the insurer holds today.",
        suggested("surplus", round_up(high / 10)),
        -high / 2 if negative else 0,
        high,
        Real if negative else NonNegative,
    )
    # A typed or loaded surplus beyond the end lengthens the slider, which then stays that long.
    memory, name, x = visit().suggested, f"end in place of {high}", current(slider)
    if x > memory.get(name, high):
        memory[name] = round_up(1.5 * x)
    return replace(slider, high=memory.get(name, high))


def transaction_cost(model: LevyModel) -> Slider:
    high = money_range(model)
    explanation = "δ: a fixed fee for each payout."
    return Slider(
        "transaction_cost",
        "Transaction cost",
        explanation,
        0,
        high / 1e4,
        high / 4,
        log=True,
        zero_notch=True,
    )


def injection_budget(model: LevyModel) -> Slider:
    unfunded = bail_out_budget(model, discount=current(DISCOUNT), injection_budget=0)
    needs = unfunded.at([0, current(surplus(model))]).minimum_budget
    start = suggested("injection_budget", round_up(max(1.15 * needs[1], needs[0] / 2)))
    explanation = "K: the most to inject, in present value."
    return Slider(
        "injection_budget", "Injection budget", explanation, start, 0, round_up(4 * needs[0])
    )
