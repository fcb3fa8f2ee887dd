"""Charts of simulated paths, and of the spread of their outcomes."""

from typing import Literal

import numpy as np

from riskcore import colours
from riskcore.dividends.simulated import Simulated
from riskcore.formatting import number, percent
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, padded
from riskcore.simulation.run import Experiment, Seed, Simulation
from riskcore.simulation.trace import Trace, traces
from riskcore.validation import conform

QUANTILES = {"5%": 0.05, "median": 0.5, "95%": 0.95}
_BINS = 48


def sample_paths(policy: Simulated, surplus: float, *, seed: int = 0) -> Figure:
    """Three paths of unlike lengths, with payouts, injections, deficits and ruin marked.

    Parameters
    ----------
    policy : a policy
        Any result that has `simulate`.
    surplus : float
        The capital today.
    seed : int
        Picks the random draws.
    """
    return experiment_paths(policy.experiment(surplus), conform(seed, Seed, "seed"))


def _deficits(path: Trace) -> tuple[Array, Array]:
    """The parts of a path below 0, with gaps between them."""
    t, x = path.time, path.surplus
    cross = np.flatnonzero((x[:-1] < 0) != (x[1:] < 0))
    at = t[cross] + np.diff(t)[cross] * x[cross] / (x[cross] - x[cross + 1])
    t, x = np.insert(t, cross + 1, at), np.insert(x, cross + 1, 0)
    return np.append(t, np.nan), np.append(np.where(x <= 0, x, np.nan), np.nan)


def sketch(experiment: Experiment, seed: int) -> tuple[Experiment, list[Trace], Chart]:
    """The experiment as it can be drawn, seven paths with the longest first, and their axes."""
    if experiment.motion().intensity > 300 * experiment.discount:
        experiment = experiment.simplified(60 * experiment.discount)
    paths = sorted(traces(experiment, 7, seed), key=lambda path: -path.time[-1])
    note = "; small claims drawn as noise" if experiment.approximation else ""
    return experiment, paths, Chart(fig.TIME + note, "Surplus (money)")


def mark_events(chart: Chart, paths: list[Trace], *, noisy: bool) -> None:
    """Mark the paths' spells in the red, payouts, injections and ruin."""
    if any(np.any((path.surplus[:-1] < 0) & (np.diff(path.time) > 0)) for path in paths):
        t, x = np.hstack([_deficits(path) for path in paths])
        chart.line("In the red", t, x, colours.RED, width=3)
    t, x, paid, injected = (
        np.concatenate([getattr(path, name) for path in paths])
        for name in ("time", "surplus", "paid", "injected")
    )
    earlier = np.roll(x, 1)
    lump, steady = (paid > 0) & (t == np.roll(t, 1)), (paid > 0) & (t > np.roll(t, 1))
    if steady.any() and not noisy:
        gap = np.full(steady.sum(), np.nan)
        ends = [np.column_stack([np.roll(v, 1)[steady], v[steady], gap]).ravel() for v in (t, x)]
        chart.line("Paying", ends[0], ends[1], colours.BAIL_OUT, width=6)
        steady[:] = False
    last = np.cumsum([len(path.time) for path in paths]) - 1
    ruined = last[[path.ruined for path in paths]]
    marks = (
        (
            "Payout",
            lump | steady,
            np.maximum(x, earlier * lump),
            colours.BAIL_OUT,
            "triangle-down",
            10,
        ),
        ("Injection", injected > 0, np.minimum(earlier, 0), colours.INJECTIONS, "triangle-up", 11),
        ("Ruin", ruined, x, colours.RED, "x", 14),
    )
    for name, where, height, colour, symbol, size in marks:
        if count := len(t[where]):
            style = {"color": colour, "symbol": symbol, "size": size if count < 60 else 6}
            points = {"x": t[where], "y": height[where], "cliponaxis": False}
            chart.add(type="scatter", mode="markers", name=name, marker=style, **points)


