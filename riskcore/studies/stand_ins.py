"""Models of other kinds that stand in for a Lévy model, with its means, so that they compare."""

import math
from typing import Any

import numpy as np

from riskcore.formatting import number
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw, Erlang, Exponential, Hyperexponential, Mixture
from riskcore.models.levy import Brownian, CramerLundberg


def as_cramer_lundberg(model: LevyModel) -> CramerLundberg | None:
    """The model as premiums, claims and noise, if it has finitely many claims in unit time."""
    if (book := model.compound_poisson) is None:
        return None
    return CramerLundberg(
        premium=book.premium, intensity=book.intensity, claims=book.claims, sigma=book.sigma
    )


def plain_book(
    model: LevyModel, *, phase_type: bool = False, noise: bool = False
) -> tuple[CramerLundberg, str]:
    """The model's premiums and claims, with its `noise` if wanted; and a caution if they differ."""
    book = model.compound_poisson
    if book is None or book.claims.mean == math.inf:
        claims = Exponential(rate=1 / model.typical_size)
        lacks = "no finite mean" if book else "no separate claims to count"
        note = (
            f"The sidebar's model has {lacks}, so this answers for another: one exponential claim "
            f"of mean {number(claims.mean)} a year, at a 20% loading."
        )
        return CramerLundberg(loading=0.2, intensity=1, claims=claims), note
    law, sigma = book.claims, book.sigma * noise
    note = "The sidebar's noise is left out." if sigma != book.sigma else ""
    if phase_type and law.phases is None:
        law = Exponential(rate=1 / law.mean)
        note = f"This answers for exponential claims of the sidebar's mean, not its law. {note}"
    plain = CramerLundberg(premium=book.premium, intensity=book.intensity, claims=law, sigma=sigma)
    return plain, note.strip()


def _terms(line: Brownian) -> str:
    return f"drift {number(line.drift)}, volatility {number(line.sigma)}"


def same_variance(model: LevyModel) -> tuple[Brownian, str]:
    """Brownian motion with the model's mean and variance, and a caution if the model has jumps."""
    if model.variance < math.inf:
        line = Brownian(drift=model.mean_gain, sigma=math.sqrt(model.variance))
        note = f"This answers for a diffusion with the sidebar's mean and variance ({_terms(line)})"
        return line, f"{note}, not for its claims." * model.has_jumps
    model.require_finite_mean("no diffusion matches them")
    line = Brownian(drift=model.mean_gain, sigma=2 * max(model.typical_size, abs(model.mean_gain)))
    return line, f"The sidebar's variance is infinite, so this answers for {_terms(line)}."


def same_decay(model: LevyModel) -> tuple[Brownian, str]:
    """Brownian motion with the model's mean and adjustment coefficient; a caution if it differs."""
    if decay := model.negative_root(0.0):
        line = Brownian(drift=model.mean_gain, sigma=math.sqrt(2 * model.mean_gain / decay))
        note = (
            f"Line 1 is not the sidebar's model, but Brownian with its decay rate ({_terms(line)})."
        )
        return line, note * model.has_jumps
    line = Brownian(drift=1, sigma=1)
    return line, f"The sidebar's model has no decay rate, so line 1 is another: {_terms(line)}."


def grid_step(book: CramerLundberg, steps_in_a_claim: float) -> float:
    """The step of a lattice for this book. A period must be able to pass without a claim."""
    step = min(book.claims.mean / steps_in_a_claim, 0.9 * book.premium / book.intensity)
    return float(f"{step:.13g}")


def rescaled_waits(weights: Any, rates: Any, intensity: float) -> ClaimLaw:
    """A mixture of exponential waits, sped up to this many claims in unit time."""
    scaled = np.multiply(rates, np.divide(weights, rates).sum() * intensity)
    return Hyperexponential(weights=weights, rates=scaled.tolist())


def waits_with(burstiness: float, intensity: float) -> ClaimLaw:
    """A phase-type law with mean 1 / intensity and this squared coefficient of variation."""
    if burstiness >= 1:
        p = (1 + math.sqrt((burstiness - 1) / (burstiness + 1))) / 2
        rates = [2 * p * intensity, 2 * (1 - p) * intensity]
        return Hyperexponential(weights=(p, 1 - p), rates=tuple(rates))
    k = math.ceil(1 / burstiness)
    root = math.sqrt(max(k * (1 + burstiness) - k * k * burstiness, 0))
    p = min(max((k * burstiness - root) / (1 + burstiness), 0), 1)
    parts = [Erlang(shape=shape, rate=(k - p) * intensity) for shape in (k - 1, k)]
    return Mixture(weights=(p, 1 - p), parts=tuple(parts))
