"""Weibull claims."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field
from scipy import special

from riskcore.models.claims import taylor
from riskcore.models.claims.base import Sampler, SmoothLaw
from riskcore.models.claims.forms import Phases, Spectrum
from riskcore.models.claims.gamma import power_law_at_zero
from riskcore.numerics import Array
from riskcore.numerics.mesh import graded
from riskcore.numerics.piecewise import gauss
from riskcore.numerics.series import Coefficients, context
from riskcore.validation import Positive


class Weibull(SmoothLaw):
    """Claims with tail exp(-(y / scale)^shape), which is heavy if shape < 1.

    Parameters
    ----------
    shape : float
        Smaller shapes give heavier tails.
    scale : float
        The size that 37% of claims exceed.
    """

    law: ClassVar[str] = "weibull"
    shape: Annotated[Positive, Field(ge=0.05, le=1e6)]
    scale: Positive

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    @property
    def density_at_zero(self) -> float:
        return power_law_at_zero(self.shape, 1 / self.scale)

    @property
    def decay_rate(self) -> float:
        return 0.0 if self.shape < 1 else 1 / self.scale if self.shape == 1 else math.inf

    @property
    def phases(self) -> Phases | None:
        return Phases(np.ones(1), np.array([[-1 / self.scale]])) if self.shape == 1 else None

    def _tail(self, y: Array) -> Array:
        return np.exp(-((y / self.scale) ** self.shape))

    def tail_transform(self, s: float) -> float:
        return 1 / (s + 1 / self.scale) if self.shape == 1 else super().tail_transform(s)

    def _density(self, y: Array) -> Array:
        logs = self.shape * np.log(y / self.scale)
        return self.shape / y * np.exp(logs - np.exp(logs))

    def taylor_series(self, at: float, count: int) -> Coefficients:
        mp = context()
        shape, scale = mp.mpf(self.shape), mp.mpf(self.scale)
        if self.phases is not None:
            return super().taylor_series(at, count)
        if at == 0:
            return taylor.of_moments([scale**k * mp.gamma(1 + k / shape) for k in range(count)])
        series = taylor.of_smooth_tail(
            lambda y: mp.exp(-min((y / scale) ** shape, 1e4)), self.mean, 1 / self.shape, at, count
        )
        return series or super().taylor_series(at, count)

    def _sampler(self) -> Sampler:
        power = 1 / self.shape
        return lambda random, count: self.scale * random.standard_exponential(count) ** power

    @property
    def spectra(self) -> list[Spectrum] | None:
        """The rate has a one-sided stable law, whose density is Zolotarev's integral."""
        if (a := self.shape) > 0.95:
            return None
        steep = a / (1 - a)
        edges = graded(math.pi, 0.1, 1e-14, np.linspace(0, math.pi, 17), ratio=1.5 ** (1 - a))
        angles, weights = (part.ravel() for part in gauss(edges, 8))
        logs = np.log([np.sin(a * angles), np.sin((1 - a) * angles), np.sin(angles)])
        shapes = np.array([steep, 1, -1 - steep]) @ logs

        def log_density(v: Array) -> Array:
            # Far out the integral is all in one corner, and the first term of a series serves.
            power = math.log(math.gamma(1 + a) * math.sin(math.pi * a) / math.pi) - a * v
            near, z = a * v < 22, np.minimum(shapes - steep * v[a * v < 22][:, None], 700)
            power[near] = special.logsumexp(z - np.exp(z), axis=1, b=weights * steep / math.pi)
            return power

        low = math.log(a) - 5 / steep
        bulk = np.arange(low, 2, min(0.5 / steep, 1))
        return [
            Spectrum(1.0, 0.0, 1 / self.scale, np.append(bulk, np.arange(2, 35 / a)), log_density)
        ]
