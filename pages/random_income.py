"""Ruin when income is lumpy, steps after a quiet spell, or claims depend on the wait."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

import riskcore as rc
from riskcore import presets
from riskcore.formatting import number, percent
from riskcore.numerics import Array
from riskcore.plots.figure import Figure, span
from riskcore.plots.renewal import against_plain, ruin_by_time_and_claim
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.studies.incomes import income_models
from riskcore.studies.stand_ins import plain_book
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs.controls import current
from riskcore.ui.worked import variants as worked
from riskcore.validation import Real
from riskcore.variants.random_income.ruin import income_ruin

ABOUT = r"""
Claims follow Erlang waits $T$ with the sidebar's mean, and an income $R(T)$ is earned in between.
Every income here has the sidebar's premium as its mean. With phase-type claims the probability of
ruin is a sum of terms $C_j e^{-R_j x}$, over the roots of $\mathbb{E}\,e^{R(Y - R(T))} = 1$.

*When* is the joint law of the time of ruin and the number of claims: the area under a curve is the
chance of ruin by that claim.

Lumps are exponential with the mean of a claim. A no-claim discount changes the premium after a
quiet spell, so that the loading holds. Under dependence the claims are exponential: half follow a
short wait and half a long one, with the sidebar's mean overall. A gain replaces a claim, and has
the smaller of the two means.

Source: Wang 2022, *On first passage time related problems for some insurance risk processes*,
chapters 2 and 3.
"""
FEATURES = {"lumpy": "Lumpy income", "step": "No-claim discount", "late": "Claims depend on waits"}
SCOPES = {
    "lumpy": "The lumps are exponential, with the mean of a claim.",
    "step": "The later premium keeps the loading.",
    "late": "The claims here are of two exponential laws, with the sidebar's mean overall.",
}


def between(
    name: str, label: str, explanation: str, default: float, low: float, high: float, **more: bool
) -> Slider:
    domain: Any = Annotated[Real, Field(ge=low, le=high)]
    return Slider(name, label, explanation, default, low, high, domain, **more)


SHAPE = between("wait_shape", "Regularity", "Erlang shape of a wait.", 1, 1, 10, whole=True)
COUNT = between("claim_count", "Claims counted", "n: how far to look.", 50, 2, 200, whole=True)
OWN = {
    "lumpy": [],
    "step": [
        between("early", "Early premium", "As a share of the mean.", 1.25, 0, 2, percent=True),
        between("after", "Quiet spell", "ξ: in mean waits, until the change.", 1, 0.1, 1.5),
    ],
    "late": [
        between("late_size", "Late claims", "Their mean over early ones'.", 4, 0.1, 10, log=True),
        between("gain_chance", "Gains", "g: their share of events.", 0, 0, 0.9, percent=True),
    ],
}
EXAMPLES = [
    presets.Preset(
        "Wang 2022, Table 2.2",
        presets.lundberg(1.2, 0.2, law="exponential", rate=0.2),
        {"feature": "lumpy", "surplus": 5, "wait_shape": 1, "claim_count": 100},
    ),
    presets.Preset(
        "Wang 2022, Table 2.8",
        presets.lundberg(1.2057, 0.2, law="exponential", rate=0.2),
        {"feature": "step", "surplus": 5, "wait_shape": 1, "early": 1.5 / 1.2057, "after": 1},
    ),
    presets.Preset(
        "Wang 2022, Figure 3.1",
        presets.lundberg(2, 1, law="exponential", rate=0.4),
        {"feature": "late", "surplus": 5, "wait_shape": 1, "late_size": 4, "gain_chance": 0.2},
    ),
]


with Page("What if income is uncertain?", EXAMPLES) as page:
    sidebar = page.model()
    plain, note = plain_book(sidebar, phase_type=True)
    feature = page.choice("feature", "Feature", FEATURES)
    counting = page.chosen_view() in ("claims", "when")
    given = page.inputs(inputs.surplus(plain), *OWN[feature], SHAPE, *[COUNT] * counting)
    x, count = given["surplus"], int(current(COUNT))
    page.in_link(claim_count=count)
    if note:
        note += f" Under the sidebar's own, ruin has {percent(rc.ruin(sidebar).probability(x))}."
    models = income_models(feature, plain, given)
    risks = {name: income_ruin(model) for name, model in models.items()}
    usual = rc.RandomIncome(
        premium=plain.premium, waits=rc.Exponential(rate=plain.intensity), claims=plain.claims
    )
    name, risk = next(iter(risks.items()))
    chance, steady = percent(risk.probability(x)), percent(income_ruin(usual).probability(x))
    depth = number(risk.mean_deficit(x))
    cause = {"lumpy": "income in lumps", "step": "these premiums", "late": "dependent claims"}
    page.headline(
        {"Ruin probability": chance, "In the plain model": steady, "Mean deficit": depth},
        f"With {cause[feature]}, ruin from a surplus of {number(x)} has probability **{chance}**, "
        f"against {steady} in the plain model. It leaves a mean deficit of {depth}.",
        caution=note,
        scope=SCOPES[feature] + " The waits are Erlang too." * (given["wait_shape"] > 1),
    )
    levels = np.linspace(0, span(x, 12 * plain.claims.mean), 121)

    def by_surplus(measure: str, **more: Any) -> Figure:
        curves = {name: getattr(risk, measure)(levels) for name, risk in risks.items()}
        reference = getattr(income_ruin(usual), measure)(levels)
        return against_plain(curves, levels, reference, mark=x, **more)

    def by_count() -> Figure:
        def curve(model: rc.RandomIncome) -> Array:
            return rc.ruin_by_claim(model, claim_count=count).by_count(x)

        curves = {name: curve(model) for name, model in models.items()}
        return against_plain(
            curves, np.arange(1.0, count + 1), curve(usual), x_title="Claims so far"
        )

    page.charts(
        ruin=View("Ruin", lambda: by_surplus("probability")),
        claims=View("By claim", by_count),
        when=View("When", lambda: ruin_by_time_and_claim(models[name], usual, x, count)),
        deficit=View("Deficit", lambda: by_surplus("deficit", y_title="Deficit × chance (money)")),
        depth=View(
            "Given ruin", lambda: by_surplus("mean_deficit", y_title="Mean deficit (money)")
        ),
    )
    page.finish(
        Scenario("ruin", models[name], {"surplus": x}), ABOUT, lambda: worked.random_income(risk, x)
    )