def experiment_paths(experiment: Experiment, seed: int = 0) -> Figure:
    """Three sample paths of an experiment, with their dividends, injections and ruin marked."""
    experiment, paths, chart = sketch(experiment, seed)
    paths = paths[:5:2]  # three taken blindly would often all be short
    for rank, path in enumerate(paths):
        colour = faint(colours.NEUTRAL, 0.7) if rank else colours.CLASSICAL
        name, width = f"Path {rank + 1}", 1.3 if rank else 2
        chart.line(name, path.time, path.surplus, colour, width=width, showlegend=False)
    mark_events(chart, paths, noisy=experiment.motion().sigma > 0)
    t, x = (np.concatenate([getattr(path, name) for path in paths]) for name in ("time", "surplus"))
    levels = {k: v for k, v in experiment.rule.levels.items() if np.isfinite(v)}
    tall = max(x.max(), *levels.values(), 0) or experiment.surplus or -x.min() or 1
    levels = {name: level for name, level in levels.items() if level > -2 * tall}
    low, high = padded(np.maximum(x, -2 * tall), 0, list(levels.values()))
    shown = -np.inf
    for name, level in sorted(levels.items(), key=lambda item: item[1]):
        chart.horizontal(level, colours.OPTIMUM)
        if level - shown > 0.07 * (high - low):
            chart.note(name, 1, level, xref="paper", xanchor="left")
            shown = level
    margin = {"l": 70, "r": 100, "t": 36, "b": 56}
    return chart.figure((0, 1.02 * t.max() or 1), (low, high), margin=margin)


def _histogram(title: str, name: str, outcomes: Array, colour: str, note: str = "") -> Figure:
    """The share of paths in each bin; outcomes may be infinite."""
    seen = outcomes[np.isfinite(outcomes)]
    low, high = np.quantile(seen, [0.002, 0.99], method="nearest") if seen.size else (0.0, 1.0)
    low = 0 if 0 <= low < 0.3 * high else low
    if high - low <= 1e-9 * abs(high):
        low, high = padded(low, share=0.5)
    counts, edges = np.histogram(seen, _BINS, (low, high))
    shares = 100 * counts / len(outcomes)
    chart = Chart(title, "Share of paths (%)")
    bars = {"x": (edges[:-1] + edges[1:]) / 2, "y": shares, "marker": {"color": colour}}
    chart.add(type="bar", name=name, showlegend=False, **bars)
    top = 1.1 * shares.max() or 1
    marks = {
        label: float(np.quantile(outcomes, share, method="inverted_cdf"))
        for label, share in QUANTILES.items()
    } | {"mean": float(outcomes.mean())}
    for (label, level), dash in zip(marks.items(), ("dot", "dash", "dot", "solid"), strict=True):
        if np.isfinite(level):
            shade = colours.OPTIMUM if label == "mean" else colours.NEUTRAL
            chart.line(
                f"{label}: {number(level, 3)}", [level] * 2, [0, top], shade, dash=dash, width=2.5
            )
    if note:
        chart.note(note, 1, 1, xref="paper", yref="paper", xanchor="right", yanchor="top")
    return chart.figure(
        padded(low, high, share=0.02), (0, 1.12 * top if note else top), bargap=0.05
    )


def simulated_distribution(
    simulation: Simulation, outcome: Literal["dividends", "injections", "values"] = "dividends"
) -> Figure:
    """A histogram of the paths' discounted dividends, injections or values, with quantiles.

    Parameters
    ----------
    simulation : Simulation
        The result of a policy's `simulate`.
    outcome : str
        "dividends", "injections" or "values".
    """
    outcome = conform(outcome, Literal["dividends", "injections", "values"], "outcome")
    colour = {"dividends": colours.DIVIDENDS, "injections": colours.INJECTIONS}.get(
        outcome, colours.BAIL_OUT
    )
    amounts = getattr(simulation, outcome)
    none = float(np.mean(amounts == 0))
    note = f"{percent(none)} of paths have none" if none else ""
    return _histogram(f"Discounted {outcome} (money)", outcome.capitalize(), amounts, colour, note)


def ruin_times(simulation: Simulation) -> Figure:
    """A histogram of the paths' times to ruin, with quantiles.

    Parameters
    ----------
    simulation : Simulation
        The result of a policy's `simulate`.
    """
    alive = float(np.isinf(simulation.ruin_times).mean())
    years = number(simulation.horizon, 3)
    note = f"{percent(alive)} of paths outlive {years} years" if alive else ""
    return _histogram(
        "Time to ruin (years)", "Ruin", simulation.ruin_times, colours.CLASSICAL, note
    )
