"""The probability of ruin, and the capital that keeps it low."""

import math

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent
from riskcore.scenario import Scenario
from riskcore.ui import inputs
from riskcore.ui.controls import Slider
from riskcore.ui.page import Page, View
from riskcore.validation import Probability

ABOUT = r"""
No dividends are paid and there is no time limit. With an expected gain $m > 0$ a year the
probability of ruin is $\psi(x) = 1 - m\,W(x)$, for the scale function $W$ at discount 0; otherwise
ruin is certain.

If the Laplace exponent has a root $-R < 0$, then $\psi(x) \le e^{-Rx}$ (Lundberg's bound). Heavy
tails have no such root: $\psi$ then falls more slowly than any exponential.

Source: Kyprianou 2013, *Gerber–Shiu Risk Theory*, chapter 4.
"""
TARGET = Slider(
    "target",
    "Target risk",
    "The probability of ruin that you would accept.",
    0.005,
    1e-6,
    0.5,
    Probability,
    log=True,
    percent=True,
)

examples = [presets.TEXTBOOK, presets.HEAVY_TAIL, presets.ERLANG, presets.BROWNIAN]
with Page("How likely is ruin?", examples) as page:
    model = page.model()
    given = page.inputs(inputs.surplus(model), TARGET)
    x, target = given["surplus"], given.pop("target")
    risk = rc.ruin(model)
    chance, capital = percent(float(risk.probability(x))), risk.capital(target)
    decay = risk.adjustment_coefficient
    if model.mean_gain <= 0:
        sentence = (
            "**Ruin is certain**, whatever the capital: income does not exceed the expected losses."
        )
    else:
        needed = (
            "more capital than can be computed"
            if math.isinf(capital)
            else f"a surplus of **{number(capital)}**"
        )
        sentence = (
            f"With a surplus of {number(x)} and no dividends, the chance of ever being ruined is "
            f"**{chance}**. Keeping it to {percent(target)} takes {needed}."
            + ("" if decay else " The tail is heavy, so there is no Lundberg bound.")
        )
    page.headline(
        {
            "Ruin probability": chance,
            "Capital for the target": capital,
            "Lundberg bound": percent(math.exp(-decay * x)) if decay else "none",
            "Expected gain a year": model.mean_gain,
        },
        sentence,
    )
    page.charts(probability=View("Probability", lambda: plots.ruin_probability(risk, x, target)))
    page.finish(Scenario("ruin", model, given), ABOUT)
