"""Lévy models made to order (Kyprianou 2013, *Gerber-Shiu Risk Theory*, 2.2 and chapter 9)."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import BeforeValidator, Field
from scipy import special

from riskcore.errors import InputError
from riskcore.models.base import KINDS, LevyModel
from riskcore.models.claims.tilted import tilted
from riskcore.models.levy import Brownian, CramerLundberg, Stable
from riskcore.numerics import EPSILON, Array
from riskcore.validation import NonNegative, Positive, Real, build


class Tempered(LevyModel):
    """kappa(s) = (level + slope s) ((tempering + s)^alpha - tempering^alpha) + drift s.

    This family holds the tempered stable and the tempered ladder processes, and their tilts.
    """

    alpha: float
    tempering: float
    level: float
    slope: float
    drift: float

    @cached_property
    def mean_gain(self) -> float:
        gain = self.drift + self.level * self.alpha * self.tempering ** (self.alpha - 1)
        return gain if abs(gain) > 4 * EPSILON * abs(self.drift) else 0.0

    @property
    def typical_size(self) -> float:
        own = math.inf if self.slope else self.level ** (1 / self.alpha)
        return min(1 / self.tempering, own)

    @property
    def decay_rate(self) -> float:
        return self.tempering

    def rise(self, s: Any) -> Any:
        """(tempering + s)^alpha - tempering^alpha, for real or complex s."""
        growth = special.expm1(self.alpha * special.log1p(s / self.tempering))
        return self.tempering**self.alpha * growth

    def chord(self, s: Any) -> Any:
        if np.ndim(s) == 0 and s == 0:
            return self.mean_gain
        return self.drift + (self.level / s + self.slope) * self.rise(s)

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        bounded = self.alpha < 0
        atom = 1 / (self.drift - self.slope * self.tempering**self.alpha) if bounded else 0.0
        return atom, math.inf, -math.inf

    def negative_root(self, discount: float) -> float | None:
        return _root_before_the_end(self, discount, super().negative_root(discount))


def _root_before_the_end(model: LevyModel, discount: float, found: float | None) -> float | None:
    """A tempered tail may leave kappa below the discount rate all the way to the decay rate."""
    if found and model.decay_rate < math.inf:
        end = model.decay_rate * (1 - 1e-14)
        return found if -end * model.chord(-end) >= discount else None
    return found


class Derived(LevyModel):
    """A model that is another one, `plain`, under other parameters."""

    @property
    @abstractmethod
    def plain(self) -> LevyModel:
        """The same process as a model that is not derived."""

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
    def jump_sizes(self) -> Array:
        return self.plain.jump_sizes

    def chord(self, s: float) -> float:
        return float(self.plain.chord(s))

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        return self.plain.scale_at_zero(discount)

    def negative_root(self, discount: float) -> float | None:
        return _root_before_the_end(self, discount, self.plain.negative_root(discount))


def plain(model: LevyModel) -> LevyModel:
    """The model itself, or what a derived one stands for."""
    return model.plain if isinstance(model, Derived) else model


def _as_levy(value: object) -> LevyModel:
    kinds = {name: kind for name, kind in KINDS.items() if issubclass(kind, LevyModel)}
    return value if isinstance(value, LevyModel) else build(value, "kind", kinds)


class Esscher(Derived):
    """The Esscher transform of `base`: kappa(s) = kappa_base(s + tilt) - kappa_base(tilt).

    Large claims become rarer. A stable base gives the tempered stable process.
    """

    kind: ClassVar[str] = "esscher"
    tilt: NonNegative
    base: Annotated[LevyModel, BeforeValidator(_as_levy)]

    @cached_property
    def plain(self) -> LevyModel:
        base, tilt = plain(self.base), self.tilt
        if isinstance(self.base, Esscher):
            return Esscher(tilt=tilt + self.base.tilt, base=self.base.base).plain
        if tilt == 0:
            return base
        if isinstance(base, Brownian):
            return Brownian(drift=base.drift + base.sigma**2 * tilt, sigma=base.sigma)
        if isinstance(base, CramerLundberg):
            mass, claims = tilted(base.claims, tilt)
            return CramerLundberg(
                premium=base.premium + base.sigma**2 * tilt,
                intensity=base.intensity * mass,
                claims=claims,
                sigma=base.sigma,
            )
        if isinstance(base, Stable):
            return Tempered(
                alpha=base.alpha, tempering=tilt, level=base.scale, slope=0, drift=base.drift
            )
        if isinstance(base, Tempered):
            return Tempered(
                alpha=base.alpha,
                tempering=base.tempering + tilt,
                level=base.level + base.slope * tilt,
                slope=base.slope,
                drift=base.drift + base.slope * base.rise(tilt),
            )
        raise InputError("base", f"the kind '{base.kind}' cannot be tilted; use cramer_lundberg")


class TemperedLadder(Derived):
    """The process whose new minima are a tempered stable subordinator.

    kappa(s) = (s - phi) (killing - scale Gamma(-alpha) ((tempering + s)^alpha - tempering^alpha)),
    with 0 < |alpha| < 1. `killing` is the expected gain; a positive `phi` makes that negative.
    """

    kind: ClassVar[str] = "tempered_ladder"
    alpha: Annotated[Real, Field(gt=-1, lt=1)]
    tempering: Positive
    scale: Positive
    killing: NonNegative = 0.0
    phi: NonNegative = 0.0

    @cached_property
    def plain(self) -> LevyModel:
        if self.alpha == 0:
            raise InputError("alpha", "must not be 0; use a value between -1 and 1 on either side")
        if self.killing and self.phi:
            raise InputError("phi", "must be 0 when killing is positive")
        factor = self.scale * math.gamma(-self.alpha)
        return Tempered(
            alpha=self.alpha,
            tempering=self.tempering,
            level=factor * self.phi,
            slope=-factor,
            drift=self.killing,
        )
