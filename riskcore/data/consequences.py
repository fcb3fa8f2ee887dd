"""What each fitted law would decide, beside what the claims themselves do.

The AIC weighs the bulk of the claims, and ruin depends on their tail, so the best fit can mislead.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from riskcore import accuracy
from riskcore.data.fitting import LABELS, Ranking
from riskcore.dividends.barrier.de_finetti import de_finetti
from riskcore.errors import InputError
from riskcore.formatting import number, percent
from riskcore.models.claims import ClaimLaw
from riskcore.models.levy import CramerLundberg
from riskcore.passage.ruin import ruin

DATA = "The data itself"
# The ratios to the data's own answers beyond which a fit is said to differ much.
_TOLERATED = {"barrier": 1.25, "value": 1.25, "ruin probability": 2.0}
_NEGLIGIBLE_RISK = 1e-6


@dataclass(frozen=True)
class Terms:
    """What all laws are compared under. The loading is on each law's own mean."""

    intensity: float
    loading: float
    discount: float
    surplus: float


@dataclass(frozen=True)
class Consequence:
    """One law's answers by name; none if it cannot be priced. `remark` says what to beware of."""

    name: str
    parameters: str
    aic: float | None
    answers: dict[str, float]
    differs: list[str]
    remark: str

    def row(self) -> dict[str, Any]:
        """As a row of a table."""
        answers = {name.capitalize(): self.answers.get(name) for name in _TOLERATED}
        rest = {"Parameters": self.parameters, "Remark": self.remark}
        return {"Law": self.name, "AIC": self.aic, **answers, **rest}

    def text_row(self) -> dict[str, str]:
        """As a row of a table, with rounded numbers."""
        styles: dict[str, Callable[[Any], str]] = {
            "AIC": "{:,.1f}".format,
            "Barrier": number,
            "Value": number,
            "Ruin probability": percent,
        }
        row = self.row().items()
        return {name: "" if v is None else styles.get(name, str)(v) for name, v in row}


def _answers(law: ClaimLaw, terms: Terms) -> tuple[dict[str, float], str]:
    if law.mean == math.inf:
        return {}, "It has no finite mean, so no loading can price it."
    try:
        with accuracy.watching() as log:
            model = CramerLundberg(loading=terms.loading, intensity=terms.intensity, claims=law)
            policy = de_finetti(model, discount=terms.discount)
            figures: tuple[Any, ...] = (
                policy.barrier,
                policy.value(terms.surplus),
                ruin(model).probability(terms.surplus),
            )
    except InputError as error:
        return {}, f"It cannot be solved: {error}."
    warning = log.worst and log.worst.warning
    return dict(
        zip(_TOLERATED, map(float, figures), strict=True)
    ), f"Take care: {warning}." if warning else ""


def _differs(name: str, first: float, second: float) -> bool:
    low, high = sorted((first, second))
    return high > _TOLERATED[name] * low and (name != "ruin probability" or high > _NEGLIGIBLE_RISK)


def _parameters(law: ClaimLaw) -> str:
    return ", ".join(
        f"{name} {' '.join(f'{v:.5g}' for v in (value if isinstance(value, tuple) else [value]))}"
        for name, value in law.fields().items()
    )


def consequences(data: ClaimLaw, ranking: Ranking, terms: Terms) -> list[Consequence]:
    """The data's own answers, then those of each fit."""
    own, remark = _answers(data, terms)
    found = [Consequence(DATA, "", None, own, [], remark)]
    for fit in ranking.fits:
        answers, remark = _answers(fit.reported, terms)
        differs = [name for name in answers if own and _differs(name, answers[name], own[name])]
        warning = f"Far from the data in {', '.join(differs)}." if differs else ""
        remark = " ".join(filter(None, (warning, remark, fit.note)))
        name = LABELS[fit.claims.law]
        found.append(Consequence(name, _parameters(fit.claims), fit.aic, answers, differs, remark))
    return found


def warning(found: list[Consequence], position: int = 1) -> str:
    """A sentence if the fit at `position`, by default the best, differs much from the data."""
    if len(found) <= position or not found[position].differs:
        return ""
    fit, name = found[position], found[position].differs[-1]
    style = percent if name == "ruin probability" else number
    return (
        f"The {fit.name} fit may mislead: {name} {style(fit.answers[name])}, "
        f"against {style(found[0].answers[name])} on the data."
    )


def telling_surplus(data: ClaimLaw, intensity: float, loading: float) -> float:
    """A surplus at which the tail matters: ruin has a chance of 5% on the data."""
    model = CramerLundberg(
        loading=loading if loading > 0 else 0.2, intensity=intensity, claims=data
    )
    with accuracy.watching():
        return float(f"{ruin(model).capital(0.05) or data.mean:.2g}")
