"""The inputs of the strategies, each declared once, with ranges that follow the model."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from riskcore.dividends.barrier.de_finetti import de_finetti
from riskcore.dividends.costs import ProportionalCost
from riskcore.dividends.injections.bail_out import InjectionCost, minimum_budget, refilled_scale
from riskcore.formatting import round_up
from riskcore.models.base import LevyModel
from riskcore.sliders import Slider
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
PROPORTIONAL_COST = Slider(
    "proportional_cost",
    "Proportional cost",
    "t: the share of each dividend that is lost, to tax for instance.",
    0,
    0,
    0.9,
    ProportionalCost,
    percent=True,
)
DEFICIT_PENALTY = Slider(
    "deficit_penalty",
    "Deficit penalty",
    "What the owners pay at ruin for each unit of the deficit.",
    0,
    0.05,
    50,
    log=True,
    zero_notch=True,
)
TAX_RATE = Slider(
    "tax_rate", "Tax rate", "γ: the share of each new record that is paid.", 0.3, 0, 3, percent=True
)


@lru_cache(maxsize=32)
def money_range(model: LevyModel, discount: float) -> float:
    """How far the sliders for amounts of capital go."""
    policy = de_finetti(model, discount=discount)
    return round_up(max(2.5 * policy.barrier, 8 * policy.scale.length))


@dataclass(frozen=True)
class Setting:
    """What the range and the default of a slider may depend on."""

    model: LevyModel
    discount: float
    surplus: float = 0.0

    @property
    def money_range(self) -> float:
        """How far the sliders for amounts of capital go."""
        return money_range(self.model, self.discount)


def surplus(setting: Setting, *, negative: bool = False) -> Slider:
    """The capital today, which only a firm with a grace period can have below 0."""
    high, meaning = setting.money_range, "x: the capital that the insurer holds today."
    slider = Slider("surplus", "Surplus", meaning, round_up(high / 10), 0, high, NonNegative)
    return replace(slider, low=-high / 2, domain=Real) if negative else slider


def transaction_cost(setting: Setting) -> Slider:
    """The fee for each payout, which starts at none."""
    high, meaning = setting.money_range, "δ: a fixed fee for each payout."
    return Slider(
        "transaction_cost",
        "Transaction cost",
        meaning,
        0,
        high / 1e4,
        high / 4,
        log=True,
        zero_notch=True,
    )


def ruin_penalty(setting: Setting) -> Slider:
    """A fixed sum due at ruin. It moves the barrier once it rivals the value of the firm."""
    worth = max(setting.money_range, setting.model.mean_gain / setting.discount)
    high, meaning = round_up(5 * worth), "P: a fixed sum that the owners pay at ruin."
    return Slider(
        "ruin_penalty", "Ruin penalty", meaning, 0, high / 1e3, high, log=True, zero_notch=True
    )


def payout_fee(setting: Setting) -> Slider:
    """The same for the strategy that is about fees, where it starts above 0."""
    start = round_up(setting.money_range / 100)
    return replace(transaction_cost(setting), name="payout_fee", default=start, zero_notch=False)


def injection_budget(setting: Setting) -> Slider:
    """A budget that starts a little above the least feasible one."""
    scale = refilled_scale(setting.model, setting.discount)
    needs = minimum_budget(scale, np.array([0, max(setting.surplus, 0)]))
    start, meaning = (
        round_up(max(1.15 * needs[1], needs[0] / 2)),
        "K: the most to inject, in present value.",
    )
    return Slider("injection_budget", "Injection budget", meaning, start, 0, round_up(4 * needs[0]))


def dividend_rate(setting: Setting) -> Slider:
    """The cap on the dividend, which stays below the premium if there is no noise."""
    model = setting.model
    unit = abs(model.mean_gain)
    if not 0 < unit < math.inf:
        unit = 0.1 * model.typical_size
    high = min(round_up(10 * unit), 0.94 * model.steady_income)
    if book := model.compound_poisson:
        unit = min(unit, book.premium / 2)
    low, meaning = min(round_up(unit / 20), high / 10), "δ: the dividend a year while it is paid."
    return Slider(
        "dividend_rate",
        "Dividend rate",
        meaning,
        round_up(0.6 * unit),
        low,
        high,
        Positive,
        log=True,
    )


def allowed_fall(setting: Setting) -> Slider:
    """The draw-down that ends the business."""
    high = setting.money_range
    meaning = "d: how far the surplus may fall from its record, before any slope adds to it."
    return Slider(
        "allowed_fall", "Allowed fall", meaning, round_up(high / 8), high / 100, high, Positive
    )
