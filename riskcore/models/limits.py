"""How far the surplus may fall from its record, and how a record is taxed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainValidator

from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.validation import NonNegative, Real, Value, brief, conform

MAX_CORNERS = 200
Share = Annotated[Real, Field(ge=0, le=1)]
_Levels = Annotated[tuple[Real, ...], Field(max_length=MAX_CORNERS)]
_Sizes = Annotated[tuple[NonNegative, ...], Field(min_length=1, max_length=MAX_CORNERS + 1)]


def _require_rising(levels: tuple[float, ...], field: str) -> None:
    if (np.diff(levels) <= 0).any():
        raise InputError(field, f"must be increasing, got {brief(list(levels))}")


@dataclass(frozen=True)
class Limit:
    """The fall allowed from the record s: min(d(s), s - lower).

    d is linear between `maxima`, where it is `limits`, and has the slope `outer` beyond them.
    """

    maxima: tuple[float, ...]
    limits: tuple[float, ...]
    outer: float = 0.0
    lower: float = -math.inf

    def drawdown(self, record: Array | float) -> Array:
        beyond = record - np.clip(record, self.maxima[0], self.maxima[-1])
        return np.interp(record, self.maxima, self.limits) + self.outer * beyond

    def fall(self, record: Array | float) -> Array:
        return np.maximum(np.minimum(self.drawdown(record), record - self.lower), 0)

    def floor(self, record: Array | float) -> Array:
        return np.maximum(record - self.drawdown(record), self.lower)

    @cached_property
    def _slopes(self) -> Array:
        inner = np.minimum(np.diff(self.limits) / np.diff(self.maxima), 1)
        return np.concatenate([[self.outer], inner, [self.outer]])

    @cached_property
    def takeover(self) -> float:
        """The record from which the draw-down, and no longer `lower`, sets the floor."""
        floors = np.subtract(self.maxima, self.limits)
        place = int(np.sum(floors < self.lower))
        if self.lower == -math.inf or self._slopes[place] == 1:
            return math.inf if place else -math.inf
        near = max(place - 1, 0)
        return float(self.maxima[near] + (self.lower - floors[near]) / (1 - self._slopes[place]))

    @cached_property
    def corners(self) -> Array:
        bends = np.array(self.maxima)[np.diff(self._slopes) != 0]
        corners = np.append(self.takeover, bends[bends > self.takeover])
        return corners[np.isfinite(corners)]

    def slope(self, record: Array | float) -> Array:
        """The right derivative of the fall."""
        own = self._slopes[np.searchsorted(self.maxima, record, side="right")]
        return np.where(record < self.takeover, 1.0, own)

    def require_positive(self, low: float, high: float) -> None:
        """Refuse a draw-down that is not positive on these records; it may be 0 at the lowest."""
        records = [s for s in (*self.maxima, high) if low < s <= high and s < math.inf]
        if high == math.inf:
            records.append(2 * abs(max(low, *self.maxima)) + self.limits[-1] + 1)
        for record in (low, *records):
            if (size := float(self.drawdown(record))) < 0 or (size == 0 and record > low):
                raise InputError(
                    "drawdown", f"must be positive, but is {size:g} at a record of {record:g}"
                )


class _Affine(Value):
    base: Real
    slope: Share = 0.0


class _Broken(Value):
    maxima: _Levels
    limits: _Sizes


def _read_limit(spec: object) -> Limit:
    if not isinstance(spec, Mapping):
        return Limit((0.0,), (conform(spec, NonNegative, ""),))
    fields = {str(name): value for name, value in spec.items()}
    if not {"maxima", "limits"} & set(fields):
        line = _Affine(**fields)
        return Limit((0.0,), (line.base,), line.slope)
    table = _Broken(**fields)
    if len(table.limits) != len(table.maxima):
        raise InputError(
            "limits", f"has {len(table.limits)} entries but maxima has {len(table.maxima)}"
        )
    _require_rising(table.maxima, "maxima")
    if (np.diff(table.limits) > np.diff(table.maxima) * (1 + 1e-12)).any():
        raise InputError("limits", "must not rise faster than the maxima, or the floor would sink")
    return Limit(table.maxima, table.limits)


class Schedule(Value):
    """Tax rates by the pre-tax record: `rates[0]` below `levels[0]`, then one from each level."""

    levels: _Levels
    rates: _Sizes


def _read_schedule(spec: object) -> Schedule:
    if not isinstance(spec, Mapping):
        return Schedule(levels=(), rates=(conform(spec, NonNegative, ""),))
    table = Schedule(**{str(name): value for name, value in spec.items()})
    if len(table.rates) != len(table.levels) + 1:
        raise InputError(
            "rates", f"needs {len(table.levels) + 1} entries, one more than levels has"
        )
    _require_rising(table.levels, "levels")
    return table


class TrailingFloor(Value):
    """The floor `fraction` times the after-tax record, less `allowance`."""

    fraction: Share = 0.0
    allowance: NonNegative = 0.0


def _read_floor(spec: object) -> TrailingFloor:
    if not isinstance(spec, Mapping):
        raise InputError("", f"must be an object with a fraction or allowance, got {brief(spec)}")
    return TrailingFloor(**{str(name): value for name, value in spec.items()})


# What a caller writes. A checked function receives a Limit, a Schedule and a TrailingFloor.
Drawdown = Annotated[Any, PlainValidator(_read_limit), "float | dict"]
TaxRate = Annotated[Any, PlainValidator(_read_schedule), "float | dict"]
TaxFloor = Annotated[Any, PlainValidator(_read_floor), "dict"]
