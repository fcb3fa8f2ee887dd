"""Phase-type claims and Brownian motion: u is a sum over the roots of phi.

With claims (a, T) at rate lambda, phi(s) = phi(0) + s (sigma^2 / 2 + b (s - T)^-1 1), where
b = lambda a (Phi - T)^-1. The roots are the eigenvalues of the ladder heights' generator, polished
by Newton's method on this form, which keeps a root near 0 accurate. Polynomial coefficients would
lose all accuracy by 20 phases.
"""

import numpy as np
from scipy import linalg

from riskcore.accuracy import Accuracy
from riskcore.engine.exponential_sum import ExponentialSum, Terms
from riskcore.models.base import CompoundPoisson
from riskcore.numerics import EPSILON, Array

PROMISED = 1e-8
_METHOD = "exact sum of exponentials"


def brownian_ladder(sigma: float, phi: float, killing: float) -> ExponentialSum:
    """u for Brownian motion, which is a single exponential."""
    height = 2 / sigma**2
    accuracy = Accuracy(_METHOD, 16 * EPSILON, PROMISED)
    return ExponentialSum(np.array([killing * height]), np.array([height]), 0.0, phi, accuracy)


class _Exponent:
    """phi and phi' at many points at once, by back-substitution in a triangular form of T."""

    def __init__(self, heights: Array, generator: Array, killing: float, diffusion: float) -> None:
        self.killing, self.diffusion = killing, diffusion
        self.left: Terms = heights
        self.right: Terms = np.ones(len(heights))
        self.matrix: Terms = generator
        if np.tril(generator, -1).any():
            self.matrix, basis = linalg.schur(generator, output="complex")
            self.left, self.right = heights @ basis, basis.conj().T @ self.right
        self.coupled = np.flatnonzero(np.triu(self.matrix, 1).any(axis=1))[::-1]

    def _resolve(self, gaps: Terms, right_side: Terms) -> Terms:
        """(s - T)^-1 times `right_side` for each s, where `gaps` is s less the diagonal of T."""
        solution = right_side / gaps
        for row in self.coupled:
            solution[row] += self.matrix[row, row + 1 :] @ solution[row + 1 :] / gaps[row]
        return solution

    def __call__(self, s: Terms) -> tuple[Terms, Terms]:
        gaps = s - self.matrix.diagonal()[:, None]
        once = self._resolve(gaps, self.right[:, None])
        inner = self.diffusion + self.left @ once
        return self.killing + s * inner, inner - s * (self.left @ self._resolve(gaps, once))


def _ladder_generator(heights: Array, generator: Array, killing: float, diffusion: float) -> Array:
    """The generator of the phase in which the surplus passes each new minimum."""
    exits, total = -generator.sum(axis=1), killing + heights.sum()
    if diffusion == 0:
        return generator + np.outer(exits, heights / total)
    creeping = np.append(-total, heights) / diffusion
    return np.vstack([creeping, np.column_stack([exits, generator])])


def phase_type_ladder(book: CompoundPoisson, phi: float, killing: float) -> ExponentialSum | None:
    """The exact sum; None if the claims are not phase-type or roots too close to tell apart."""
    if (phases := book.claims.phases) is None:
        return None
    initial, generator = phases
    diffusion = book.sigma**2 / 2
    heights = np.linalg.solve(phi * np.eye(len(initial)) - generator.T, book.intensity * initial)
    exponent = _Exponent(heights, generator, killing, diffusion)
    ladder: Terms = _ladder_generator(heights, generator, killing, diffusion)
    roots = np.linalg.eigvals(ladder)
    real = roots.imag == 0
    if killing == 0:
        roots[np.argmin(np.abs(roots))] = 0
    atom = 0.0 if diffusion else 1 / book.premium
    with np.errstate(all="ignore"):
        for _ in range(8):
            value, slope = exponent(roots)
            step = value / slope
            roots = roots - step
            if (np.abs(step) <= 1e-14 * np.abs(roots)).all():
                break
        rates, weights = -np.where(real, roots.real, roots), 1 / slope
        if real.all():
            rates, weights = rates.real, weights.real
        # The sum must give back 1 / phi at the scale of every root.
        sizes = np.abs(rates)
        points = np.append(sizes[sizes > 0], 1 / book.claims.typical_size)
        terms = weights / (points[:, None] + rates)
        exact = 1 / exponent(points)[0]
        misfit = np.abs(atom + terms.sum(axis=1) - exact) + 64 * EPSILON * np.abs(terms).sum(axis=1)
        # A root very near a pole has a residue that is only as good as their distance.
        slowest = np.argmin(rates.real)
        gap = np.abs(rates[slowest] + exponent.matrix.diagonal()).min()
        error = float(np.max(misfit / np.abs(exact)) + 4 * EPSILON * sizes[slowest] / gap)
    if not (error < PROMISED / 100 and (rates.real >= 0).all()):
        return None
    return ExponentialSum(rates, weights, atom, phi, Accuracy(_METHOD, 10 * error, PROMISED))
