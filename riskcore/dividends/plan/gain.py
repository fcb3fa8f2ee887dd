"""The law of a Lévy model's gain G over one period.

It is held as atoms and a table of the rest, both counted down from a gain that is all but never
exceeded. The table has stretches that grow geometrically, so the bulk of the law is resolved finely
however far into a heavy tail a question reaches. Each stretch is computed when it is first needed.
"""

import math
import threading
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from riskcore.dividends.plan.atoms import ClaimTotals, claim_totals
from riskcore.dividends.plan.inversion import Stretch, by_lattice, by_transform, resonates
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import Array

_GROWTH = 6.0
_MOST_STRETCHES = 60
_TOLERANCE = 1e-5  # of the chance of a larger loss
FLOOR = 1e-10  # the absolute error of a chance


def _layout(model: LevyModel, period: float) -> tuple[float, float, float]:
    """Chernoff's bound on the gain, and a width and a centre of its law from the same exponent.

    The width is the 1 / s at which t kappa(2 s) - 2 t kappa(s) reaches 1, as it does for a normal
    law at its standard deviation. Rare claims never bend the exponent that much, so less will do.
    """

    @cache
    def level(s: float) -> float:
        return period * model.chord(s)

    def bend(s: float) -> float:
        return 2 * s * (level(2 * s) - level(s))

    book, s = model.compound_poisson, 1 / model.typical_size
    enough = min(1, (period * book.intensity if book else bend(1e12 * s)) / 3)

    def is_bent(s: float) -> bool:
        noise = period * (model.volatility * s) ** 2
        return bend(s) - noise * (1 - enough) >= enough

    while is_bent(s) and s > 1e-200:
        s /= 2
    while not is_bent(s) and s < 1e200:
        s *= 2
    top, steeper = period * model.steady_income, s
    while steeper < 1e6 * s and level(steeper) < top:
        top, steeper = min(top, level(steeper) + 30 / steeper), 2 * steeper
    if not (1e-200 < s < 1e200 and level(s) - 1 / s < top < math.inf):
        raise InputError("period", "is beyond double precision for this model")
    return top, 1 / s, level(s)


def _hermite(x: Array, y: Array, slopes: Array) -> PPoly:
    """scipy's `CubicHermiteSpline` without its checks, which cost more than a whole inversion."""
    widths = np.diff(x)
    chords = np.diff(y) / widths
    twist = (slopes[:-1] + slopes[1:] - 2 * chords) / widths
    bend = (chords - slopes[:-1]) / widths - twist
    return PPoly.construct_fast(np.array([twist / widths, bend, slopes[:-1], y[:-1]]), x)


class _Table:
    """Stretches end to end, with smooth curves through them.

    Straight lines would do for values, but their corners would move the optimum of a plan.
    """

    def __init__(self, rows: Stretch) -> None:
        self.rows, self.end = rows, float(rows.losses[-1])
        densities = np.gradient(rows.chances, rows.losses)
        densities[:2] = 0
        self._chances = _hermite(rows.losses, rows.chances, densities)
        self._integrals = _hermite(rows.losses, rows.integrals, rows.chances)

    def chances(self, losses: Array) -> Array:
        return self._chances(np.clip(losses, 0, self.end))

    def integrals(self, losses: Array) -> Array:
        return self._integrals(np.clip(losses, 0, self.end))


