"""The scale functions and the Laplace exponent."""

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number
from riskcore.scenario import Scenario
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.worked import passage as worked

ABOUT = r"""
The Laplace exponent is $\kappa(s) = \log E\,e^{sX_1}$, and $\Phi$ is the largest root of
$\kappa(s) = q$. The scale function $W$ is 0 below 0 and has the Laplace transform
$1/(\kappa(s) - q)$. Then $Z(x) = 1 + q\int_0^x W$, so $Z' = qW$, and $\bar Z(x) = \int_0^x Z$.

For Brownian motion and phase-type claims, $W(x) = \sum_r e^{rx}/\kappa'(r)$ over all roots $r$ of
$\kappa(s) = q$, and the chart of roots shows them all. For other laws it shows the real ones.

Source: Avram, Horváth, Provost and Solon 2019, *On the Padé and Laguerre–Tricomi–Weeks moments
based approximations of the scale function W and of the optimal dividends barrier*.
"""

examples = [
    presets.TEXTBOOK,
    presets.TWO_PHASES,
    presets.PERTURBED,
    presets.ERLANG,
    presets.HEAVY_TAIL,
]
with Page("What do the scale functions look like?", examples) as page:
    model = page.model()
    given = page.inputs(inputs.OPTIONAL_DISCOUNT, inputs.surplus(model))
    x = given["surplus"]
    scale = rc.scale(model, discount=given["discount"])
    growth = (
        f"Far out, W grows like exp({number(scale.phi)} x)."
        if scale.phi
        else "With Φ = 0, W does not grow exponentially."
    )
    page.headline(
        {
            "W(x)": scale.w(x),
            "W′(x)": scale.w_prime(x),
            "Z(x)": scale.z(x),
            "Largest root Φ": scale.phi,
        },
        f"At a surplus of {number(x)}, W is **{number(scale.w(x))}**. W(x) / W(b) is the present "
        f"value of 1 paid on reaching b before ruin. {growth}",
    )
    page.charts(
        w=View("W", lambda: plots.scale_function(scale, x, "w")),
        w_prime=View("W′", lambda: plots.scale_function(scale, x, "w_prime")),
        w_second=View("W″", lambda: plots.scale_function(scale, x, "w_second")),
        z=View("Z", lambda: plots.scale_function(scale, x, "z")),
        z_prime=View("Z′", lambda: plots.scale_function(scale, x, "z_prime")),
        z_bar=View("Integral of Z", lambda: plots.scale_function(scale, x, "z_bar")),
        exponent=View("Laplace exponent", lambda: plots.laplace_exponent(scale)),
        roots=View("Roots", lambda: plots.exponent_roots(scale)),
    )
    page.finish(Scenario("scale", model, given), ABOUT, lambda: worked.scale_functions(scale, x))
