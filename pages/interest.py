"""Interest on the surplus."""

import math
from dataclasses import replace

import numpy as np

import riskcore as rc
from riskcore.formatting import number, percent
from riskcore.plots import interest as charts
from riskcore.presets import Preset, lundberg
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.inputs import DISCOUNT
from riskcore.strategies.phrases import UNCHECKED
from riskcore.studies.curves.variants import ruin_with_interest
from riskcore.studies.frontier import risk_text
from riskcore.studies.stand_ins import plain_book
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs.controls import current
from riskcore.validation import Positive
from riskcore.variants.interest.dividends import best_barrier

ABOUT = r"""
Between claims the surplus grows at the rate $c + rX$. With interest no safety loading is needed:
from a large enough surplus the income covers the claims. If the insurer may also borrow at the rate
$r$, it is lost only below $-c/r$, where premiums no longer cover the interest: *absolute ruin*.

A barrier $b$ is worth $W(x)/W'(b)$, so the best one minimises $W'$. As $W$ grows like $x^{q/r}$,
there is one only if the discount rate $q$ exceeds $r$.

Source: Avram and Perez 2019, *A review of first-passage theory for the Segerdahl-Tichy risk process
and open problems*.
"""
INTEREST = Slider(
    "interest",
    "Interest",
    "r: what the surplus earns.",
    0.05,
    0.001,
    0.2,
    Positive,
    log=True,
    percent=True,
)


examples = [
    Preset(name, lundberg(premium, 1, 0, **claims), {"interest": r, "discount": q, "surplus": 2})
    for name, premium, claims, r, q in [
        ("Exponential claims", 1.2, {"law": "exponential", "rate": 1}, 0.05, 0.07),
        ("Premiums below the claims", 0.8, {"law": "exponential", "rate": 1}, 0.05, 0.06),
        ("Pareto claims", 1.3, {"law": "pareto", "shape": 3, "scale": 2}, 0.05, 0.07),
        ("Erlang claims", 2.5, {"law": "erlang", "shape": 2, "rate": 1}, 0.03, 0.04),
    ]
]
with Page("What does interest on the surplus change?", examples) as page:
    book, caution = plain_book(page.model())
    # Only interest below the discount rate has a best barrier.
    start = inputs.suggested("interest", current(DISCOUNT) / 2)
    given = page.inputs(replace(INTEREST, default=start), DISCOUNT, inputs.surplus(book))
    r, q, x = given.pop("interest"), given["discount"], given["surplus"]
    model = rc.Segerdahl(
        premium=book.premium, interest=r, intensity=book.intensity, claims=book.claims
    )
    scale, upper = rc.InterestScale(model, q), inputs.money_range(book)
    policy = rc.InterestPolicy(scale, best_barrier(scale) if q > r else math.inf)
    policy = policy.best_from(x) if q > r else policy
    risk = ruin_with_interest(model, np.array([x, upper]))[0]
    plain = rc.de_finetti(book, discount=q).best_from(x)
    page.headline(
        {
            "Ruin if no dividends": risk_text(risk),
            "Without interest": risk_text(float(rc.ruin(book).probability(x))),
            "Best barrier": policy.barrier if q > r else "none",
            "Value": policy.value(x) if q != r else "not attained",
        },
        f"Interest of {percent(r)} moves the best barrier from {number(plain.barrier)} to "
        f"**{number(policy.barrier)}**, and the value from {number(plain.value(x))} to "
        f"**{number(policy.value(x))}**."
        if q > r
        else "The surplus earns at least the discount rate, so **no barrier need be best**: "
        "waiting costs nothing.",
        caution=caution,
        scope=UNCHECKED,
    )
    page.charts(
        ruin=View("Ruin", lambda: charts.interest_ruin(model, x, upper)),
        barriers=View("Value by barrier", lambda: charts.interest_barriers(policy, x)),
        slope=View("W′", lambda: charts.interest_slope(policy)),
        paths=View("Paths", lambda: charts.interest_paths(model, x)),
        borrowing=View("With borrowing", lambda: charts.interest_borrowing(model, upper)),
    )
    page.finish(Scenario("de_finetti" if q != r else "ruin", model, given), ABOUT)
