"""Sampling error: the answers for other claims files that the same book might have produced.

The premium is known, so it stays the same in money while the claims vary. If the number of claims a
year came from the file, the size of each resample is Poisson and the intensity follows it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from riskcore.data.fitting import fit_law
from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw, Empirical
from riskcore.numerics import Array
from riskcore.studies.study import NO_ANSWER, Answer

COVERAGE = 0.9


@dataclass(frozen=True)
class Evidence:
    """The claims behind a model. With a `family`, the model is that law's fit to them."""

    data: ClaimLaw
    dated: bool = False
    family: str | None = None
    threshold: float = 0.0


def resampled_answers(
    evidence: Evidence, answer: Callable[[ClaimLaw, float], Answer], count: int, seed: int = 0
) -> Iterator[Answer]:
    """`answer` for each resample's law and its number of claims relative to the file's."""
    random, amounts = np.random.default_rng(seed), np.asarray(evidence.data.observations)
    for _ in range(count):
        size = max(random.poisson(len(amounts)), 1) if evidence.dated else len(amounts)
        drawn = random.choice(amounts, size)
        try:
            law: ClaimLaw = Empirical(sizes=drawn)
            if evidence.family:
                law = fit_law(evidence.family, drawn, evidence.threshold).reported
            yield answer(law, size / len(amounts))
        except InputError:
            yield NO_ANSWER


@dataclass(frozen=True)
class Spread:
    """Barriers, values and risks of the resamples with an answer, and how many have none."""

    barriers: Array
    values: Array
    risks: Array
    failed: int

    @classmethod
    def of(cls, answers: list[Answer]) -> "Spread":
        table = np.reshape(answers, (-1, 4))
        solved = np.isfinite(table[:, :3]).all(axis=1)
        return cls(table[solved, 0], table[solved, 1], table[solved, 3], int((~solved).sum()))

    def intervals(self) -> Array:
        """The central `COVERAGE` of the barriers, the values and the risks, as three rows."""
        ends = (1 - COVERAGE) / 2, (1 + COVERAGE) / 2
        return np.quantile([self.barriers, self.values, self.risks], ends, axis=1).T
