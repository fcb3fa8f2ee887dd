"""Charts of the times between the first ruin and the final recovery."""

import math

import numpy as np

from riskcore import colours
from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.passage.last_passage import LastPassage, Rule
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, padded
from riskcore.plots.ruin import smooth, times
from riskcore.studies.curves.ruin import (
    passage_by_allowance,
    passage_by_horizon,
    plain_passage,
    spell_scale,
)

RULES: dict[Rule, tuple[str, str]] = {
    "first": ("First ruin", colours.CLASSICAL),
    "parisian": ("Last long spell", colours.PARISIAN),
    "occupation": ("Long in total", colours.INJECTIONS),
    "last": ("Final recovery", colours.BAIL_OUT),
}
_HYBRIDS: tuple[Rule, ...] = ("parisian", "occupation")
_STEPS = 1500
_MOST_CLAIMS = 200_000


def against_allowance(model: LevyModel, surplus: float, delay: float) -> Figure:
    """The mean of each time against a fixed allowance; if infinite, the chance of exceeding it.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    surplus : float
        The capital today.
    delay : float
        The allowance to mark, in years.
    """
    unit = spell_scale(model)
    r = times(min(unit / 30, delay), max(50 * unit, delay), 3)
    ends: dict[Rule, LastPassage] = {rule: plain_passage(model, rule) for rule in ("first", "last")}
    means = math.isfinite(ends["last"].mean_time(surplus))
    output = LastPassage.mean_time if means else LastPassage.late_probability
    title = "Mean time, given ruin (years)" if means else "Chance of exceeding the allowance"
    chart = Chart("Allowance (years)", title)
    for rule, (name, colour) in RULES.items():
        if rule in _HYBRIDS:
            sketches = passage_by_allowance(model, rule, r)
            smooth(chart.line(name, r, [output(one, surplus) for one in sketches], colour))
        else:
            level = output(ends[rule], surplus)
            chart.line(name, r[[0, -1]], [level, level], colour, dash="dash", width=2.5)
    top = float(output(ends["last"], surplus))
    return chart.vertical(delay).figure((r[0], r[-1]), (0, 1.1 * top), log_x=True)


def recovery_in_time(model: LevyModel, surplus: float, parisian_rate: float) -> Figure:
    """The probability that each of the four times has come, with an exponential allowance.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    surplus : float
        The capital today.
    parisian_rate : float
        One over the mean allowance.
    """
    unit = spell_scale(model) + abs(surplus) / model.mean_gain / 3
    t, chart = times(unit / 10, 50 * unit, 4), Chart(fig.TIME, "Probability that it has come")
    for rule, (name, colour) in RULES.items():
        rate = parisian_rate if rule in _HYBRIDS else None
        sketches = passage_by_horizon(model, rule, t, rate)
        smooth(chart.line(name, t, [one.probability(surplus) for one in sketches], colour))
    ever = float(plain_passage(model, "first").probability(surplus))
    return chart.horizontal(ever).figure((t[0], t[-1]), (0, 1.1 * ever), log_x=True)


def _path(model: LevyModel, t: Array, random: np.random.Generator) -> Array:
    """The change of the surplus on a uniform grid of times."""
    steps = model.volatility * math.sqrt(t[1]) * random.standard_normal(len(t) - 1)
    if (book := model.compound_poisson) is None:
        return model.mean_gain * t + np.append(0, steps.cumsum())
    claims = book.claims.sampler(random, random.poisson(book.intensity * t[-1]))
    steps -= np.bincount(random.integers(len(steps), size=len(claims)), claims, len(steps))
    return book.premium * t + np.append(0, steps.cumsum())


def spells(model: LevyModel, surplus: float, delay: float) -> Figure:
    """One path, chosen for its several spells below 0, with the four times marked.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    surplus : float
        The capital today.
    delay : float
        The allowance to mark, in years.
    """
    if model.power_jumps:
        raise InputError("model", "must have finitely many claims in unit time to draw a path")
    end = 8 * spell_scale(model) + 2 * abs(surplus) / model.mean_gain
    tries = 60
    if book := model.compound_poisson:
        end = min(end, _MOST_CLAIMS / book.intensity)
        tries = int(np.clip(_MOST_CLAIMS / (book.intensity * end), 3, tries))
    t, random = np.linspace(0, end, _STEPS + 1), np.random.default_rng(1)

    def runs(path: Array) -> Array:
        turns = np.flatnonzero(np.diff(path < 0, prepend=False, append=False))
        return t[np.minimum(turns, _STEPS)].reshape(-1, 2)

    def merit(path: Array) -> tuple[bool, int, float]:
        lengths = np.diff(runs(path))
        return (
            bool(path[-_STEPS // 8 :].min() > 0),
            min(int(np.sum(lengths > end / 50)), 3),
            -path.min(),
        )

    path = max((surplus + _path(model, t, random) for _ in range(tries)), key=merit)
    below = runs(path)
    if surplus > 0 and not len(below):
        figure = spells(model, 0.0, delay)
        why = f"from a surplus of 0, as a fall from {number(surplus)} is rare"
        figure._layout["xaxis"]["title"]["text"] = f"{fig.TIME}, {why}"
        return figure
    chart = Chart(fig.TIME, "Surplus (money)").horizontal(0)
    chart.line("Surplus", t, path, colours.NEUTRAL, width=2, showlegend=False)
    shade: fig.Spec = {
        "fill": "tozeroy",
        "fillcolor": faint(colours.OPTIMUM, 0.35),
        "showlegend": False,
    }
    chart.line("Below 0", t, np.minimum(path, 0), colours.OPTIMUM, width=0, **shade)
    low, high = padded(path, 0)
    if not len(below):
        chart.note(f"None of {tries} paths fell below 0", end / 2, 0, yanchor="bottom")
        return chart.figure((0, end), (low, high))
    lengths, first = below[:, 1] - below[:, 0], below[0, 0]
    marks = {
        "first": first,
        "parisian": below[lengths > delay, 1].max(initial=first),
        "occupation": below[-1, 1] if lengths.sum() > delay else first,
        "last": below[-1, 1],
    }
    row = 0.11 * (high - low)
    for rank, (rule, (name, colour)) in enumerate(RULES.items()):
        side = "middle left" if marks[rule] > 0.7 * end else "middle right"
        chart.vertical(marks[rule], colour)
        chart.point(name, marks[rule], high + (3 - rank) * row, colour, side)
    return chart.figure((0, end), (low, high + 3.6 * row), showlegend=False)
