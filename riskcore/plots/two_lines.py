"""Charts of the ruin of two lines."""

from itertools import groupby

import numpy as np

from riskcore import colours
from riskcore.formatting import number
from riskcore.plots.figure import Chart, Figure, padded
from riskcore.studies.curves.variants import by_correlation
from riskcore.variants.two_lines.joint_ruin import JointRuin

_CORRELATIONS = np.linspace(-0.995, 0.995, 200)
_REGIMES = {
    "separate": colours.DIVIDENDS,
    "simultaneous": colours.INJECTIONS,
    "dominated": colours.PARISIAN,
}


def _sweep(risk: JointRuin, y_title: str) -> tuple[Chart, list[JointRuin]]:
    """The answer at every correlation, and a chart with the regimes shaded."""
    risks, chart = by_correlation(risk, _CORRELATIONS), Chart("Correlation", y_title)
    for regime, run in groupby(risks, lambda each: each.regime):
        held = [each.model.correlation for each in run]
        name = regime if len(held) > 20 else ""
        chart.zone(name, held[0] - 0.005, held[-1] + 0.005, _REGIMES[regime])
    return chart, risks


def joint_decay(risk: JointRuin) -> Figure:
    """The decay rate against the correlation, with those of one line and of independent lines."""
    chart, risks = _sweep(risk, "Decay rate (1 / money)")
    rates, alone = [each.adjustment_coefficient for each in risks], risk.line_coefficients
    chart.line("Both lines", _CORRELATIONS, rates, colours.CLASSICAL)
    chart.line("If independent", [-1, 1], [sum(alone)] * 2, colours.NEUTRAL, dash="dash", width=2)
    chart.line("Safer line alone", [-1, 1], [max(alone)] * 2, colours.NEUTRAL, dash="dot", width=2)
    rate = risk.adjustment_coefficient
    chart.point(number(rate), risk.model.correlation, rate, colours.NEUTRAL, "top right")
    return chart.figure((-1, 1), padded(rates, alone, share=0.15))


def joint_times(risk: JointRuin) -> Figure:
    """The likeliest time of each line's ruin against the correlation."""
    chart, risks = _sweep(risk, "Time of ruin (years / capital)")
    early = np.array([each.ruin_times for each in risks])
    late = np.array([each.other_times for each in risks])
    for line, colour in enumerate((colours.CLASSICAL, colours.BAIL_OUT)):
        name = f"Line {line + 1}"
        chart.line(name, _CORRELATIONS, early[:, line], colour)
        if (late[:, line] != early[:, line]).any():
            other = late[:, line]
            chart.line(f"{name}, as likely", _CORRELATIONS, other, colour, dash="dot", width=2)
    chart.vertical(risk.model.correlation)
    return chart.figure((-1, 1), (0, 1.15 * max(early.max(), late.max())))


def joint_landscape(risk: JointRuin) -> Figure:
    """Contours of the decay rate over the two times of ruin, with its lowest points."""
    ends = np.array([risk.ruin_times, risk.other_times])
    t, s = (np.linspace(0.02, 1, 70) * 2.5 * top for top in ends.max(axis=0))
    least = risk.adjustment_coefficient
    chart = Chart("Ruin of line 1 (years per unit of capital)", "Ruin of line 2").add(
        type="contour",
        name="Decay rate",
        x=t,
        y=s,
        z=risk.rate_at(t, s[:, None]),
        contours={
            "start": 1.02 * least,
            "end": 1.5 * least,
            "size": 0.06 * least,
            "coloring": "lines",
            "showlabels": True,
            "labelformat": ".3~g",
        },
        colorscale=[[0, colours.CLASSICAL], [1, colours.CLASSICAL]],
        line={"width": 1.5},
        showscale=False,
        showlegend=True,
    )
    chart.line("At the same time", t, t, colours.NEUTRAL, dash="dash", width=2)
    if risk.regime == "dominated":
        chart.line("Equally likely", ends[:, 0], ends[:, 1], colours.OPTIMUM)
    chart.point("likeliest", *np.unique(ends, axis=0).T)
    return chart.figure((t[0], t[-1]), (s[0], s[-1]))
