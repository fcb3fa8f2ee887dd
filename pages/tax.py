"""Loss-carry-forward tax."""

from typing import Any

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent
from riskcore.models.limits import Share
from riskcore.plots.records import record_path
from riskcore.presets import Preset, lundberg
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies import STRATEGIES
from riskcore.strategies.inputs import DISCOUNT, TAX_RATE
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation
from riskcore.ui.worked import policies as worked

ABOUT = r"""
Tax is due only while the surplus is at a record high, so past losses are carried forward. A share
$\gamma$ of each new record is paid. A rate of 100% is a dividend barrier, and a higher one takes
capital too. Ruin is a fall below 0, or below your share of the after-tax record.

If a fall of $d(s)$ ruins the firm at the pre-tax record $s$, the discounted chance of getting there
is $P(s) = \exp(-\int_x^s W'(d)/W(d))$, and the tax is worth $\int \gamma P$. With one rate and no
floor, the chance of survival is the untaxed one to the power $1/(1-\gamma)$.

Sources: Kyprianou 2013, *Gerber–Shiu Risk Theory*, chapter 7; Wang and Zhou 2019, *Potential
densities for taxed spectrally negative Lévy risk processes*.
"""
FLOOR = Slider(
    "floor_share",
    "Floor",
    "f: close on falling below this share of the record.",
    0,
    0,
    0.95,
    Share,
    percent=True,
)
SIMPLE = lundberg(1.5, 1, law="exponential", rate=1)
TERMS = {"discount": 0.05, "surplus": 3, "tax_rate": 0.3, "tax_from": 0, "floor_share": 0}

examples = [
    Preset("A light tax", SIMPLE, TERMS),
    Preset(
        "A barrier: 100% from 4 on", SIMPLE, TERMS | {"surplus": 2, "tax_rate": 1, "tax_from": 4}
    ),
    Preset("A heavy tax", SIMPLE, TERMS | {"tax_rate": 2}, "The tax itself can ruin the firm."),
    Preset("A floor at half the record", SIMPLE, TERMS | {"surplus": 4, "floor_share": 0.5}),
    Preset(
        "Two bands, mixed claims",
        lundberg(1.6, 1, law="hyperexponential", weights=[0.8, 0.2], rates=[2, 0.3]),
        TERMS | {"discount": 0.04, "surplus": 2, "tax_rate": 0.5, "tax_from": 8},
    ),
    Preset("Pareto claims", presets.HEAVY_TAIL.model, TERMS),
]
with Page("What does a tax on record profits cost?", examples) as page:
    model = page.model()
    explanation = "Records up to this level are free of tax."
    exempt = Slider("tax_from", "Taxed from", explanation, 0, 0, inputs.money_range(model))
    given = page.inputs(TAX_RATE, inputs.surplus(model), exempt, FLOOR, DISCOUNT)
    x, rate, start, share = (given[k] for k in ("surplus", "tax_rate", "tax_from", "floor_share"))
    terms: dict[str, Any] = {
        "discount": given["discount"],
        "tax_rate": {"levels": [start], "rates": [0, rate]} if start else rate,
    }
    if share and rate < 1:
        terms["drawdown"] = {"fraction": share}
    taxed = rc.tax(model, **terms)
    value, risk = taxed.value(x), taxed.ruin_probability(x)
    free = rc.tax(model, **terms | {"tax_rate": 0})
    untaxed, above = free.ruin_probability(x), f" above {number(start)}" if start else ""
    effect = f"It raises the risk of ruin from {percent(untaxed)} to **{percent(risk)}**."
    if untaxed == 1:
        effect = "Ruin is certain even without it."
    elif rate >= 1:
        effect = f"The surplus can no longer grow{above}, so ruin is certain."
    elif percent(risk) == percent(untaxed):
        effect = f"The risk of ruin stays at **{percent(risk)}**."
    page.headline(
        {
            "Value of the tax": value,
            "Ruin probability": percent(risk),
            "Without tax": percent(untaxed),
        },
        f"Taking {percent(rate)} of every new record{above} is worth **{number(value)}** today. "
        + effect,
        caution="The floor applies only to rates below 100%." if share and rate >= 1 else "",
        scope=STRATEGIES["tax"].scope(taxed),
    )
    page.charts(
        value=View("Value by rate", lambda: plots.tax_value(taxed, x)),
        ruin=View("Ruin by rate", lambda: plots.tax_ruin(taxed, x)),
        density=View("Time spent", lambda: plots.tax_density(taxed, x)),
        paths=View("Path", lambda: record_path(taxed.experiment(x), "Untaxed")),
    )
    check_by_simulation(page, lambda: (taxed.experiment(x), value))
    page.finish(
        Scenario("tax", model, terms | {"surplus": x}),
        ABOUT,
        lambda: worked.tax(taxed, free, rate, x, plain=not (start or share)),
    )
