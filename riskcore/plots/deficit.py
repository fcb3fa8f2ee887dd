"""Charts of where ruin comes from and how deep it goes."""

import math

import numpy as np

from riskcore import colours
from riskcore.errors import InputError
from riskcore.formatting import percent
from riskcore.passage.exit import Exit
from riskcore.passage.gerber_shiu import GerberShiu
from riskcore.passage.small_claims import SmallClaimsGerberShiu
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, faint, grid, span

_DEFICIT = "Deficit at ruin (money)"
_BEFORE = "Surplus just before ruin (money)"


def _reach(risk: GerberShiu | SmallClaimsGerberShiu, surplus: float) -> float:
    """A deficit that few ruins exceed."""
    sizes = risk.exit.model.typical_size * 2.0 ** np.arange(-1, 8)
    tail = risk.deficit_tail(surplus, np.append(0, sizes))
    return span(sizes[np.count_nonzero(tail[1:-1] > 0.08 * tail[0])], room=1)


def deficit_law(risk: GerberShiu | SmallClaimsGerberShiu, surplus: float) -> Figure:
    """The chance that the deficit exceeds an amount, given ruin, beside that of a single claim.

    Parameters
    ----------
    risk : GerberShiu
        The result of `riskcore.gerber_shiu`.
    surplus : float
        The capital today.
    """
    upper, total = _reach(risk, surplus), float(risk.exit.exit_down(surplus))
    y = upper * np.linspace(0, 1, 41 if risk.exit.model.compound_poisson else 17) ** 1.5
    curve = np.minimum(risk.deficit_tail(surplus, y) / (total or 1), 1)
    chart = Chart(_DEFICIT, "Share of ruins that go deeper")
    chart.line(
        "Deficit", y, curve, colours.CLASSICAL, fill="tozeroy", fillcolor=faint(colours.CLASSICAL)
    )
    if book := risk.exit.model.compound_poisson:
        sizes = grid(upper)
        chart.line(
            "An ordinary claim", sizes, book.claims.tail(sizes), colours.NEUTRAL, dash="dash"
        )
    if risk.exit.model.volatility and total:
        name = f"Creeping, no deficit: {percent(float(risk.creeping(surplus)) / total)}"
        chart.line(name, [0, 0], [curve[0], 1], colours.INJECTIONS, width=14)
    return chart.figure((-0.01 * upper, upper), (0, 1.05))


def ruin_map(risk: GerberShiu | SmallClaimsGerberShiu, surplus: float) -> Figure:
    """The joint density of the prior surplus and the deficit, with its two margins.

    Parameters
    ----------
    risk : GerberShiu
        The result of `riskcore.gerber_shiu`.
    surplus : float
        The capital today.
    """
    if (book := risk.exit.model.compound_poisson) is None:
        raise InputError("risk", "needs finitely many claims; deficit_law takes any model")
    deep, law = _reach(risk, surplus), book.claims
    high = min(span(deep, min(1.5 * surplus, 3 * deep), room=1), risk.exit.upper) or deep
    s, edges = (np.arange(90) + 0.5) * high / 90, np.linspace(0, deep, 41)
    y, width = (edges[1:] + edges[:-1]) / 2, edges[1]
    # Averages over bands of the deficit, which exist for claims with atoms too.
    rate = book.intensity * risk.exit.potential_density(surplus, s)
    joint = -rate * np.diff(law.tail(s + edges[:, None]), axis=0) / width
    chart = Chart(_BEFORE, "Deficit (money)").add(
        type="heatmap",
        name="Joint density",
        x=s,
        y=y,
        z=joint,
        zsmooth="best",
        showscale=False,
        colorscale=[
            [0, faint(colours.CLASSICAL, 0)],
            [0.3, faint(colours.CLASSICAL, 0.6)],
            [1, colours.OPTIMUM],
        ],
    )
    before = risk.surplus_before_density(surplus, s)
    deficit = -np.diff(risk.deficit_tail(surplus, edges)) / width
    chart.line("Density of the prior surplus", s, before, colours.BAIL_OUT, width=2.5, yaxis="y2")
    chart.line("Density of the deficit", deficit, y, colours.PARISIAN, width=2.5, xaxis="x2")
    margin = {
        "domain": [0.82, 1],
        "showticklabels": False,
        "showgrid": False,
        "rangemode": "tozero",
    }
    figure = chart.figure((0, high), (0, deep), xaxis2=margin, yaxis2=margin)
    return figure.update_layout(xaxis={"domain": [0, 0.8]}, yaxis={"domain": [0, 0.8]})


def time_at_levels(race: Exit, surplus: float) -> Figure:
    """The discounted time that the surplus spends at each level before the exit.

    Parameters
    ----------
    race : Exit
        The result of `riskcore.two_sided_exit`.
    surplus : float
        The capital today.
    """
    fading = 2 / race.scale.phi if race.scale.phi else 8 * race.model.typical_size
    upper = race.upper if 0 < race.upper < math.inf else span(surplus + fading, room=1.2)
    y = grid(upper, surplus, surplus * (1 + 1e-9))
    curve = race.potential_density(surplus, y)
    chart = Chart("Level of the surplus (money)", "Years per unit of money")
    style: fig.Spec = {"fill": "tozeroy", "fillcolor": faint(colours.CLASSICAL)}
    chart.line("Discounted time spent there", y, curve, colours.CLASSICAL, **style)
    return chart.vertical(surplus).figure((0, upper), (0, 1.1 * curve.max() or 1))
