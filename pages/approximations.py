"""Classical approximations of the scale function, against the exact one."""

from typing import Annotated

import streamlit as st
from pydantic import Field

import riskcore as rc
from riskcore import plots, presets
from riskcore.dividends.approximation import MOST_POLES
from riskcore.formatting import number, round_up
from riskcore.plots.approximations import METHODS
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.inputs import DISCOUNT
from riskcore.strategies.phrases import barrier_scope
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs.roots_form import roots_form
from riskcore.ui.worked import policies as worked
from riskcore.validation import Positive, Real

ABOUT = r"""
Each method replaces the scale function $W$ by a closed form, and takes the minimum of its slope as
the barrier. The loss is what that barrier gives up in the true model.

- **Exponential** and **De Vylder B** use exponential claims that keep one or two moments.
- **Padé** of order $n$ is the $[n-1/n]$ approximant of $1/(\kappa(s) - q)$ at 0. It needs $2n - 1$
  moments, and order 2 is De Vylder A.
- **Tijms–Padé** first takes out the exact root $\Phi$, and keeps $W(0)$ and $W'(0)$.
- **Laguerre** expands $e^{-\Phi x}W(x)$ about its limit, with an exponent fitted at order 0.
- **Shifted Padé** approximates the claims' transform at $s$ = shift, so it needs no moments.

A model can also be built backwards from $\kappa(s) - q = (s - \Phi)\prod(s + \gamma_i)/\prod(s +
\beta_i)$. Its claims are then a mixture of exponentials with the rates $\beta_i$.

Source: Avram, Horváth, Provost and Solon 2019, *On the Padé and Laguerre–Tricomi–Weeks moments
based approximations of the scale function W and of the optimal dividends barrier*.
"""
ORDER = Slider(
    "order",
    "Order",
    "n: the number of poles, or the last Laguerre term.",
    2,
    1,
    8,
    Annotated[Real, Field(ge=1, le=MOST_POLES)],
    whole=True,
)
built, rate = rc.model_from_roots(roots=[0.25, 2, 6, 20], poles=[1, 4, 16, 32], phi=0.1)
examples = [
    presets.THREE_PHASES,
    presets.TWO_PHASES,
    presets.PERTURBED,
    presets.Preset(
        presets.HEAVY_TAIL.name,
        presets.HEAVY_TAIL.model,
        {**presets.HEAVY_TAIL.inputs, "order": 4, "shift": 1.6},
    ),
    presets.Preset(
        "Chosen roots 0.25, 2, 6, 20", built.to_dict(), {"discount": rate, "surplus": 1}
    ),
]
with Page(
    "How good are the classical approximations?", examples, opens_on=presets.THREE_PHASES
) as page:
    model = page.model()
    unit = round_up(1 / model.typical_size)
    start, meaning = inputs.suggested("shift", unit), "Where shifted Padé fits the claims."
    given = page.inputs(
        DISCOUNT,
        ORDER,
        inputs.surplus(model),
        Slider("shift", "Shift", meaning, start, unit / 100, 10 * unit, Positive, log=True),
    )
    with page.side:
        roots_form()
    q, order, x, shift = given["discount"], given["order"], given["surplus"], given.pop("shift")
    fits, refused = {}, {}
    for method, (name, *_) in METHODS.items():
        at = shift if method == "shifted_pade" else None
        try:
            fits[name] = rc.approximation(model, method=method, discount=q, order=order, shift=at)
        except rc.InputError as error:
            if method == "laguerre":  # which works whenever any method does
                raise
            refused[name] = error.cause.split(";")[0]
    found = list(fits.values())
    losses = {name: float(fit.value_lost(x)) for name, fit in fits.items()}
    value, best, worst = (
        found[0].exact.value(x),
        *(f(losses, key=losses.__getitem__) for f in (min, max)),
    )
    if losses[worst] <= 1e-10 * value:
        sentence = "**No approximation loses anything** here. Load an example to see them differ."
    else:
        sentence = (
            f"Of dividends worth {number(value)}, the barrier of **{best}** loses least "
            f"({number(max(losses[best], 0), 2)}), and that of {worst} most "
            f"({number(losses[worst], 2)})."
        )
    shown = ("Padé", "Tijms–Padé", "Laguerre")
    page.headline(
        {"Exact barrier": found[0].exact.barrier}
        | {name: fits[name].barrier if name in fits else "none" for name in shown},
        sentence + (f" No answer from {', '.join(refused)}; see below." if refused else ""),
        scope=barrier_scope(found[0].exact),
    )
    page.charts(
        slope=View("Slope W′", lambda: plots.approximate_slopes(found)),
        errors=View(
            "Error by order",
            lambda: plots.approximation_errors(model, q, max(6, int(order)), shift),
        ),
        losses=View("Value lost", lambda: plots.approximation_losses(found, x)),
    )
    for name, cause in refused.items():
        st.caption(f"**{name}**: {cause}.")
    chosen = {"method": fits[best].method} | ({"shift": shift} if best == "Shifted Padé" else {})
    page.finish(
        Scenario("approximation", model, given | chosen),
        ABOUT,
        lambda: worked.approximations(fits, x),
    )
