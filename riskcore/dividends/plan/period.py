"""The result of one period: its mean, its value at risk, and the chance of a loss."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from riskcore import accuracy
from riskcore.dividends.plan.gain import FLOOR, gain_of
from riskcore.models.base import LevyModel
from riskcore.results import Result
from riskcore.validation import Positive, Real, checked

PROMISED = 1e-4
Confidence = Annotated[Real, Field(ge=1e-6, le=1 - 1e-8)]


@dataclass(frozen=True)
class PeriodResult(Result):
    """Premiums less claims over one period. Made by `riskcore.period_result`.

    Attributes
    ----------
    mean : float
        The expected gain.
    value_at_risk : float
        The loss that is not exceeded with the chance `confidence`; negative if it is a gain.
    tail_value_at_risk : float
        The mean of the losses at all higher confidences.
    loss_probability : float
        The chance that the period ends in a loss. One below 1e-10 is given as 0.
    """

    period: float
    confidence: float
    mean: float
    value_at_risk: float
    tail_value_at_risk: float
    loss_probability: float

    def outputs(self) -> dict[str, Any]:
        """The named outputs of the scenario."""
        names = "mean", "value_at_risk", "tail_value_at_risk", "loss_probability"
        return {name: getattr(self, name) for name in names}


@checked
def period_result(
    model: LevyModel, *, period: Positive = 1.0, confidence: Confidence = 0.995
) -> PeriodResult:
    """The gain over one period, and how bad it can be.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    period : float
        The length of the period.
    confidence : float
        The level of the value at risk. Solvency II asks for 0.995 over a year.

    Returns
    -------
    PeriodResult
        The mean, the value at risk and the tail value at risk, and the chance of a loss.

    Examples
    --------
    >>> import riskcore as rc
    >>> year = rc.period_result(rc.Brownian(drift=35, sigma=45), confidence=0.99)
    >>> round(year.value_at_risk, 2), round(year.loss_probability, 4)
    (69.69, 0.2184)
    """
    gain, mean = gain_of(model, period), period * model.mean_gain
    level = gain.exceeded_with(confidence)
    # E (g - G)+ follows from E (G - g)+, which needs none of the far tail.
    shortfall = max(float(gain.excess(level)) + level - mean, 0) if mean > -math.inf else math.inf
    loss = 1 - float(gain.at_least(-1e-12 * (abs(gain.top) + gain.spread)))
    doubt = gain.error_at(level) + FLOOR / 5
    moved = abs(gain.exceeded_with(confidence - doubt) - level) / (abs(level) + gain.spread / 20)
    error = max(moved, max(gain.error_at(0) - 4 * FLOOR, 0) / (loss + FLOOR))
    accuracy.report(accuracy.Accuracy("Fourier inversion over a period", error, PROMISED))
    tail = shortfall / (1 - confidence) - level
    return PeriodResult(period, confidence, mean, -level, tail, loss if loss >= FLOOR else 0.0)
