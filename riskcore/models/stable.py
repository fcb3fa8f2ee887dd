"""Lévy models with infinitely many small claims: the stable process and its tempered kin."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, ClassVar

from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import LevyModel, require_moments
from riskcore.models.power_jumps import Power, PowerJumps
from riskcore.numerics import EPSILON, ComplexArray
from riskcore.numerics.series import Coefficients, context
from riskcore.validation import NonNegative, Positive, Real


class PowerModel(LevyModel):
    """What follows from the form of the exponent alone."""

    @property
    @abstractmethod
    def power_jumps(self) -> PowerJumps: ...

    @property
    def decay_rate(self) -> float:
        return self.power_jumps.tempering

    @property
    def mean_gain(self) -> float:
        return self.power_jumps.mean_gain

    @property
    def variance(self) -> float:
        return self.power_jumps.variance

    @property
    def volatility(self) -> float:
        return self.power_jumps.sigma

    @property
    def typical_size(self) -> float:
        (alpha, weight), *others = self.power_jumps.powers
        tempering = self.decay_rate
        if tempering and (others or alpha < 1.01):
            return 1 / tempering
        own = float((weight * math.gamma(-alpha)) ** (1 / alpha))
        return min(own, 1 / tempering) if tempering else own

    def chord(self, s: float) -> float:
        return float(self.power_jumps.chord(s))

    def complex_chord(self, s: ComplexArray) -> ComplexArray:
        chords: ComplexArray = self.power_jumps.chord(s)
        return chords

    def exponent_slope(self, s: float) -> float:
        return self.power_jumps.slope(s)

    def exponent_series(self, at: float, count: int) -> Coefficients:
        mp, jumps = context(), self.power_jumps
        s, tempering, half = mp.mpf(at), mp.mpf(jumps.tempering), mp.mpf(jumps.sigma) ** 2 / 2
        if (start := tempering + s) == 0:
            require_moments(max(count - 1, 2), jumps.alpha)
        series = [s * (jumps.mean_gain + half * s), jumps.mean_gain + 2 * half * s, half]
        series += [mp.zero] * count
        for index, weight in jumps.powers:
            alpha = mp.mpf(index)
            if index == 0:
                log = mp.log1p(s / tempering)
                first = [s / tempering - log, 1 / tempering - 1 / start]
            elif index == 1:
                log = mp.log1p(s / tempering)
                first = [start * log - s, log]
            else:
                tangent = alpha * tempering ** (alpha - 1)
                rises = start**alpha - tempering**alpha - tangent * s
                slope = alpha * start ** (alpha - 1) - tangent
                first = [mp.gamma(-alpha) * rises, mp.gamma(-alpha) * slope]
            later = (
                (-1) ** k * mp.gamma(k - alpha) * start ** (alpha - k) / mp.factorial(k)
                for k in range(2, count)
            )
            for k, term in enumerate([*first, *later]):
                series[k] += weight * term
        return series[:count]

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        jumps = self.power_jumps
        if jumps.sigma:
            slope = 2 / jumps.sigma**2
            return 0.0, slope, -jumps.premium * slope * slope
        return 1 / jumps.premium, math.inf, -math.inf

    def tilted(self, tilt: float) -> LevyModel:
        return PowerProcess.of(self.power_jumps.tilted(tilt), self.mean_gain)

    def _with_less_income(self, rate: float) -> LevyModel:
        return PowerProcess.of(self.power_jumps._replace(mean_gain=self.mean_gain - rate), rate)


class PowerProcess(PowerModel):
    """The process of any `PowerJumps`. Tilts and dividends lead from the named ones to this."""

    jumps: Any

    @classmethod
    def of(cls, jumps: PowerJumps, size: float = 0.0) -> "PowerProcess":
        """The process, whose expected gain is 0 if it is within the rounding of `size`."""
        fair = abs(jumps.mean_gain) <= 4 * EPSILON * abs(size)
        return cls(jumps=jumps._replace(mean_gain=0.0) if fair else jumps)

    @property
    def power_jumps(self) -> PowerJumps:
        jumps: PowerJumps = self.jumps
        return jumps


class Stable(PowerModel):
    """A stable process with downward jumps: kappa(s) = drift s + scale s^alpha + sigma^2 s^2 / 2.

    Parameters
    ----------
    alpha : float
        The tail index, between 1 and 2. Smaller values give heavier losses.
    drift : float
        The expected gain in unit time.
    scale : float
        The size of the losses.
    sigma : float
        Volatility of a Brownian term.
    """

    kind: ClassVar[str] = "stable"
    alpha: Annotated[Real, Field(gt=1, lt=2)]
    drift: Real
    scale: Positive
    sigma: NonNegative = 0.0

    def fields(self) -> dict[str, Any]:
        return {name: v for name, v in super().fields().items() if name != "sigma" or v}

    @cached_property
    def power_jumps(self) -> PowerJumps:
        power = Power(self.alpha, self.scale / math.gamma(-self.alpha))
        return PowerJumps((power,), 0.0, self.drift, self.sigma)


class _TemperedFamily(PowerModel):
    """The processes of one power, whichever way they are given its index."""

    tempering: NonNegative
    scale: Positive
    drift: Real
    sigma: NonNegative = 0.0

    @property
    @abstractmethod
    def _index(self) -> float: ...

    def model_post_init(self, context: Any) -> None:
        if self.tempering == 0 and self._index <= 1:
            cause = "must be greater than 0 unless alpha is above 1, or the claims have no mean"
            raise InputError("tempering", cause)
        if self.sigma == 0 and (premium := self.power_jumps.premium) <= 0:
            least = f"must be above {self.drift - premium:g}, which is a premium of 0"
            raise InputError("drift", f"{least}; raise it, or add noise with sigma")

    @cached_property
    def power_jumps(self) -> PowerJumps:
        power = Power(self._index, self.scale)
        return PowerJumps((power,), self.tempering, self.drift, self.sigma)


class TemperedStable(_TemperedFamily):
    """Claims of size y at the rate scale y^(-1 - alpha) exp(-tempering y), with optional noise.

    Parameters
    ----------
    alpha : float
        From 0 to below 2. The larger it is, the more the smallest claims weigh.
    tempering : float
        The rate at which large claims become rare. It may be 0 if alpha is above 1.
    scale : float
        The factor of the claims' frequency.
    drift : float
        The expected gain in unit time.
    sigma : float
        Volatility of a Brownian term.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.TemperedStable(alpha=0.5, tempering=0.5, scale=0.4, drift=0.3, sigma=0.3)
    >>> round(rc.de_finetti(model, discount=0.02).barrier, 4)
    6.8645
    """

    kind: ClassVar[str] = "tempered_stable"
    alpha: Annotated[Real, Field(ge=0, lt=2)]

    @property
    def _index(self) -> float:
        return self.alpha


class GammaProcess(_TemperedFamily):
    """A year's claims are gamma distributed: `TemperedStable` with alpha 0.

    Parameters
    ----------
    tempering : float
        The rate of that gamma law.
    scale : float
        Its shape. A year's expected claims are scale / tempering.
    drift : float
        The expected gain in unit time.
    sigma : float
        Volatility of a Brownian term.

    Examples
    --------
    >>> import riskcore as rc
    >>> print(rc.ruin(rc.GammaProcess(tempering=1, scale=1, drift=0.2)).probability(5).round(4))
    0.1621
    """

    kind: ClassVar[str] = "gamma_process"
    tempering: Positive

    @property
    def _index(self) -> float:
        return 0.0


class InverseGaussianProcess(_TemperedFamily):
    """A year's claims are inverse Gaussian: `TemperedStable` with alpha 1/2.

    Parameters
    ----------
    tempering : float
        The rate at which large claims become rare.
    scale : float
        The factor of the claims' frequency. A year's expected claims are
        scale sqrt(pi / tempering).
    drift : float
        The expected gain in unit time.
    sigma : float
        Volatility of a Brownian term.

    Examples
    --------
    >>> import riskcore as rc
    >>> round(rc.InverseGaussianProcess(tempering=1, scale=1, drift=0.2).steady_income, 4)
    1.9725
    """

    kind: ClassVar[str] = "inverse_gaussian_process"
    tempering: Positive

    @property
    def _index(self) -> float:
        return 0.5
