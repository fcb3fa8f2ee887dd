"""Families of diffusions dX = mu dt + sd dB."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import LevyModel, Model
from riskcore.numerics import Array, ComplexArray
from riskcore.validation import NonNegative, Positive, Real, unknown

# The root of z = 1 - exp(-z) next to 0.
_TURN = -2.088843015613044 + 7.461489285654254j


def falling_rate(drift: Array | float, half: Array | float, rates: Any) -> ComplexArray:
    """The v > 0 at which exp(-v x) solves half f'' + drift f' = rate f."""
    root = np.sqrt(drift * drift + 4 * half * rates)
    result: ComplexArray = (drift + root) / (2 * half) if drift >= 0 else 2 * rates / (root - drift)
    return result


@dataclass(frozen=True)
class Motion:
    """Brownian motion whose volatility may rise with the range; the other families vary it."""

    sigma: float
    drift: float = 0.0
    sigma_slope: float = 0.0

    same_everywhere: ClassVar[bool] = True
    is_positive: ClassVar[bool] = False

    @property
    def escapes(self) -> bool:
        """Whether the process can rise for ever without coming back."""
        return self.drift > 0

    @property
    def growth(self) -> float:
        """The rate at which its mean grows exponentially, if it does."""
        return 0.0

    def falling(
        self, lower: float, x: Array, rates: Any
    ) -> tuple[ComplexArray, ComplexArray] | None:
        """Minus log E exp(-rate tau) for ruin at `lower`, and its slope, if they are known."""
        v = falling_rate(self.drift, self.sigma**2 / 2, rates)
        return v * (x - lower), v + 0 * x

    def length(self, level: float, discount: float) -> float:
        """A distance over which drift, discounting or the state itself comes to outweigh noise."""
        drift, half = map(float, self.coefficients(np.array(level)))
        pace = abs(drift) / half + math.sqrt(discount / half) + self._bending(level)
        return 1 / pace if pace else self.sigma

    def _bending(self, level: float) -> float:
        """One over the distance in which the coefficients change."""
        return 0.0

    def coefficients(self, x: Array, spread: ArrayLike = 0.0) -> tuple[Array, Array]:
        """mu and sd^2 / 2 at the level x, when the range so far is `spread`."""
        flat = np.zeros_like(x)
        return self.drift + flat, (
            self.sigma + self.sigma_slope * np.asarray(spread)
        ) ** 2 / 2 + flat

    def log_scale(self, x: Array, depth: Array) -> Array:
        """log F(x - depth) - log F(x), for the scale density F."""
        return 2 * self.drift / self.sigma**2 * depth + 0 * x

    def require_level(self, lowest: float, field: str) -> None:
        """Refuse a problem that can reach a level outside the state space."""


@dataclass(frozen=True)
class _OrnsteinUhlenbeck(Motion):
    reversion: float = 0.0
    same_everywhere: ClassVar[bool] = False

    @property
    def escapes(self) -> bool:
        return False

    def falling(
        self, lower: float, x: Array, rates: Any
    ) -> tuple[ComplexArray, ComplexArray] | None:
        return None

    def _bending(self, level: float) -> float:
        return math.sqrt(self.reversion) / self.sigma

    def coefficients(self, x: Array, spread: ArrayLike = 0.0) -> tuple[Array, Array]:
        return self.drift - self.reversion * x, np.full_like(x, self.sigma**2 / 2)

    def log_scale(self, x: Array, depth: Array) -> Array:
        return 2 * depth * (self.drift - self.reversion * (x - depth / 2)) / self.sigma**2


@dataclass(frozen=True)
class _LogFeller(_OrnsteinUhlenbeck):
    def __post_init__(self) -> None:
        if self.drift < (least := self.sigma**2 / 2) * (1 - 1e-12):
            raise InputError("drift", f"must be at least sigma^2 / 2 = {least:g}")

    @property
    def escapes(self) -> bool:
        return not self.reversion and self.drift > self.sigma**2 / 2

    def falling(
        self, lower: float, x: Array, rates: Any
    ) -> tuple[ComplexArray, ComplexArray] | None:
        if self.reversion or np.any(rates):
            return None
        v = 2 * self.drift / self.sigma**2 - 1 + rates
        return v * (x - lower), v + 0 * x

    def _bending(self, level: float) -> float:
        return 1.0

    def coefficients(self, x: Array, spread: ArrayLike = 0.0) -> tuple[Array, Array]:
        half, inverse = self.sigma**2 / 2, np.exp(-np.clip(x, -300, 300))
        return (self.drift - half) * inverse - self.reversion, half * inverse

    def log_scale(self, x: Array, depth: Array) -> Array:
        pull = self.reversion * np.exp(np.minimum(x, 300)) * np.expm1(-depth)
        return 2 * (self.drift * depth + pull) / self.sigma**2 - depth


