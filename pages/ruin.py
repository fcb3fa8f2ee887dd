"""The probability of ruin, and the capital that keeps it low."""

import math
from typing import Annotated

from pydantic import Field

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs.controls import current
from riskcore.ui.worked import passage as worked
from riskcore.validation import Probability, Real

ABOUT = r"""
No dividends are paid and there is no time limit. With an expected gain $m > 0$ a year the
probability of ruin is $\psi(x) = 1 - m\,W(x)$, for the scale function $W$ at discount 0; otherwise
ruin is certain.

If the Laplace exponent has a root $-R < 0$, then $\psi(x) \le e^{-Rx}$ (Lundberg's bound), and
$\psi(x) \sim C e^{-Rx}$ with $C = m / |\kappa'(-R)|$ (Cramér's asymptote). $R$ is the adjustment
coefficient. Heavy tails have no such root: $\psi$ then falls more slowly than any exponential.

Without noise the surplus sets a geometric number of new minima. The firm survives if they all stay
above 0, and the chart of new minima splits that chance by their number (Pollaczek–Khintchine).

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
TERMS = Slider(
    "terms",
    "Terms",
    "How many Pollaczek–Khintchine terms the chart of new minima stacks.",
    5,
    1,
    12,
    Annotated[Real, Field(ge=1, le=40)],
    whole=True,
)
STEPS = presets.Preset(
    "Erlang claims, five new minima",
    presets.lundberg(2.5, 1, law="erlang", shape=2, rate=1),
    {"surplus": 5, "terms": 5},
)

examples = [presets.TEXTBOOK, presets.HEAVY_TAIL, presets.ERLANG, presets.BROWNIAN, STEPS]
with Page("How likely is ruin?", examples) as page:
    model = page.model()
    stepping = model.steady_income < math.inf and model.mean_gain > 0
    counting = stepping and page.chosen_view() == "minima"
    given = page.inputs(inputs.surplus(model), TARGET, *[TERMS] * counting)
    terms = int(given.pop("terms", current(TERMS)))
    x, target = given["surplus"], given.pop("target")
    risk = rc.ruin(model)
    chance, capital = percent(float(risk.probability(x))), risk.capital(target)
    decay, constant = risk.adjustment_coefficient, risk.lundberg_constant or 0.0
    asymptote = constant * math.exp(-(decay or 0) * x)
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
        )
        sentence += (
            f" The adjustment coefficient is R = {number(decay)}, and Cramér's asymptote gives "
            f"{percent(asymptote)}."
            if decay
            else " The tail is too heavy for an adjustment coefficient or a Lundberg bound."
        )
    page.headline(
        {
            "Ruin probability": chance,
            "Capital for the target": capital,
            "Lundberg bound": percent(math.exp(-decay * x)) if decay else "none",
            "Expected gain a year": model.mean_gain,
        },
        sentence,
        also={"Adjustment coefficient": decay, "Cramér's constant": constant} if decay else None,
    )
    views = {
        "probability": View("Probability", lambda: plots.ruin_probability(risk, x, target)),
        "paths": View("Surplus paths", lambda: plots.surplus_paths(risk, x)),
        "horizons": View("Within a horizon", lambda: plots.ruin_by_horizon(risk, x)),
    }
    if stepping:
        page.in_link(terms=terms)
        views["minima"] = View("New minima", lambda: plots.new_minima(rc.extremes(model), x, terms))
    page.charts(**views)
    page.finish(Scenario("ruin", model, given), ABOUT, lambda: worked.ruin(risk, x))
