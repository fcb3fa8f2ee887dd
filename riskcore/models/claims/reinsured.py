"""The part of each claim that an insurer keeps under reinsurance."""

import math
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.claims.base import ClaimLaw, Claims, Treaty
from riskcore.models.claims.forms import Atoms, Phases, Spectrum, pooled
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.series import Coefficients, context
from riskcore.validation import NonNegative, Positive

QuotaShare = Annotated[NonNegative, Field(lt=1)]


class Reinsured(ClaimLaw):
    """`gross` claims less the ceded `quota_share`, and then less a layer above the `retention`.

    Parameters
    ----------
    gross : ClaimLaw
        The law before reinsurance.
    quota_share : float
        The share of every claim that is ceded.
    retention : float, optional
        The size above which the reinsurer pays.
    limit : float, optional
        The most that it pays of one claim. Without one, no more than the retention is kept.
    """

    law: ClassVar[str] = "reinsured"
    gross: Claims
    quota_share: QuotaShare = 0.0
    retention: Positive | None = None
    limit: Positive | None = None

    def model_post_init(self, context: Any) -> None:
        if self.limit and not self.retention:
            raise InputError("limit", "needs a retention, at which the layer starts")

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in super().to_dict().items() if value is not None}

    @property
    def treaty(self) -> Treaty | None:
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
    def _end(self) -> float:
        """Where the layer ends, or infinity if it has no limit or no claim gets through it."""
        end = self._cap + (self.limit or math.inf)
        return end if end < math.inf and self.gross.tail(end / self._kept) > 1e-250 else math.inf

    @property
    def _is_bounded(self) -> bool:
        return self._cap < math.inf and self._end == math.inf

    def _before_layer(self, y: Array) -> Array:
        """The largest size after the quota share of which `y` is kept."""
        if self._end == math.inf:
            return y
        return np.where(y < self._cap, y, y + (self._end - self._cap))

    def _after_layer(self, sizes: Array) -> Array:
        """What is kept of ascending sizes, without those of which just the retention is kept."""
        through = sizes[sizes > self._end] - (self.limit or 0.0)
        return np.append(sizes[sizes < self._cap], through)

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
        return math.inf if self._is_bounded else self.gross.tail_index

    @property
    def decay_rate(self) -> float:
        return math.inf if self._is_bounded else self.gross.decay_rate / self._kept

    @property
    def phases(self) -> Phases | None:
        phases = self.gross.phases if self._cap == math.inf else None
        return phases and Phases(phases.initial, phases.generator / self._kept)

    @cached_property
    def atoms(self) -> Atoms:
        sizes, weights = self._kept * self.gross.atoms.sizes, self.gross.atoms.weights
        if self._cap == math.inf:
            return Atoms(sizes, weights)
        outside = (sizes < self._cap) | (sizes > self._end)
        at_cap = self._uncapped_tail(np.array(self._cap)) + weights[sizes == self._cap].sum()
        if self._end < math.inf:
            at_cap -= self._uncapped_tail(np.array(self._end))
        places = np.append(self._after_layer(sizes), self._cap)
        return pooled(places, np.append(weights[outside], at_cap))

    @cached_property
    def kinks(self) -> Array:
        return np.union1d(self._after_layer(self._kept * self.gross.kinks), self.atoms.sizes)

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
        if self._end == math.inf:
            return np.where(y < self._cap, self._uncapped_tail(np.minimum(y, self._cap)), 0.0)
        # Adding the limit may round to the wrong side of an atom too.
        scaled = self._gross_atoms[1]
        through = np.concatenate([[self._end], scaled[scaled > self._end], [np.inf]])
        passed = (through[1:-1] - (self.limit or 0.0)).searchsorted(y, side="right")
        above = np.clip(
            self._before_layer(y), through[passed], np.nextafter(through[passed + 1], 0)
        )
        return self._uncapped_tail(np.where(y < self._cap, y, above))

    @property
    def _tail_floor(self) -> float:
        return self.gross._tail_floor

    def _density(self, y: Array) -> Array:
        density = self.gross.pdf(self._before_layer(y) / self._kept) / self._kept
        return np.where(y < self._cap, density, 0.0) if self._is_bounded else density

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
