"""Models with random income that keep a plain book's mean premium, claim and wait."""

from collections.abc import Mapping
from typing import Any

from riskcore.models.claims import Erlang, Exponential, Mixture
from riskcore.models.levy import CramerLundberg
from riskcore.variants.random_income.income import (
    CompoundPoissonIncome,
    GammaIncome,
    InverseGaussianIncome,
    StepIncome,
)
from riskcore.variants.random_income.model import Dependence, Gains, RandomIncome

Variants = dict[str, dict[str, Any]]


def _lumpy(plain: CramerLundberg, waits: Erlang, given: Mapping[str, float]) -> Variants:
    """Income in random lumps of three kinds, beside the steady premium."""
    c, mean = plain.premium, plain.claims.mean
    incomes = {
        "Lumps": CompoundPoissonIncome(intensity=c / mean, sizes=Exponential(rate=1 / mean)),
        "Gamma": GammaIncome(shape=c / mean, rate=1 / mean),
        "Inverse Gaussian": InverseGaussianIncome(mean=c, shape=mean * plain.intensity**2),
    }
    fields: Variants = {name: {"income": income} for name, income in incomes.items()}
    return fields | {"Steady": {"premium": c}}


def _step(plain: CramerLundberg, waits: Erlang, given: Mapping[str, float]) -> Variants:
    """A premium that changes after a quiet spell, beside the steady one."""
    c, after = plain.premium, given["after"] * waits.mean
    late = StepIncome(after=after, premium=1).earned(waits, 0) / waits.mean

    def charging(share: float) -> dict[str, Any]:
        share = min(share, 1 / (1 - late))  # the later premium cannot be negative
        later = max(c * (1 - share * (1 - late)) / late, 0)
        return {"premium": c * share, "income": StepIncome(after=after, premium=later)}

    return {"Your premiums": charging(given["early"]), "Steady": {"premium": c}}


def _late(plain: CramerLundberg, waits: Erlang, given: Mapping[str, float]) -> Variants:
    """Claims that depend on the wait, the other way round, and independent of it."""
    mean = 2 * plain.claims.mean / (1 + given["late_size"])
    first, second = (Exponential(rate=1 / m) for m in (mean, mean * given["late_size"]))
    decay = waits.rate * (2 ** (1 / waits.shape) - 1)
    smaller = min(first, second, key=lambda law: law.mean)
    gains = Gains(probability=given["gain_chance"], sizes=smaller)
    fields: Variants = {
        name: {"claims": a, "dependence": Dependence(decay=decay, late_claims=b)}
        for name, a, b in [("Dependent", first, second), ("Swapped", second, first)]
    }
    fields["Independent"] = {"claims": Mixture(weights=(0.5, 0.5), parts=(first, second))}
    return {name: {"premium": plain.premium, "gains": gains, **own} for name, own in fields.items()}


def income_models(
    feature: str, plain: CramerLundberg, given: Mapping[str, float]
) -> dict[str, RandomIncome]:
    """The models of one feature ("lumpy", "step" or "late") by name, the main one first."""
    shape = given["wait_shape"]
    waits = Erlang(shape=shape, rate=shape * plain.intensity)
    build = {"lumpy": _lumpy, "step": _step, "late": _late}[feature]
    return {
        name: RandomIncome(**{"waits": waits, "claims": plain.claims, **fields})
        for name, fields in build(plain, waits, given).items()
    }