class _Geometric(Motion):
    same_everywhere = False
    is_positive = True

    @property
    def escapes(self) -> bool:
        return self.drift > self.sigma**2 / 2

    @property
    def growth(self) -> float:
        return self.drift

    def falling(
        self, lower: float, x: Array, rates: Any
    ) -> tuple[ComplexArray, ComplexArray] | None:
        half = self.sigma**2 / 2
        v = falling_rate(self.drift - half, half, rates)
        return v * np.log(x / lower), v / x

    def _bending(self, level: float) -> float:
        return 1 / level

    def coefficients(self, x: Array, spread: ArrayLike = 0.0) -> tuple[Array, Array]:
        return self.drift * x, (self.sigma * x) ** 2 / 2

    def log_scale(self, x: Array, depth: Array) -> Array:
        return -2 * self.drift / self.sigma**2 * np.log1p(-depth / x)

    def require_level(self, lowest: float, field: str) -> None:
        if lowest <= 0:
            cause = f"lets the process reach {lowest:g}, but geometric_brownian stays above 0"
            raise InputError(field, f"{cause}; use levels, such as lower, that keep it positive")


@dataclass(frozen=True)
class _TunedGain(Motion):
    size: float = 1.0
    amplitude: float = 0.0
    same_everywhere: ClassVar[bool] = False

    def log_scale(self, x: Array, depth: Array) -> Array:
        low, high = (self.amplitude * np.exp(_TURN * y / self.size).real for y in (x - depth, x))
        return np.log1p(low) - np.log1p(high)

    def require_level(self, lowest: float, field: str) -> None:
        if lowest < -self.size * (1 + 1e-12):
            cause = f"lets the process reach {lowest:g}, but tuned_gain ends at {-self.size:g}"
            raise InputError(field, cause)


# Each family's motion, its fields beside sigma, and the only problem it serves if there is one.
_FAMILIES: dict[str, tuple[type[Motion], tuple[str, ...], str | None]] = {
    "ornstein_uhlenbeck": (_OrnsteinUhlenbeck, ("drift", "reversion"), None),
    "log_feller": (_LogFeller, ("drift", "reversion"), None),
    "geometric_brownian": (_Geometric, ("drift",), None),
    "range_brownian": (Motion, ("drift", "sigma_slope"), "drawdown_drawup"),
    "tuned_gain": (_TunedGain, ("size", "amplitude"), "drawdown_gain"),
}


class Diffusion(Model):
    """A surplus or price without jumps. Each `family` takes `sigma` and its own fields.

    ornstein_uhlenbeck and log_feller take `drift` and `reversion`; geometric_brownian `drift`;
    range_brownian `drift` and `sigma_slope`; tuned_gain `size` and `amplitude`.

    Parameters
    ----------
    family : str
        "ornstein_uhlenbeck", "log_feller", "geometric_brownian", "range_brownian" or "tuned_gain".
    sigma : float
        The volatility.
    drift : float, optional
        The constant part of the drift.
    reversion : float, optional
        The rate at which the process is pulled back.
    sigma_slope : float, optional
        How fast the volatility grows with the range so far.
    size : float, optional
        The draw-down before which the gain is exponential.
    amplitude : float, optional
        How far the process is from Brownian motion; at most 0.1.
    """

    kind: ClassVar[str] = "diffusion"
    family: str
    sigma: Positive
    drift: Real | None = None
    reversion: NonNegative | None = None
    sigma_slope: NonNegative | None = None
    size: Positive | None = None
    amplitude: Annotated[Real, Field(ge=-0.1, le=0.1)] | None = None

    def model_post_init(self, context: Any) -> None:
        if self.family not in _FAMILIES:
            raise InputError("family", unknown("family", self.family, _FAMILIES))
        own, given = _FAMILIES[self.family][1], self.fields()
        for name in [*own, *given]:
            if name not in given:
                raise InputError(name, f"is required for {self.family}")
            if name not in (*own, "family", "sigma"):
                raise InputError(name, f"is not used; {self.family} takes {', '.join(own)}, sigma")
        _ = self._motion

    def fields(self) -> dict[str, Any]:
        return {name: value for name, value in super().fields().items() if value is not None}

    @property
    def _motion(self) -> Motion:
        if self.family == "ornstein_uhlenbeck" and not self.reversion:
            return Motion(self.sigma, self.drift or 0.0)
        return _FAMILIES[self.family][0](
            **{k: v for k, v in self.fields().items() if k != "family"}
        )


def as_levy(model: LevyModel | Diffusion) -> LevyModel | None:
    """The model, if it is a Lévy process."""
    return model if isinstance(model, LevyModel) else None


def motion_of(model: LevyModel | Diffusion, problem: str) -> Motion:
    """The model's coefficients, if it serves this problem."""
    if isinstance(model, LevyModel):
        if model.has_jumps:
            cause = f"{problem} needs a surplus without jumps; use the kind brownian or diffusion"
            raise InputError("model", cause)
        return Motion(model.volatility, model.mean_gain)
    if (only := _FAMILIES[model.family][2]) not in (None, problem):
        raise InputError("model.family", f"{model.family} serves only the problem {only}")
    return model._motion
