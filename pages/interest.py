"""Interest on the surplus."""

import math
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

import riskcore as rc
from riskcore.formatting import number, percent, round_up
from riskcore.passage.horizon import time_scale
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
from riskcore.ui.state import visit
from riskcore.ui.worked import variants as worked
from riskcore.validation import Positive, Real
from riskcore.variants.interest.dividends import best_barrier

ABOUT = r"""
Between claims the surplus grows at the rate $c + rX$. With interest no safety loading is needed:
from a large enough surplus the income covers the claims. If the insurer may also borrow at the rate
$r$, it is lost only below $-c/r$, where premiums no longer cover the interest: *absolute ruin*.

The premium $c$ can run in a straight line to another value at a level of the surplus, and stay
there (Tichy). The sidebar's noise is kept, and its variance can grow linearly with the surplus; the
process then has no meaning deep in debt, so borrowing is not offered.

A barrier $b$ is worth $W(x)/W'(b)$, so the best one minimises $W'$. As $W$ grows like $x^{q/r}$,
there is one only if the discount rate $q$ exceeds $r$.

Source: Avram and Perez-Garmendia 2019, *A review of first-passage theory for the Segerdahl-Tichy
risk process and open problems*.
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
PREMIUM_CHANGE = Slider(
    "premium_change",
    "Premium change",
    "What the premium gains or loses as the surplus grows to a level, which you then set.",
    0,
    -0.5,
    0.5,
    Annotated[Real, Field(gt=-1, le=10)],
    percent=True,
)
NOISE_GROWTH = Slider(
    "noise_growth",
    "Noise growth",
    "What the variance gains as the surplus grows by a level, which you then set.",
    0,
    0,
    2,
    percent=True,
)


def premium_level(high: float) -> Slider:
    meaning = "The surplus at which the change is reached."
    return Slider("premium_level", "At the level", meaning, high / 2, high / 50, high, Positive)


def horizon(book: rc.CramerLundberg, high: float) -> Slider:
    unit, meaning = round_up(time_scale(book, high / 10)), "T: years ahead."
    start = round_up(6 * unit)
    return Slider("horizon", "Horizon", meaning, start, unit / 10, 100 * unit, Positive, log=True)


START = {"interest": 0.03, "discount": 0.06, "surplus": 2, "premium_change": 0, "noise_growth": 0}
examples = [
    Preset(name, lundberg(premium, 1, 0, **claims), START | {"interest": r, "discount": q})
    for name, premium, claims, r, q in [
        ("Exponential claims", 1.2, {"law": "exponential", "rate": 1}, 0.05, 0.07),
        ("Premiums below the claims", 0.8, {"law": "exponential", "rate": 1}, 0.05, 0.06),
        ("Pareto claims", 1.3, {"law": "pareto", "shape": 3, "scale": 2}, 0.05, 0.07),
        ("Erlang claims", 2.5, {"law": "erlang", "shape": 2, "rate": 1}, 0.03, 0.04),
    ]
] + [
    Preset(
        "A rebate from a surplus of 6",
        lundberg(1.5, 1, law="exponential", rate=1),
        START | {"premium_change": -0.3, "premium_level": 6},
    ),
    Preset(
        "Noise that grows with the surplus",
        lundberg(1.5, 1, 0.8, law="exponential", rate=1),
        START | {"noise_growth": 1, "premium_level": 4},
    ),
]
with Page("What does interest on the surplus change?", examples) as page:
    book, caution = plain_book(page.model(), noise=True)
    # Only interest below the discount rate has a best barrier. A plan's yield is the first choice.
    discount, earned = current(DISCOUNT), visit().usable.get("investment_yield") or 0
    start = inputs.suggested("interest", earned if 0 < earned < discount else discount / 2)
    upper = inputs.money_range(book)
    reached, years = inputs.steady(premium_level(upper)), inputs.steady(horizon(book, upper))
    given = page.inputs(
        replace(INTEREST, default=start),
        DISCOUNT,
        inputs.surplus(book),
        PREMIUM_CHANGE,
        *[NOISE_GROWTH] * bool(book.sigma),
        *[reached] * bool(current(PREMIUM_CHANGE) or (book.sigma and current(NOISE_GROWTH))),
        *[years] * (page.chosen_view() == "horizon"),
    )
    r, q, x, change = (given[k] for k in ("interest", "discount", "surplus", "premium_change"))
    model = rc.Segerdahl(
        interest=r,
        variance_slope=given.get("noise_growth", 0) * book.sigma**2 / current(reached),
        premium_points=((current(reached), book.premium * (1 + change)),) * bool(change),
        **book.fields(),
    )
    scale = rc.InterestScale(model, q)
    policy = rc.InterestPolicy(scale, best_barrier(scale) if q > r else math.inf)
    policy = policy.best_from(x) if q > r else policy
    risk = ruin_with_interest(model, np.array([x, upper]))[0]
    plain = rc.de_finetti(book, discount=q).best_from(x)
    others = ["the change of premium"] * bool(change) + ["growing noise"] * bool(
        model.variance_slope
    )
    also = f", with {' and '.join(others)}," if others else ""
    page.headline(
        {
            "Ruin if no dividends": risk_text(risk),
            "Without either" if others else "Without interest": risk_text(
                float(rc.ruin(book).probability(x))
            ),
            "Best barrier": policy.barrier if q > r else "none",
            "Value": policy.value(x) if q != r else "not attained",
        },
        f"Interest of {percent(r)}{also} moves the best barrier from {number(plain.barrier)} to "
        f"**{number(policy.barrier)}**, and the value from {number(plain.value(x))} to "
        f"**{number(policy.value(x))}**."
        if q > r
        else "The surplus earns at least the discount rate, so **no barrier need be best**: "
        "waiting costs nothing.",
        caution=caution,
        scope=UNCHECKED,
    )
    borrowing = View("Borrowing", lambda: charts.interest_borrowing(model, upper))
    page.charts(
        ruin=View("Ruin", lambda: charts.interest_ruin(model, x, upper)),
        barriers=View("Value by barrier", lambda: charts.interest_barriers(policy, x)),
        slope=View("W′", lambda: charts.interest_slope(policy)),
        paths=View("Paths", lambda: charts.interest_paths(model, x)),
        horizon=View("Horizon", lambda: charts.interest_horizon(model, x, upper, current(years))),
        deficit=View("Deficit", lambda: charts.interest_deficit(model, q, x, upper)),
        **{} if model.variance_slope else {"borrowing": borrowing},
    )
    scenario = Scenario("de_finetti" if q != r else "ruin", model, {"discount": q, "surplus": x})
    page.finish(scenario, ABOUT, lambda: worked.interest(policy, x))
