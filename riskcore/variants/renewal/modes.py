"""The matrix equation behind ruin with a phase-type law, solved by Newton's method.

With a generator S, an exit column t and initial rows r_i, the unknown row a satisfies

    a = sum of r_i w_i(-Q) + a w_0(-Q),        Q = S + t a,

for scalar transforms w_i. The eigenvalues of -Q are the roots of Lundberg's equation in the right
half-plane. In the eigenvectors of Q the Jacobian is diagonal, so a step costs one decomposition.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from riskcore.accuracy import Accuracy, report
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.claims.base import ClaimLaw
from riskcore.numerics import EPSILON, TINY, Array, ComplexArray

# Points in; a row for each w_i out, and w_0 last.
Weights = Callable[[ComplexArray], ComplexArray]


@dataclass(frozen=True)
class Chain:
    """Several phase-type laws on one generator."""

    rows: Array
    generator: Array
    exits: Array
    slowest: float

    @classmethod
    def of(cls, laws: Sequence[ClaimLaw]) -> "Chain":
        """Phases with the same future are merged, or they would leave Q defective."""
        phases = [law.phases for law in laws if law.phases is not None]
        rows = linalg.block_diag(*(part.initial for part in phases))
        matrix = linalg.block_diag(*(part.generator for part in phases))
        member = np.ones((len(matrix), 1))
        while True:
            marks = np.column_stack([member, matrix @ member])
            _, first, labels = np.unique(marks, axis=0, return_index=True, return_inverse=True)
            if len(first) == member.shape[1]:
                break
            member = np.eye(len(first))[labels.ravel()]
        merged = (matrix @ member)[member.argmax(axis=0)]
        exits = np.maximum(-merged.sum(axis=1), 0)
        return cls(rows @ member, merged, exits, min(law.decay_rate for law in laws))


@dataclass(frozen=True)
class Modes:
    """The solution: `row` is a, and Q is right diag(-roots) left."""

    row: ComplexArray
    roots: ComplexArray
    right: ComplexArray
    left: ComplexArray
    error: float

    def terms(self, column: Array) -> ComplexArray:
        """The coefficients of exp(-root u) in a exp(Q u) column."""
        return (self.row @ self.right) * (self.left @ column)

    @property
    def leading(self) -> float:
        """The coefficient of the slowest exponential in a exp(Q u) 1."""
        return float(self.terms(np.ones(len(self.row)))[np.argmin(self.roots.real)].real)

    def at(self, u: Array, column: Array, *, shift: float = 0.0) -> Array:
        """exp(shift u) a exp(Q u) column, with its accuracy reported."""
        terms, rates = self.terms(column), self.roots - shift
        waves = np.exp(-u[..., None] * (np.maximum(rates.real, 0) + 1j * rates.imag))
        value = (waves @ terms).real
        lost = EPSILON * np.max(np.abs(waves) @ np.abs(terms) / (np.abs(value) + TINY), initial=0)
        report(Accuracy("roots of Lundberg's equation", max(self.error, float(lost)), 1e-8))
        return np.maximum(value, 0)


def solve_modes(
    chain: Chain, weights: Weights, least: float | None = None, start: ComplexArray | None = None
) -> Modes:
    """Solve for a. `least` is the smallest root if known: it is ill-conditioned near 0."""
    count = len(chain.exits)
    row = np.full(count, 0.05 / count, dtype=complex) if start is None else start
    best, last, stalled = None, math.inf, 0
    for _ in range(120):
        checkpoint()
        try:
            values, right = np.linalg.eig(chain.generator + np.outer(chain.exits, row))
            left = np.linalg.inv(right)
        except np.linalg.LinAlgError:
            break
        roots, out = -values, left @ chain.exits
        nudge = 1e-7 * np.abs(roots) + 1e-9 * chain.slowest
        here, near = np.split(weights(np.append(roots, roots + nudge)), 2, axis=1)
        loads = np.vstack([chain.rows, row]) @ right
        gaps = roots - roots[:, None]
        close = np.abs(gaps) < nudge
        slopes = (here[:, :, None] - here[:, None, :]) / np.where(close, 1, gaps)
        slopes = np.where(close, ((here - near) / nudge)[:, None, :], slopes)
        with np.errstate(all="ignore"):
            gain = np.einsum("ij,ijk->k", loads * out, slopes) + here[-1]
            step = ((loads * here).sum(axis=0) - loads[-1]) / (1 - gain)
        k = np.argmin(roots.real)
        if least is not None and max(least, abs(roots[k] - least)) < 0.02 * chain.slowest:
            step[k], roots[k] = (roots[k] - least) / out[k], least
        change = step @ left
        size = float(np.abs(change).sum() / (np.abs(row).sum() + TINY))
        if not math.isfinite(size):
            break
        if best is None or size < best.error:
            best = Modes(row, roots, right, left, size)
        elif best.error < 1e-4:
            stalled += 1
        if stalled > 3 or size < 1e-14 or last / 1.5 < size < 1e-10:
            break
        row, last = row + change, size
    if best is None or best.error > 1e-3 or best.roots.real.min() < -1e-6 * chain.slowest:
        cause = "is too extreme: the roots of Lundberg's equation cannot be told apart"
        raise InputError("model", f"{cause}; use fewer phases, or a smaller loading or discount")
    return best
