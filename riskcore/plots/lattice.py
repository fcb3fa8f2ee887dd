"""Charts of lattice models, drawn as steps."""

import numpy as np

from riskcore.dividends.de_finetti import DividendPolicy
from riskcore.formatting import number
from riskcore.models.levy import CramerLundberg
from riskcore.numerics import Array
from riskcore.passage.ruin import ruin
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, grid, padded
from riskcore.variants.lattice.bands import LatticeBands
from riskcore.variants.lattice.barriers import LatticeBailOut, LatticeDividends
from riskcore.variants.lattice.model import MAX_STEPS, Lattice
from riskcore.variants.lattice.ruin import lattice_ruin

PLAIN = "Cramér-Lundberg"


def _levels(model: Lattice, upper: float) -> Array:
    top = int(np.clip(upper / model.step, 10, MAX_STEPS))
    return model.step * np.arange(0, top + 1, 1 + top // 600)


def _steps(chart: Chart, name: str, x: Array, y: Array, colour: str) -> Chart:
    chart.line(name, x, y, colour, width=2.5).traces[-1]["line"]["shape"] = "hvh"
    return chart


def lattice_influence(policy: LatticeDividends | LatticeBailOut, reach: float) -> Figure:
    """The barrier influence function H, with its peaks, to beyond `reach`."""
    b = _levels(policy.ladder.model, 1.6 * max(reach, policy.barrier))
    height, best = policy.influence(b), policy.influence(policy.barrier)
    colour = fig.BAIL_OUT if isinstance(policy, LatticeBailOut) else fig.CLASSICAL
    chart = _steps(Chart("Barrier b (money)", "Influence H (steps)"), "H", b, height, colour)
    rises = np.diff(height, prepend=-np.inf) > 1e-12 * abs(best)
    for peak in np.flatnonzero(rises[:-1] & ~rises[1:])[:6]:
        if abs(b[peak] - policy.barrier) > b[1]:
            chart.point(number(b[peak]), b[peak], height[peak], fig.NEUTRAL)
    chart.point(f"best {number(policy.barrier)}", policy.barrier, best, side="top right")
    return chart.figure(y_range=padded(height, share=0.15))


def lattice_values(bands: LatticeBands, plain: DividendPolicy) -> Figure:
    """The value of the optimal policy beside that of the continuous model's best barrier."""
    x = _levels(bands.model, 1.5 * max(bands.barriers[-1], plain.barrier))
    chart = _steps(Chart(fig.SURPLUS, fig.VALUE), "Lattice", x, bands.value(x), fig.CLASSICAL)
    chart.line(f"{PLAIN}, no penalty", x, plain.value(x), fig.NEUTRAL, dash="dash", width=2.5)
    return chart.point("barriers", bands.barriers, bands.value(bands.barriers)).figure()


def lattice_gain(bands: LatticeBands, single: LatticeDividends) -> Figure:
    """What the bands add to the best barrier, over the levels at which they wait."""
    x, half = _levels(bands.model, 1.4 * bands.barriers[-1]), bands.model.step / 2
    value = bands.value(x)
    gain = value - single.value(x)
    gain[gain < 1e-10 * np.abs(value).max()] = 0
    chart = Chart(fig.SURPLUS, "Gain (money)")
    _steps(chart, "Bands over the best barrier; shaded levels wait", x, gain, fig.CLASSICAL)
    for low, high in zip((0, *bands.waiting_starts), bands.barriers, strict=True):
        chart.zone("", low - half, high + half, fig.DIVIDENDS)
    return chart.figure((-half, x[-1]), padded(gain))


def lattice_convergence(plain: CramerLundberg, lattices: list[Lattice], upper: float) -> Figure:
    """The probability of ruin on ever finer grids, and its limit."""
    chart = Chart(fig.SURPLUS, "Probability of ruin")
    for rank, model in enumerate(lattices):
        x, colour = _levels(model, upper), faint(fig.CLASSICAL, 1 - 0.3 * rank)
        _steps(chart, f"Step {number(model.step)}", x, lattice_ruin(model).probability(x), colour)
    x = grid(upper)
    chart.line(PLAIN, x, ruin(plain).probability(x), fig.NEUTRAL, dash="dash", width=2.5)
    return chart.figure((0, upper), (0, 1.05))