class Gain:
    """The gain over a period.

    Attributes
    ----------
    top : float
        A gain that is exceeded with a chance below 1e-13.
    spread : float
        The width of the bulk of the law; for a normal law, its standard deviation.
    """

    def __init__(self, model: LevyModel, period: float) -> None:
        self.model, self.period, self._book = model, period, model.compound_poisson
        self.top, self.spread, centre = _layout(model, period)
        totals = claim_totals(self._book, period) if self._book else ClaimTotals()
        if self._book and len(totals.atoms.sizes):
            self.top = self._book.premium * period
        self.atoms, self._exact_terms = totals.atoms, totals.terms
        sizes, weights = self.atoms
        self._atom_chances = np.append(0, np.cumsum(weights))
        self._atom_moments = np.append(0, np.cumsum(weights * sizes))
        self._reach = (self.top - centre + 12 * self.spread) / _GROWTH
        self._stretches, self._complete = 0, totals.complete
        self._table = _Table(Stretch(np.array([-self.spread, 0]), *np.zeros((3, 2))))
        self._lock = threading.Lock()

    def _attempts(self, reach: float) -> Iterator[Stretch]:
        terms = self.model, self.period, self.top, reach
        if (book := self._book) is None:
            return by_transform(*terms, 2**16)
        lattice = by_lattice(book, *terms[1:], self._exact_terms)
        if self._exact_terms or resonates(book, self.period):
            return lattice
        many = book.intensity * self.period > 300  # the lattice would blur their sum
        return chain(by_transform(*terms, 4096 if many else 512), lattice)

    def _extend(self) -> None:
        reach, known = _GROWTH * self._reach, self._table.rows
        start = known.losses[-1] * (1 + 1e-3) + 1e-7 * reach
        best, least = known, math.inf
        for attempt in self._attempts(reach):
            part = attempt.beyond(start)
            left = 1 - self._atom_chance(part.losses) - part.chances
            miss = float(np.mean(part.errors / (_TOLERANCE * np.abs(left) + FLOOR)))
            if miss < least:
                best, least = part, miss
            if miss <= 1:
                break
        if best is known or self._stretches == _MOST_STRETCHES:
            raise InputError("model", "is too extreme: its result is beyond double precision")
        self._table = _Table(Stretch(*map(np.append, known, best)))
        self._reach, self._stretches = reach, self._stretches + 1
        self._complete = 1 - self._atom_chances[-1] - best.chances[-1] < FLOOR

    def _covering(self, loss: float) -> _Table:
        """The table, at least up to this loss. Visitors who share a model share it."""
        with self._lock:
            while self._table.end < loss and not self._complete:
                self._extend()
            return self._table

    def _atom_chance(self, losses: Array) -> Array:
        return self._atom_chances[self.atoms.sizes.searchsorted(losses, side="right")]

    def at_least(self, gains: ArrayLike) -> Array:
        """P(G >= g)."""
        losses = self.top - np.asarray(gains, dtype=float)
        table = self._covering(float(losses.max(initial=0)))
        return np.clip(table.chances(losses) + self._atom_chance(losses), 0, 1)

    def excess(self, gains: ArrayLike) -> Array:
        """E (G - g)+."""
        losses = self.top - np.asarray(gains, dtype=float)
        table = self._covering(float(losses.max(initial=0)))
        beyond = (1 - self._atom_chances[-1]) * np.maximum(losses - table.end, 0)
        result = table.integrals(losses) + beyond
        if len(self.atoms.sizes):
            passed = self.atoms.sizes.searchsorted(losses, side="right")
            result += losses * self._atom_chances[passed] - self._atom_moments[passed]
        return result

    def error_at(self, gain: float) -> float:
        """The estimated error of `at_least`."""
        table = self._covering(self.top - gain).rows
        return float(np.interp(self.top - gain, table.losses, table.errors))

    def mean_error(self, lowest: float) -> float:
        """Its mean over the bulk of the law, or down to the gain `lowest` if that is further."""
        losses, _, _, errors = self._covering(self.top - lowest).rows
        used = losses <= self.top - lowest
        return float(np.trapezoid(errors[used], losses[used])) / max(self.top - lowest, self.spread)

    def exceeded_with(self, chance: float) -> float:
        """The largest g with P(G >= g) >= chance."""
        table = self._covering(self.spread)
        while not self._complete and self.at_least(self.top - table.end) < chance:
            table = self._covering(table.end * (1 + 1e-9))
        losses, smooth = table.rows[:2]
        if len(self.atoms.sizes):
            smooth = table.chances(losses := np.union1d(losses, self.atoms.sizes))
        atoms = self._atom_chance(losses)
        reached = smooth + atoms >= chance * (1 - 1e-13)
        after = max(int(np.argmax(reached)), 1) if reached.any() else len(losses) - 1
        wanted, rise = chance - atoms[after - 1] - smooth[after - 1], np.diff(smooth)[after - 1]
        share = wanted / rise if rise > max(wanted, 0) else 1.0
        return self.top - float(losses[after] - (1 - share) * np.diff(losses)[after - 1])


@lru_cache(maxsize=24)
def gain_of(model: LevyModel, period: float) -> Gain:
    """The law of the gain, kept for the next question about the same model."""
    return Gain(model, period)
