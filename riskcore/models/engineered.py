"""Lévy models made to order (Kyprianou 2013, *Gerber-Shiu Risk Theory*, 2.2 and chapter 9)."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from riskcore.errors import InputError
from riskcore.models.base import KINDS, CompoundPoisson, LevyModel
from riskcore.models.power_jumps import Power, PowerJumps
from riskcore.models.stable import PowerProcess
from riskcore.numerics import ComplexArray
from riskcore.numerics.series import Coefficients
from riskcore.validation import NonNegative, Positive, Real, build


class Derived(LevyModel):
    """A model that is another one, `plain`, under other parameters."""

    @property
    @abstractmethod
    def plain(self) -> LevyModel:
        """The same process as a simpler model."""

    def model_post_init(self, context: Any) -> None:
        _ = self.plain

    @property
    def mean_gain(self) -> float:
        return self.plain.mean_gain

    @property
    def typical_size(self) -> float:
        return self.plain.typical_size

    @property
    def decay_rate(self) -> float:
        return self.plain.decay_rate

    @property
    def compound_poisson(self) -> CompoundPoisson | None:
        return self.plain.compound_poisson

    @property
    def power_jumps(self) -> PowerJumps | None:
        return self.plain.power_jumps

    @property
    def volatility(self) -> float:
        return self.plain.volatility

    @property
    def variance(self) -> float:
        return self.plain.variance

    @property
    def steady_income(self) -> float:
        return self.plain.steady_income

    def chord(self, s: float) -> float:
        return float(self.plain.chord(s))

    def complex_chord(self, s: ComplexArray) -> ComplexArray:
        return self.plain.complex_chord(s)

    def exponent_slope(self, s: float) -> float:
        return self.plain.exponent_slope(s)

    def exponent_series(self, at: float, count: int) -> Coefficients:
        return self.plain.exponent_series(at, count)

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        return self.plain.scale_at_zero(discount)

    def tilted(self, tilt: float) -> LevyModel:
        return self.plain.tilted(tilt)

    def _with_less_income(self, rate: float) -> LevyModel:
        return self.plain._with_less_income(rate)


def _as_levy(value: object) -> LevyModel:
    kinds = {name: kind for name, kind in KINDS.items() if issubclass(kind, LevyModel)}
    kind = value.get("kind") if isinstance(value, Mapping) else getattr(value, "kind", None)
    if kind == "levy_chain":
        raise InputError("", "is a chain, whose transform is a chain too; use LevyChain.esscher")
    return value if isinstance(value, LevyModel) else build(value, "kind", kinds)


class Esscher(Derived):
    """The Esscher transform of `base`: kappa(s) = kappa_base(s + tilt) - kappa_base(tilt).

    Large claims become rarer. A stable base gives the tempered stable process.

    Parameters
    ----------
    tilt : float
        How strongly large claims are made rarer; 0 changes nothing.
    base : LevyModel
        The model to tilt.
    """

    kind: ClassVar[str] = "esscher"
    tilt: NonNegative
    base: Annotated[LevyModel, BeforeValidator(_as_levy)]

    @cached_property
    def plain(self) -> LevyModel:
        return self.base.tilted(self.tilt) if self.tilt else self.base

    def tilted(self, tilt: float) -> LevyModel:
        return self.base.tilted(self.tilt + tilt)


class TemperedLadder(Derived):
    """The process whose new minima are a tempered stable subordinator.

    kappa(s) = (s - phi) (killing - scale Gamma(-alpha) ((tempering + s)^alpha - tempering^alpha)),
    with 0 < |alpha| < 1. `killing` is the expected gain; a positive `phi` makes that negative.

    Parameters
    ----------
    alpha : float
        The index of the small jumps.
    tempering : float
        The rate at which large jumps are damped.
    scale : float
        The factor of the jumps' frequency.
    killing : float
        The expected gain in unit time.
    phi : float
        The largest root of kappa.
    sigma : float
        Volatility of a Brownian term, which adds sigma^2 s / 2 to the second factor.
    """

    kind: ClassVar[str] = "tempered_ladder"
    alpha: Annotated[Real, Field(gt=-1, lt=1)]
    tempering: Positive
    scale: Positive
    killing: NonNegative = 0.0
    phi: NonNegative = 0.0
    sigma: NonNegative = 0.0

    def fields(self) -> dict[str, Any]:
        return {name: v for name, v in super().fields().items() if name != "sigma" or v}

    @cached_property
    def plain(self) -> LevyModel:
        if self.alpha == 0:
            raise InputError("alpha", "must not be 0; use a value between -1 and 1 on either side")
        if self.killing and self.phi:
            raise InputError("phi", "must be 0 when killing is positive")
        alpha, tempering = self.alpha, self.tempering
        powers = (
            Power(alpha, self.scale * (tempering + self.phi)),
            Power(alpha + 1, self.scale * (1 + alpha)),
        )
        mean_fall = self.scale * math.gamma(1 - alpha) * tempering ** (alpha - 1)
        gain = self.killing - self.phi * (mean_fall + self.sigma**2 / 2)
        return PowerProcess.of(PowerJumps(powers, tempering, gain, self.sigma))
