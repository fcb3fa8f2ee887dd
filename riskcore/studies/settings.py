"""The inputs of the studies themselves, whoever supplies their values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field

from riskcore.dividends.plan.limit import RiskLimit
from riskcore.dividends.plan.policy import Share
from riskcore.sliders import Slider
from riskcore.strategies import Strategy, plan
from riskcore.studies.book import Book
from riskcore.studies.pricing import REINSURER_LOADING
from riskcore.studies.stress import stress_sliders
from riskcore.validation import Positive, Probability, Real

CHANGE = Slider(
    "change",
    "Change",
    "How far each input is moved, down and up.",
    0.1,
    0.01,
    0.5,
    Probability,
    percent=True,
)
HORIZON = Slider(
    "horizon", "Horizon", "The years within which ruin counts.", 1, 0.1, 100, Positive, log=True
)
LIMIT = Slider(
    "risk_limit",
    "Risk limit",
    "The largest chance of ruin that you accept.",
    0.005,
    1e-4,
    0.5,
    RiskLimit,
    log=True,
    percent=True,
)
PAYOUT_RATIO = Slider(
    "payout_ratio",
    "Payout ratio",
    "The share of a year's profit that the board's rule pays.",
    0.5,
    0,
    1,
    Share,
    percent=True,
)
CEILING_RATIO = Slider(
    "ceiling_ratio",
    "Ceiling",
    "The solvency ratio above which the board's rule pays everything; 0 for none.",
    3,
    0,
    6,
    Annotated[Real, Field(ge=0, le=1000)],
    percent=True,
)


def risk_sliders(strategy: Strategy) -> tuple[Slider, Slider]:
    """Those of the horizon and of the limit on the risk."""
    return (plan.HORIZON, plan.RISK_LIMIT) if strategy.for_company else (HORIZON, LIMIT)


@dataclass(frozen=True)
class Settings:
    """What the studies around a strategy ask.

    Attributes
    ----------
    stresses
        The size of each, by the name of its slider.
    hold, reprice
        Whether the strategy's levels stay as they are today when an input moves, and whether the
        premium follows the claims.
    across, up, height
        The inputs of a sweep or a map, and what the map shows.
    """

    horizon: float
    risk_limit: float
    change: float = CHANGE.default
    reinsurer_loading: float = REINSURER_LOADING.default
    payout_ratio: float = PAYOUT_RATIO.default
    ceiling_ratio: float = CEILING_RATIO.default
    stresses: Mapping[str, float] = field(default_factory=dict)
    hold: bool = False
    reprice: bool = False
    across: str = "discount"
    up: str = "surplus"
    height: str = "value"
    currency: str = ""

    @classmethod
    def read(
        cls, strategy: Strategy, book: Book, surplus: float, value: Callable[[Slider], float]
    ) -> "Settings":
        """The settings that have sliders, from a function that gives a slider's value."""
        own = *risk_sliders(strategy), CHANGE, REINSURER_LOADING, PAYOUT_RATIO, CEILING_RATIO
        horizon, limit, change, loading, payout, ceiling = map(value, own)
        sizes = {slider.name: value(slider) for slider in stress_sliders(book, surplus)}
        return cls(horizon, limit, change, loading, payout, ceiling, sizes, strategy.for_company)
