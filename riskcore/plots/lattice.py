"""Charts of lattice models, drawn as steps."""

from collections.abc import Callable
from typing import SupportsFloat

import numpy as np

from riskcore import colours
from riskcore.dividends.barrier.de_finetti import DividendPolicy
from riskcore.formatting import number
from riskcore.models.levy import CramerLundberg
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, grid, padded
from riskcore.studies.curves.ruin import ruin_by_then, ruin_ever
from riskcore.studies.curves.variants import lattice_ruin_by_then, lattice_ruin_ever
from riskcore.variants.lattice.bands import LatticeBands
from riskcore.variants.lattice.barriers import LatticeBailOut, LatticeDividends
from riskcore.variants.lattice.model import MAX_STEPS, Lattice

_MOVES = 400  # in a chart over time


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
    colour = colours.BAIL_OUT if isinstance(policy, LatticeBailOut) else colours.VARIANT
    chart = _steps(Chart(fig.BARRIER, "Influence H (steps)"), "H", b, height, colour)
    rises = np.diff(height, prepend=-np.inf) > 1e-12 * abs(best)
    for peak in np.flatnonzero(rises[:-1] & ~rises[1:])[:6]:
        if abs(b[peak] - policy.barrier) > b[1]:
            chart.point(number(b[peak]), b[peak], height[peak], colours.NEUTRAL)
    chart.point(f"best {number(policy.barrier)}", policy.barrier, best, side="top right")
    return chart.figure(y_range=padded(height, share=0.15))


def lattice_values(bands: LatticeBands, plain: DividendPolicy) -> Figure:
    """The value of the optimal policy beside that of the continuous model's best barrier."""
    x = _levels(bands.model, 1.5 * max(bands.barriers[-1], plain.barrier))
    chart = _steps(Chart(fig.SURPLUS, fig.VALUE), "Lattice", x, bands.value(x), colours.VARIANT)
    chart.plain(x, plain.value_from_here(x))
    for barrier in bands.barriers[-4:]:
        chart.point(
            f"barrier {number(barrier)}", barrier, bands.value(barrier), side="bottom right"
        )
    return chart.figure()


def lattice_gain(bands: LatticeBands, single: LatticeDividends) -> Figure:
    """What the bands add to the best barrier, over the levels at which they wait."""
    x, half = _levels(bands.model, 1.4 * bands.barriers[-1]), bands.model.step / 2
    value = bands.value(x)
    gain = value - single.value(x)
    gain[gain < 1e-10 * np.abs(value).max()] = 0
    chart = Chart(fig.SURPLUS, "Gain (money)")
    _steps(
        chart,
        f"Bands over the barrier {number(single.barrier)}; shaded levels wait",
        x,
        gain,
        colours.VARIANT,
    )
    for low, high in zip((0, *bands.waiting_starts), bands.barriers, strict=True):
        chart.zone("", low - half, high + half)
    return chart.figure((-half, x[-1]), padded(gain))


def lattice_convergence(plain: CramerLundberg, lattices: list[Lattice], upper: float) -> Figure:
    """The probability of ruin on ever finer grids, and its limit."""
    chart = Chart(fig.SURPLUS, fig.RUIN)
    for rank, model in enumerate(lattices):
        x, colour = _levels(model, upper), faint(colours.VARIANT, 1 - 0.3 * rank)
        _steps(chart, f"Step {number(model.step)}", x, lattice_ruin_ever(model, x), colour)
    x = grid(upper)
    chart.plain(x, ruin_ever(plain, x))
    return chart.figure((0, upper), (0, 1.05))


def _period(model: Lattice, plain: CramerLundberg) -> float:
    """The years in the lattice's unit of time."""
    return model.step / plain.premium if model.by_period else 1.0


def lattice_ruin_in_time(model: Lattice, plain: CramerLundberg, surplus: float) -> Figure:
    """The probability of ruin against the time allowed, and its limit."""
    surplus = min(surplus, _MOVES * model.step)
    horizons = np.unique(np.geomspace(1, _MOVES, 14).round()) / model.pace
    t = horizons * _period(model, plain)
    within = lattice_ruin_by_then(model, surplus, horizons)
    ever = float(lattice_ruin_ever(model, surplus))
    chart = Chart(f"{fig.TIME}, from a surplus of {number(surplus)}", fig.RUIN)
    chart.line("By then", t, within, colours.VARIANT)
    chart.line("Ever", t[[0, -1]], [ever, ever], colours.NEUTRAL, dash="dash", width=2.5)
    chart.plain(t, ruin_by_then(plain, surplus, t))
    return chart.figure((t[0], t[-1]), log_x=True)


def lattice_paths(
    bands: LatticeBands, single: LatticeDividends, plain: CramerLundberg, surplus: float
) -> Figure:
    """The same premiums and claims under the optimal policy and under the best barrier."""
    model, step = bands.model, bands.model.step
    start, random = round(surplus / step), np.random.default_rng(1)
    chances = model.moves.first(min(start + round(bands.barriers[-1] / step) + 2, MAX_STEPS))
    falls = np.cumsum(chances).searchsorted(random.random((7, _MOVES // 2)))

    def walk(falls: Array, payout: Callable[[float], SupportsFloat]) -> Array:
        levels = [start]
        for fall in falls.tolist():
            kept = levels[-1] - round(float(payout(step * levels[-1])) / step)
            levels.append(kept + 1 - fall)
            if levels[-1] < 0:
                break
        return step * np.array(levels)

    chosen = max(falls, key=lambda each: len(walk(each, bands.dividend_now)))
    waits = np.ones(_MOVES) if model.by_period else random.exponential(size=_MOVES)
    t = np.append(0, np.cumsum(waits)) * _period(model, plain) / model.pace
    chart = Chart(fig.TIME, "Surplus before dividends (money)")
    for name, colour, path in (
        ("Best barrier", colours.CLASSICAL, walk(chosen, lambda x: max(x - single.barrier, 0))),
        ("Best of all", colours.VARIANT, walk(chosen, bands.dividend_now)),
    ):
        _steps(chart, name, t[: len(path)], path, colour)
        if path[-1] < 0:
            chart.point("ruin", t[len(path) - 1], path[-1], colours.RED, "middle right")
    for barrier in bands.barriers:
        chart.horizontal(barrier, colours.OPTIMUM)
    return chart.figure()
