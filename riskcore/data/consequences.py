"""What each fitted law would decide, beside what the claims themselves do.

The AIC weighs the bulk of the claims, and ruin depends on their tail, so the best fit can mislead.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from riskcore import accuracy
from riskcore.data.fitting import LABELS, Ranking
from riskcore.data.tails import LEAST_INDEX, TailFit
from riskcore.dividends.barrier.de_finetti import de_finetti
from riskcore.errors import InputError
from riskcore.formatting import number, percent
from riskcore.models.claims import ClaimLaw
from riskcore.models.levy import CramerLundberg
from riskcore.passage.ruin import ruin

DATA = "The data itself"
WITH_TAIL = "Data + Pareto tail"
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
    noise: float = 0.0

    def model(self, law: ClaimLaw) -> CramerLundberg:
        """The book on these terms, with claims of this law."""
        return CramerLundberg(
            loading=self.loading, intensity=self.intensity, claims=law, sigma=self.noise
        )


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
            model = terms.model(law)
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


def tail_consequence(tail: TailFit | None, terms: Terms) -> list[Consequence]:
    """The answers of the data with its fitted tail, if there is one."""
    if tail is None:
        return []
    answers, remark = _answers(tail.law, terms)
    if tail.index < LEAST_INDEX:
        remark += " The claims' tail is no heavier than an exponential one, which is used."
    parameters = f"from {number(tail.threshold)}, ξ {tail.index:.3g}, β {number(tail.scale)}"
    remark = f"{'Recommended. ' * (tail.is_heavy and bool(answers))}{remark}".strip()
    return [Consequence(WITH_TAIL, parameters, None, answers, [], remark)]


def _risks(*entries: Consequence) -> list[str]:
    name = "ruin probability"
    return [percent(entry.answers[name]) for entry in entries if name in entry.answers]


def brief_tail_advice(
    tail: TailFit | None, data: Consequence, tailed: list[Consequence], *, is_used: bool
) -> str:
    """`tail_advice` in a line, for someone who may have taken it already."""
    if tail is None or not tail.is_heavy:
        return ""
    if tail.index >= 1:
        return "The tail is so heavy that claims may have no mean."
    risks = _risks(tailed[0], data)
    beside = f" Ruin is then {risks[0]}, not {risks[1]}." if len(set(risks)) == 2 else ""
    advice = f", and “{WITH_TAIL}” is in use" if is_used else f": use “{WITH_TAIL}”"
    return f"The tail is heavy{advice}.{beside}"


def tail_advice(tail: TailFit | None, data: Consequence, tailed: list[Consequence]) -> str:
    """If the tail is heavy, the advice to use it, with its risk beside the data's own."""
    if tail is None or not tail.is_heavy:
        return ""
    largest, risks = float(tail.amounts.max()), _risks(tailed[0], data)
    rarity = float(f"{1 / max(float(tail.law.tail(2 * largest)), 1e-300):.2g}")
    text = (
        f"{tail.sentence()} That is heavy: one claim in about {number(rarity)} would "
        f"exceed {number(2 * largest)}, twice the largest in the file."
    )
    if tail.index >= 1:
        return f"{text} Such claims have no mean; cap them with reinsurance or a policy limit."
    if len(risks) == 2:
        text += f" With this tail the probability of ruin is {risks[0]}, and without it {risks[1]}."
    return f"{text} It is the recommended law."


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
