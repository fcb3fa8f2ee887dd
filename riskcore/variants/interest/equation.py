"""The linear equations of what is paid at ruin, when income and noise depend on the surplus.

A rate omega(x) that is collected until ruin has a value f that vanishes far out. With g = -f', the
income c(x) and half the variance D(x), it solves (Avram and Perez 2019, Proposition 1)

    D g' + c g + q f + lambda (f(0) tail - tail * g) = omega.

With noise f(0) is what is paid on creeping through 0, and g(0) is unknown in its place. The
unknowns are the masses of g at the nodes, which keeps panels of any width on one footing.
"""

import math

import numpy as np
from scipy import linalg

from riskcore.accuracy import watching
from riskcore.engine.scale import scale_of
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import TINY, Array, Curve
from riskcore.numerics.piecewise import Piecewise, gauss
from riskcore.variants.interest.collocation import (
    WIDE,
    Kernel,
    continuity,
    convolution_matrix,
    kernel_of,
    running_integral,
    slope_matrix,
)
from riskcore.variants.interest.model import Segerdahl

FARTHEST = 1e29  # typical claims


def first_width(model: Segerdahl, q: float) -> float:
    """A length over which nothing changes much just above 0."""
    c, leaving, half = model.premium, model.intensity + q, float(model.diffusion(0.0))
    return min(math.sqrt(half / leaving), half / c) if half else c / leaving


def _far_without_interest(model: Segerdahl, q: float, bulk: float, negligible: float) -> float:
    """A level from which ruin is negligible, or from which the surplus all but never returns."""
    scale, unit = scale_of(model.at_premium(model.premiums[-1]), q), model.claims.typical_size
    if q == 0 and scale.model.mean_gain == 0:
        cause = "must be greater than 0 if the last premium just equals the expected claims"
        raise InputError("discount", f"{cause}; or give an upper level")
    far, unreachable = 4 * bulk, bulk + 50 / scale.phi if scale.phi else FARTHEST * unit
    if scale.killing == 0:
        return unreachable
    with watching():
        least = max(negligible * float(scale.ladder.ruin(np.array(bulk))), 1e-60)
        while far < unreachable and scale.ladder.ruin(np.array(far / 2)) > least:
            far *= 4
    return min(far, unreachable)


def first_edges(
    model: Segerdahl,
    q: float,
    reach: float,
    floor: float = 0.0,
    *,
    load: Curve | None = None,
    upper: float = math.inf,
) -> Array:
    """Panels up to `upper`, or to where what is left of the `load` is negligible.

    They are finer around the level at which income comes to cover the claims.
    """
    kernel, r = kernel_of(model.claims), model.interest
    unit, load, first = kernel.unit, load or model.claims.tail, first_width(model, q)
    bulk = max(reach, unit, *model.corners)
    if r:
        count = model.intensity / r
        even = count * unit - model.premiums[-1] / r
        bulk = max(bulk, even)
        noise = math.sqrt(float(model.diffusion(bulk)) / r) + model.variance_slope / r
        spread = math.hypot(unit * math.sqrt(count), noise)
        far = 16 * max(bulk, spread)
        negligible = kernel.tolerance * max(float(load(np.array(bulk))), floor) / 100
        while load(np.array(far / 8)) > negligible and far < FARTHEST * unit:
            far *= 4
    elif upper == math.inf:
        far = _far_without_interest(model, q, bulk, kernel.tolerance / 1e4)
        negligible = kernel.tolerance * float(load(np.array(bulk))) * bulk / 100
        while q == 0 and model.at_premium(model.premiums[-1]).mean_gain > 0:
            if far >= FARTHEST * unit or load(np.array(far / 8)) * far <= negligible:
                break
            far *= 4
    edges = kernel.edges(first, far if upper == math.inf else upper, 8 * bulk)
    if r and count > 400 and even > 0:
        pace = unit * 2 ** np.ceil(np.log2(spread / unit))
        offsets = np.append(np.arange(0, 8), 2.0 ** np.arange(3, np.log2(even / pace + 8)))
        edges = kernel.including(edges, pace * (round(even / pace) + np.append(-offsets, offsets)))
    if upper < math.inf:
        edges = np.append(edges[edges < upper * (1 - 1e-9)], upper)
    return kernel.including(edges, model.corners)


