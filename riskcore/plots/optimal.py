"""Charts of the strategies that beat a single barrier, and of strategies side by side."""

from collections.abc import Sequence

import numpy as np

from riskcore import colours
from riskcore.dividends.injections.limited import LimitedInjectionPolicy
from riskcore.dividends.injections.lokka_zervos import Alternative
from riskcore.dividends.optimal_bands import BandPolicy
from riskcore.formatting import number
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.barriers import reach
from riskcore.plots.figure import Chart, Figure, faint, grid, padded, span


def _zoned(policy: BandPolicy, y_title: str, surplus: float = 0.0) -> tuple[Chart, Array]:
    """A chart with the zones shaded, and points to draw on."""
    upper = span(1.3 * policy.barriers[-1], 1.1 * surplus, 3 * policy.scale.length, room=1)
    chart = Chart(fig.SURPLUS, y_title)
    edges = np.column_stack([(0, *policy.waiting_starts), policy.barriers]).ravel()
    for index, (low, high) in enumerate(zip(edges, (*edges[1:], upper), strict=True)):
        name, colour = ("pay", colours.DIVIDENDS) if index % 2 else ("wait", colours.NEUTRAL)
        chart.zone(name if high - low > 0.045 * upper else "", low, high, colour)
    return chart, grid(upper, edges, edges * (1 - 1e-9), points=121)


def band_value(policy: BandPolicy, surplus: float) -> Figure:
    """The value beside the best single barrier's, over the zones in which to wait and to pay.

    Parameters
    ----------
    policy : BandPolicy
        The result of `riskcore.optimal_bands`.
    surplus : float
        The capital today.
    """
    chart, x = _zoned(policy, fig.VALUE, surplus)
    chart.line("Best strategy", x, policy.value(x), colours.BANDS)
    chart.line(
        "Best single barrier",
        x,
        policy.single_barrier.value_from_here(x),
        colours.CLASSICAL,
        dash="dash",
    )
    chart.point("now", surplus, policy.value(surplus), colours.NEUTRAL, "top left")
    top = policy.barriers[-1]
    chart.point(f"barrier {number(top)}", top, policy.value(top), side="bottom right")
    return chart.figure((0, x[-1]))


def band_gain(policy: BandPolicy, surplus: float) -> Figure:
    """What the bands add to the best single barrier."""
    chart, x = _zoned(policy, "Gain over one barrier (money)", surplus)
    gain = policy.value(x) - policy.single_barrier.value_from_here(x)
    chart.line("Gain over the best single barrier", x, gain, colours.BANDS).vertical(surplus)
    return chart.figure((0, x[-1]), padded(gain, share=0.2))


def hjb_residual(policy: BandPolicy) -> Figure:
    """(generator - q) V, beside that of the lowest barrier alone. Above 0, waiting would pay.

    Parameters
    ----------
    policy : BandPolicy
        The result of `riskcore.optimal_bands`.
    """
    chart, x = _zoned(policy, "HJB residual (money a year)")
    residual = policy.hjb_residual(x)
    chart.line("Best strategy", x, residual, colours.BANDS)
    if policy.waiting_starts:
        single = policy.first_band().hjb_residual(x)
        chart.line("Lowest barrier alone", x, single, colours.CLASSICAL, dash="dash")
        residual = np.append(residual, single)
    return chart.figure((0, x[-1]), padded(residual, 0, share=0.2))


def limited_injection_value(
    policy: LimitedInjectionPolicy, choice: Alternative, surplus: float
) -> Figure:
    """The value of refilling only small deficits, beside always injecting and closing at ruin.

    Parameters
    ----------
    policy : LimitedInjectionPolicy
        The result of `riskcore.limited_injections`.
    choice : Alternative
        The result of `riskcore.lokka_zervos`.
    surplus : float
        The capital today.
    """
    choice = choice.best_from(surplus)
    upper = max(reach(other, surplus, room=1.4) for other in (choice.de_finetti, choice.bail_out))
    x = np.union1d(np.linspace(0, upper, 61), min(policy.barrier, upper))
    chart = Chart(fig.SURPLUS, fig.VALUE)
    value = float(policy.value(surplus))
    chart.line("Limited injections", x, policy.value(x), colours.INJECTIONS, width=5)
    chart.line("Always inject", x, choice.bail_out.value(x), colours.BAIL_OUT, width=2.5)
    chart.line("Close at ruin", x, choice.de_finetti.value(x), colours.CLASSICAL, width=2.5)
    lead = value - max(
        float(choice.bail_out.value(surplus)), float(choice.de_finetti.value(surplus))
    )
    ahead = lead > policy.scale.accuracy().promised * abs(value)
    rule = f"Refill deficits up to <b>{number(policy.max_injection)}</b>"
    text = (
        f"{rule if policy.max_injection else 'Never inject'}; barrier {number(policy.barrier)}.<br>"
        f"Worth <b>{number(value)}</b>, "
        + (
            f"{number(lead, 3)} more than the better of the two."
            if ahead
            else "level with the better."
        )
    )
    corner = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "top"}
    chart.note(text, 0.01, 1, align="left", **corner)
    low, high = padded(*(trace["y"] for trace in chart.traces), share=0.05)
    return chart.point("", surplus, value).figure((0, upper), (low, high + (high - low) / 5))


def strategy_values(names: Sequence[str], values: Sequence[float], shades: Sequence[str]) -> Figure:
    """A bar for each strategy, the most valuable on top."""
    chart = Chart(fig.VALUE, "")
    ranks = np.argsort(np.argsort(np.negative(values), kind="stable"))
    for name, value, colour, rank in zip(names, values, shades, ranks, strict=True):
        bar = {"x": fig.finite(value), "y": [int(rank)], "marker": {"color": faint(colour, 0.85)}}
        label = {"text": [number(value)], "textposition": "outside", "cliponaxis": False}
        chart.add(type="bar", orientation="h", name=name, hoverinfo="name+x", **bar, **label)
    axis = {"tickvals": ranks, "ticktext": list(names), "range": [len(names) - 0.5, -0.5]}
    style = {"showgrid": False, "zeroline": False, "automargin": True, "title": {"text": ""}}
    low, high = padded(0, values, share=0.12)
    return chart.figure(
        (low if min(values) < 0 else 0, high),
        yaxis=axis | style | {"ticklabelstandoff": 8},
        showlegend=False,
        barmode="overlay",
    )
