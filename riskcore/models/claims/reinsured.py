"""The part of each claim that an insurer keeps under reinsurance."""

import math
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from riskcore.models.claims.base import ClaimLaw, Claims, Treaty
from riskcore.models.claims.forms import Atoms, Phases, Spectrum
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.series import Coefficients, context
from riskcore.validation import NonNegative, Positive

QuotaShare = Annotated[NonNegative, Field(lt=1)]


class Reinsured(ClaimLaw):
    """`gross` claims less the ceded `quota_share`, and then capped at the `retention`.

    Parameters
    ----------
    gross : ClaimLaw
        The law before reinsurance.
    quota_share : float
        The share of every claim that is ceded.
    retention : float, optional
        The most that is kept of one claim.
    """

    law: ClassVar[str] = "reinsured"
    gross: Claims
    quota_share: QuotaShare = 0.0
    retention: Positive | None = None

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in super().to_dict().items() if value is not None}

    @property
    def treaty(self) -> Treaty:
        return Treaty(self.gross, self.quota_share, self.retention)

    @property
    def _kept(self) -> float:
        return 1 - self.quota_share

    @cached_property
    def _cap(self) -> float:
        """The retention, or infinity if no claim exceeds it."""
        reached = self.retention and self.gross.tail(self.retention / self._kept) > 1e-250
        return self.retention if self.retention and reached else math.inf

    @cached_property
    def mean(self) -> float:
        if self._cap == math.inf:
            return self._kept * self.gross.mean
        return self._mean_by_table

    @property
    def typical_size(self) -> float:
        return min(self._kept * self.gross.typical_size, self._cap)

    @property
    def density_at_zero(self) -> float:
        return self.gross.density_at_zero / self._kept

    @property
    def tail_index(self) -> float:
        return self.gross.tail_index if self._cap == math.inf else math.inf

    @property
    def decay_rate(self) -> float:
        return self.gross.decay_rate / self._kept if self._cap == math.inf else math.inf

    @property
    def phases(self) -> Phases | None:
        phases = self.gross.phases if self._cap == math.inf else None
        return phases and Phases(phases.initial, phases.generator / self._kept)

    @cached_property
    def atoms(self) -> Atoms:
        sizes, weights = self._kept * self.gross.atoms.sizes, self.gross.atoms.weights
        if self._cap == math.inf:
            return Atoms(sizes, weights)
        below = sizes < self._cap
        at_cap = self._uncapped_tail(np.array(self._cap)) + weights[sizes == self._cap].sum()
        return Atoms(np.append(sizes[below], self._cap), np.append(weights[below], at_cap))

    @cached_property
    def kinks(self) -> Array:
        scaled = self._kept * self.gross.kinks
        return np.union1d(scaled[scaled < self._cap], self.atoms.sizes)

    @property
    def spectra(self) -> list[Spectrum] | None:
        spectra, kept = self.gross.spectra if self._cap == math.inf else None, self._kept
        return spectra and [s._replace(least=s.least / kept, unit=s.unit / kept) for s in spectra]

    @cached_property
    def _gross_atoms(self) -> tuple[Array, Array]:
        """The sizes of the gross atoms between 0 and infinity; and after the quota share."""
        sizes = self.gross.atoms.sizes
        return np.concatenate([[0], sizes, [np.inf]]), self._kept * sizes

    def _uncapped_tail(self, y: Array) -> Array:
        # Dividing by the share may round to the wrong side of an atom; the scaled atoms decide.
        ends, scaled = self._gross_atoms
        passed = scaled.searchsorted(y, side="right")
        gross = np.clip(y / self._kept, ends[passed], np.nextafter(ends[passed + 1], 0))
        return self.gross.tail(gross)

    def _tail(self, y: Array) -> Array:
        return np.where(y < self._cap, self._uncapped_tail(np.minimum(y, self._cap)), 0.0)

    @property
    def _tail_floor(self) -> float:
        return self.gross._tail_floor

    def _density(self, y: Array) -> Array:
        return np.where(y < self._cap, self.gross.pdf(y / self._kept) / self._kept, 0.0)

    # Without a cap this is the gross law in another unit, which keeps its closed forms.

    def _excess_moment(self, power: float, level: Array) -> Array:
        if self._cap < math.inf:
            return super()._excess_moment(power, level)
        return self._kept**power * self.gross.excess_moment(power, level / self._kept)

    def tail_transform(self, s: float) -> float:
        if self._cap < math.inf:
            return super().tail_transform(s)
        return self._kept * self.gross.tail_transform(self._kept * s)

    def complex_tail_transform(self, s: ComplexArray) -> ComplexArray:
        if self._cap < math.inf:
            return super().complex_tail_transform(s)
        return self._kept * self.gross.complex_tail_transform(self._kept * s)

    def taylor_series(self, at: float, count: int) -> Coefficients:
        if self._cap < math.inf:
            return super().taylor_series(at, count)
        series, kept = self.gross.taylor_series(self._kept * at, count), context().mpf(self._kept)
        return [term * kept**k for k, term in enumerate(series)]