class Equation:
    """The equation on given panels, as `plain` + q `discounting` times the masses = the load.

    `plain` lacks the term with f(0), whose column is `ruinous`, and that with g(0), whose column
    is `entering`.
    """

    def __init__(self, model: Segerdahl, edges: Array, *, projected: bool = False) -> None:
        self.kernel: Kernel = kernel_of(model.claims)
        kernel, order = self.kernel, self.kernel.order
        self.model, self.edges = model, edges
        self.x, self.weights = x, weights = tuple(part.ravel() for part in gauss(edges, order))
        income, half = model.income(x), model.diffusion(x)
        self._row_sizes = weights / (income + half / np.repeat(np.diff(edges), order))
        matrix = convolution_matrix(kernel, edges, projected=projected)
        matrix *= -model.intensity
        matrix[np.diag_indices_from(matrix)] += income
        entering = np.zeros_like(x)
        if model.sigma:
            slopes, entering = slope_matrix(edges, order)
            matrix += half[:, None] * slopes
        # Where claims exceed income, a mode grows that wide panels would wrongly damp.
        losing = model.income(edges[1:]) < model.intensity * kernel.unit
        losing &= (np.diff(edges) > WIDE * kernel.unit) & ~np.isin(edges[:-1], kernel.atoms.sizes)
        self._continuous = np.flatnonzero(losing).tolist()
        self._lowered, highest, jump = continuity(order)
        for panel in self._continuous:
            own = slice(panel * order, (panel + 1) * order)
            size, matrix[own] = np.abs(matrix[own, own]).max(), self._lowered @ matrix[own]
            matrix[own, own.start - order : own.stop] += size * np.outer(highest, jump)
        matrix *= self._row_sizes[:, None]
        matrix /= weights
        self.plain = matrix
        self.ruinous = self.rows(model.intensity * kernel.tail(x))
        self.entering = self.rows(half * entering) / weights[0]

    def rows(self, values: Array) -> Array:
        """Terms of the equation at the nodes, treated as its rows are."""
        order, values = self.kernel.order, np.array(values)
        for panel in self._continuous:
            own = slice(panel * order, (panel + 1) * order)
            values[own] = self._lowered @ values[own]
        return (values.T * self._row_sizes).T

    def at_nodes(self, by_row: Array) -> Array:
        """The transpose of `rows`: what a load at each node is worth, given that of each row."""
        order, values = self.kernel.order, by_row * self._row_sizes
        for panel in self._continuous:
            own = slice(panel * order, (panel + 1) * order)
            values[own] = self._lowered.T @ values[own]
        return values

    def discounting(self) -> Array:
        """The matrix from the masses to the rows' terms in f."""
        return self.rows(1 - running_integral(self.edges, self.kernel.order) / self.weights)

    def whole(self, q: float) -> Array:
        """The whole matrix. With noise it has g(0) as a last unknown, and f(0) as a row."""
        matrix = self.plain + self.ruinous[:, None]
        if q:
            matrix += q * self.discounting()
        if not self.model.sigma:
            return matrix
        masses = np.append(np.ones_like(self.x), 0)
        return np.vstack([np.column_stack([matrix, -self.entering]), masses])

    def load(self, rate: Array, at_creeping: float) -> Array:
        """The right side of `whole`, for a rate at the nodes."""
        return np.append(self.rows(rate), at_creeping) if self.model.sigma else self.rows(rate)

    def density(self, masses: Array) -> Piecewise:
        """The function g."""
        g = masses[: len(self.x)] / self.weights
        if not np.isfinite(g).all():
            raise InputError("model", "is too extreme: survival is beyond double precision")
        return Piecewise(self.edges, g.reshape(-1, self.kernel.order))

    def errors(self, g: Piecewise, reach: float, floor: float) -> Array:
        """By panel, the error of f as a share of its value there, or at `reach` if that is less."""
        edges, kernel = self.edges, self.kernel
        # The tail of |g| is f if that falls, and a bound on it if it does not.
        sizes = Piecewise(edges, np.abs(g.values)).tail(0, 0)
        ends = np.minimum(edges[1:], min(reach, (edges[-2] + edges[-1]) / 2))
        size = np.maximum(np.abs(sizes(ends)), floor)
        errors = kernel.roughness(g.values) * np.diff(edges) / kernel.order / size
        if edges[-1] > FARTHEST * kernel.unit:  # what a power tail has beyond the end is lost
            before, last = np.abs(g.values[-3:-1, -1]) * edges[-3:-1] + TINY
            falls = max(math.log(before / last) / math.log(edges[-2] / edges[-3]), 0.01)
            lost = abs(g.values[-1, -1]) * edges[-1] / min(falls, 1)
            errors[-1] = max(errors[-1], lost / size[-1])
        return errors


def solved(matrix: Array, load: Array) -> Array:
    """The solution, after one step of refinement."""
    checkpoint()
    factors = linalg.lu_factor(matrix, check_finite=False)
    first = linalg.lu_solve(factors, load, check_finite=False)
    return first + linalg.lu_solve(factors, load - matrix @ first, check_finite=False)


def solved_forwards(matrix: Array, load: Array, order: int) -> Array:
    """The solution if no panel's rows involve a later panel, as without discounting."""
    checkpoint()
    solution = np.zeros_like(load)
    for start in range(0, len(load), order):
        own = slice(start, start + order)
        rest = load[own] - matrix[own, :start] @ solution[:start]
        solution[own] = np.linalg.solve(matrix[own, own], rest)
    return solution


def rounded_reach(model: Segerdahl, x: Array) -> float:
    """The highest of these surpluses, rounded up so that similar questions share a solution."""
    unit = model.claims.typical_size
    if (reach := float(np.max(x, initial=unit))) > 1e20 * unit:
        raise InputError("surplus", "is above the limit of 1e20 typical claims from ruin")
    return float(unit * 2 ** (math.ceil(4 * math.log2(reach / unit)) / 4))
