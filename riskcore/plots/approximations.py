"""Charts that set approximations of the scale function against the exact one."""

from collections.abc import Sequence

import numpy as np

from riskcore import colours
from riskcore.dividends.approximation import Approximation, Method
from riskcore.formatting import number
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, grid, padded, span
from riskcore.studies.curves.dividends import by_order

METHODS: dict[Method, tuple[str, str, str]] = {
    "exponential": ("Exponential", colours.NEUTRAL, "dot"),
    "de_vylder_b": ("De Vylder B", colours.NEUTRAL, "dash"),
    "pade": ("Padé", colours.INJECTIONS, "dash"),
    "tijms_pade": ("Tijms–Padé", colours.BAIL_OUT, "dash"),
    "laguerre": ("Laguerre", colours.PARISIAN, "dash"),
    "shifted_pade": ("Shifted Padé", colours.OPTIMUM, "dot"),
}


def _levels(fit: Approximation) -> Array:
    scale = fit.exact.scale
    return grid(span(2 * fit.exact.barrier, min(2 * scale.length, 1 / scale.phi), room=1))


def approximate_slopes(fits: Sequence[Approximation]) -> Figure:
    """W' and its approximations, each with a dot at the barrier that it gives.

    Parameters
    ----------
    fits : list of Approximation
        Results of `riskcore.approximation` for one model.
    """
    exact, x = fits[0].exact, _levels(fits[0])
    curve, least = exact.scale.w_prime(x), float(exact.scale.w_prime(exact.barrier))
    chart = Chart(fig.BARRIER, "W′(b)").line("Exact", x, curve, colours.CLASSICAL, width=6)
    lows = [least]
    for fit in fits:
        name, colour, dash = METHODS[fit.method]
        chart.line(name, x, fit.w_prime(x), colour, dash=dash, width=2.5)
        lows.append(float(fit.w_prime(fit.barrier)))
        chart.point("", fit.barrier, lows[-1], colour)
    top = min(curve[x > 0.05 * x[-1]].max(), 3 * least)
    shown = padded(np.clip(lows, least / 2, top), top, share=0.15)
    legend = {"x": 1.01, "y": 1}
    return chart.vertical(exact.barrier).figure((0, x[-1]), shown, legend=legend)


def approximation_errors(
    model: LevyModel, discount: float, most: int = 6, shift: float | None = None
) -> Figure:
    """The largest relative error of W against the order; a gap is an order without an answer.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    discount : float
        The continuous discount rate q.
    most : int
        The highest order.
    shift : float, optional
        Where shifted Padé expands the claims' transform.
    """
    chart, orders = Chart("Order", "Largest relative error of W"), np.arange(1, most + 1)
    for method in ("pade", "tijms_pade", "laguerre", "shifted_pade"):
        errors = np.full(most, np.nan)
        for order, fit in by_order(model, discount, method, most, shift).items():
            x = _levels(fit)[-1] * np.linspace(0.05, 1, 40)
            errors[order - 1] = np.abs(fit.w(x) / fit.exact.scale.w(x) - 1).max()
        if np.isfinite(errors).any():
            name, colour, _ = METHODS[method]
            chart.line(name, orders, np.clip(errors, 1e-15, 1e3), colour, width=2.5)
            chart.traces[-1].update(mode="lines+markers", marker={"size": 10})
    return chart.figure((0.8, most + 0.2), log_y=True).update_layout(xaxis={"dtick": 1})


def approximation_losses(fits: Sequence[Approximation], surplus: float) -> Figure:
    """The dividends that each approximation's barrier loses in the true model.

    Parameters
    ----------
    fits : list of Approximation
        Results of `riskcore.approximation` for one model.
    surplus : float
        The capital today.
    """
    losses = np.array([float(fit.value_lost(surplus)) for fit in fits])
    losses[losses < 1e-12 * fits[0].exact.value(surplus)] = 0
    names, shades, _ = zip(*(METHODS[fit.method] for fit in fits), strict=True)
    chart = Chart("Approximation", "Value lost (money)").add(
        type="bar",
        name="Value lost",
        x=list(names),
        y=losses,
        text=[number(loss, 3) for loss in losses],
        textposition="outside",
        marker={"color": list(shades)},
    )
    return chart.figure(None, (0, 1.2 * losses.max() or 1), showlegend=False)
