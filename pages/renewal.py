"""Ruin when claims arrive regularly or in bursts."""

from typing import Annotated

import numpy as np
from pydantic import Field

import riskcore as rc
from riskcore import presets
from riskcore.formatting import number, percent
from riskcore.numerics import Curve
from riskcore.plots import renewal as plots
from riskcore.plots.figure import Figure, span
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.studies.stand_ins import plain_book, rescaled_waits, waits_with
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs.controls import current
from riskcore.ui.worked import variants as worked
from riskcore.validation import Probability, Real
from riskcore.variants.renewal.ruin import renewal_ruin
from riskcore.variants.renewal.spectral import PhaseCount, completely_monotone

ABOUT = r"""
The waits $V$ between claims are independent, with the sidebar's mean, and a full wait starts at
time 0 (Sparre Andersen). Burstiness is $\mathrm{Var}\,V/(\mathbb{E}V)^2$: 1 is a Poisson stream,
less a mixture of Erlang laws, and more a mixture of two exponential laws.

For Pareto claims, Weibull claims of shape 1/2 and gamma claims of shape below 1, each new low of
the surplus is a continuous mixture of exponential laws. Keeping $k$ of them gives $\psi_k$, with
$|\psi - \psi_k| \le D\phi(1-\phi)/((1-\phi H)(1-\phi H_k))$, where $\phi = \psi(0)$ and $D$ is the
largest distance between the true law $H$ of a new low and $H_k$.

Source: Albrecher and Vatamidou 2019, *Ruin probability approximations in Sparre Andersen models
with completely monotone claims*.
"""
BURSTINESS = Slider(
    "burstiness",
    "Burstiness",
    "Of the waits: 1 is a Poisson stream.",
    3,
    0.1,
    30,
    Annotated[Real, Field(ge=0.05, le=1000)],
    log=True,
)
PHASES = Slider(
    "phases", "Phases", "k: exponentials in the approximation.", 10, 2, 200, PhaseCount, whole=True
)
ACCURACY = Slider(
    "accuracy", "Accuracy", "δ: the error to guarantee.", 0.02, 0.001, 0.2, Probability, log=True
)
PAPER = {"table": ([0.4, 0.6], [1, 5]), "weibull": ([0.2, 0.8], [1, 1 / 9])}
WAITS = {"free": "Waits by burstiness", "table": "Waits of Table 1", "weibull": "Waits of §5.3"}
EXAMPLES = [
    presets.Preset(
        "Bursts of exponential claims",
        presets.TEXTBOOK.model,
        {"waits": "free", "burstiness": 3, "surplus": 5},
    ),
    presets.Preset(
        "Albrecher and Vatamidou 2019, Pareto",
        presets.lundberg(1, 1 / 0.52, law="pareto", shape=2, scale=1 / 3),
        {"waits": "table", "surplus": 30, "phases": 67, "accuracy": 0.02},
    ),
    presets.Preset(
        "Albrecher and Vatamidou 2019, Weibull",
        presets.lundberg(1, 1 / 7.4, law="weibull", shape=0.5, scale=3),
        {"waits": "weibull", "surplus": 17, "phases": 11, "accuracy": 0.05},
    ),
]


with Page("What if claims come in bursts?", EXAMPLES, opens_on=EXAMPLES[1]) as page:
    plain, note = plain_book(page.model())
    chosen = page.choice("waits", "Waits", WAITS)
    spectral = completely_monotone(plain.claims) and plain.loading > 1e-6
    given = page.inputs(
        *[BURSTINESS] * (chosen == "free"),
        inputs.surplus(plain),
        *[PHASES] * spectral,
        *[ACCURACY] * (spectral and page.chosen_view() == "needed"),
    )
    x = given["surplus"]
    if chosen == "free":
        waits = waits_with(given["burstiness"], plain.intensity)
    else:
        waits = rescaled_waits(*PAPER[chosen], plain.intensity)

    def renewal(law: rc.ClaimLaw) -> rc.SparreAndersen:
        return rc.SparreAndersen(premium=plain.premium, waits=law, claims=plain.claims)

    model, upper = renewal(waits), span(x, 12 * plain.claims.mean)
    risk, poisson = renewal_ruin(model), rc.ruin(plain)
    chance, usual = percent(risk.probability(x)), percent(poisson.probability(x))
    figures = {"Ruin probability": chance, "With Poisson arrivals": usual}
    sentence = (
        f"From a surplus of {number(x)} ruin has probability **{chance}**, against {usual} if the "
        "same claims came as a Poisson stream."
        if model.margin > 0
        else "**Ruin is certain** under any waits: income does not exceed the expected claims."
    )
    levels = np.linspace(0, upper, 61)

    def beside(curves: dict[str, Curve]) -> Figure:
        values = {name: curve(levels) for name, curve in curves.items()}
        return plots.against_plain(values, levels, poisson.probability(levels), mark=x)

    def by_waits() -> Figure:
        laws = {"Very bursty (10)": waits_with(10, plain.intensity)}
        laws["Erlang (0.25)"] = waits_with(0.25, plain.intensity)
        if plain.claims.phases is not None:
            laws["Fixed (0)"] = rc.Fixed(size=1 / plain.intensity)
        others = {name: renewal_ruin(renewal(law)).probability for name, law in laws.items()}
        return beside({"Your waits": risk.probability, **others})

    views = {
        "ruin": View("Ruin", lambda: beside({"Your waits": risk.probability})),
        "by_waits": View("By waits", by_waits),
    }
    if spectral:
        fit = rc.spectral_ruin(model, phases=given["phases"])
        enough = rc.spectral_ruin(model, accuracy=current(ACCURACY))
        page.in_link(accuracy=enough.accuracy)
        figures[f"With {fit.count} phases"] = percent(fit.approximation(x))
        figures["Error bound"] = percent(fit.error_bound(x))
        views = {
            "spectral": View("Spectral", lambda: plots.spectral_fit(fit, upper)),
            **views,
            "error": View("Error", lambda: plots.spectral_error(fit, upper)),
            "needed": View("Phases", lambda: plots.phases_needed(enough, upper)),
            "staircase": View("Staircase", lambda: plots.spectral_staircase(fit)),
        }
    else:
        figures["From a surplus of 0"] = percent(risk.probability(0))
    page.headline(figures, sentence, caution=note)
    page.charts(**views)
    page.finish(Scenario("ruin", model, {"surplus": x}), ABOUT, lambda: worked.renewal(risk, x))
