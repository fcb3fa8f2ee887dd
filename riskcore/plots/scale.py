"""Charts of the scale functions and the Laplace exponent."""

from typing import Literal

import numpy as np

from riskcore import colours
from riskcore.engine.scale import Scale
from riskcore.formatting import number
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, grid, padded, span

_NAMES = {"w": "W", "w_prime": "W′", "w_second": "W″", "z": "Z", "z_prime": "Z′", "z_bar": "Z̄"}
Function = Literal["w", "w_prime", "w_second", "z", "z_prime", "z_bar"]


def scale_function(scale: Scale, surplus: float, function: Function = "w") -> Figure:
    """One of the scale functions against the surplus.

    Parameters
    ----------
    scale : Scale
        The result of `riskcore.scale`.
    surplus : float
        The capital today.
    function : str
        "w", "w_prime", "w_second", "z", "z_prime" or "z_bar".
    """
    decay = scale.model.negative_root(scale.discount)
    settles = 3 / decay if decay else 15 * scale.model.typical_size
    shown = min(settles, 3 / scale.phi) if scale.phi else settles
    x = grid(span(shown, 1.15 * surplus, room=1), surplus)
    curve = scale.discount * scale.w(x) if function == "z_prime" else getattr(scale, function)(x)
    name, here = _NAMES[function], curve[x.searchsorted(surplus)]
    chart = Chart(fig.SURPLUS, f"{name}(x)").line(name, x, curve, colours.CLASSICAL)
    chart.point(number(here), surplus, here, colours.NEUTRAL)
    return chart.figure((0, x[-1]), padded(curve[x > 0.02 * x[-1]], here, 0))


def laplace_exponent(scale: Scale) -> Figure:
    """Kappa on the real axis, with the points where it equals the discount rate.

    Parameters
    ----------
    scale : Scale
        The result of `riskcore.scale`.
    """
    model, q = scale.model, scale.discount
    decay = model.negative_root(q)
    width = max(scale.phi, decay or 0) or 0.5 / model.typical_size
    lower = -min(1.4 * (decay or width), ((decay or 0) + model.decay_rate) / 2)
    s = np.union1d(np.linspace(lower, max(1.6 * scale.phi, 0.6 * width), 120), [0, scale.phi])
    curve = model.laplace_exponent(s)
    chart = Chart("s (per unit of money)", "κ(s) (per year)").line("κ", s, curve, colours.CLASSICAL)
    chart.line("Discount rate q", s[[0, -1]], [q, q], colours.NEUTRAL, dash="dash", width=2)
    chart.point(f"Φ = {number(scale.phi)}", scale.phi, q, side="top left")
    if decay:
        chart.point(f"−R = {number(-decay)}", -decay, q, colours.CLASSICAL, "top right")
    return chart.figure((s[0], s[-1]), padded(curve[s >= -(decay or 0)], q, share=0.2))


def exponent_roots(scale: Scale) -> Figure:
    """The roots of kappa(s) = discount in the complex plane; see `Scale.roots`.

    Parameters
    ----------
    scale : Scale
        The result of `riskcore.scale`.
    """
    roots = scale.roots
    chart = Chart("Real part of s (per unit of money)", "Imaginary part").vertical(0)
    marker = {"color": colours.CLASSICAL, "size": 12, "symbol": "diamond"}
    chart.add(
        type="scatter",
        mode="markers",
        name="Other roots",
        x=roots[1:].real,
        y=roots[1:].imag,
        marker=marker,
    )
    chart.point(f"Φ = {number(scale.phi)}", scale.phi, 0)
    return chart.figure(padded(roots.real, 0, share=0.2), padded(roots.imag))
