"""Two correlated Brownian lines."""

import math
from typing import Annotated

from pydantic import Field

import riskcore as rc
from riskcore.formatting import number
from riskcore.plots import two_lines as charts
from riskcore.presets import Preset
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.studies.stand_ins import same_decay
from riskcore.ui.frame.page import Page, View
from riskcore.ui.worked import variants as worked
from riskcore.validation import Positive, Real

ABOUT = r"""
Line $i$ has the surplus $a_i u + p_i t - \sigma_i B_i(t)$, and $B_1, B_2$ have correlation $\rho$.
The chance $P(u)$ that both are ruined, not necessarily at once, falls at the rate
$\gamma = \lim -\log P(u)/u$. This is a rate only: $e^{-\gamma u}$ lacks an unknown factor and is
not the probability.

Line 1 is the sidebar's model if that is Brownian with a positive drift. A Cramér-Lundberg model
gives way to the Brownian line with the same drift and adjustment coefficient. Line 2 is set
relative to line 1.

Source: Dębicki, Ji and Rolski 2019, *Logarithmic asymptotics for probability of component-wise ruin
in a two-dimensional Brownian model*.
"""
STORIES = {
    "separate": "Most likely one line fails first and the other later",
    "simultaneous": "Most likely both fail together",
    "dominated": "The ruin of the safer line brings down the other, so diversifying adds nothing",
}
ORDERS = {"separate": "one by one", "simultaneous": "together", "dominated": "dragged"}
Correlation = Annotated[Real, Field(gt=-1, lt=1)]
CORRELATION = Slider(
    "correlation", "Correlation", "ρ: how the lines move together.", 0.5, -0.99, 0.99, Correlation
)
RATIOS = [
    Slider(f"{name}_ratio", label, "As a multiple of line 1's.", start, 0.1, 10, Positive, log=True)
    for name, label, start in [
        ("drift", "Drift of line 2", 2),
        ("sigma", "Volatility of line 2", 1),
        ("share", "Capital of line 2", 1),
    ]
]

examples = [
    Preset(
        name,
        {"kind": "brownian", "drift": 1, "sigma": 1},
        {"correlation": rho, "drift_ratio": drift, "sigma_ratio": 1, "share_ratio": 1},
    )
    for name, rho, drift in [
        ("One after the other", -0.3, 2),
        ("Both together", 0.5, 2),
        ("One drags the other down", 0.9, 2),
        ("Twin lines, either first", -0.5, 1),
    ]
]
with Page("How much does a second line protect?", examples) as page:
    first = page.model()
    given = page.inputs(CORRELATION, *RATIOS)
    line, caution = same_decay(first)
    drift, sigma = line.drift, line.sigma
    model = rc.BrownianPair(
        drifts=(drift, drift * given["drift_ratio"]),
        sigmas=(sigma, sigma * given["sigma_ratio"]),
        correlation=given["correlation"],
    )
    risk = rc.joint_ruin(model, shares=(1, given["share_ratio"]))
    tenfold = math.log(10)
    page.headline(
        {
            "Capital for a tenth of the risk": tenfold / risk.adjustment_coefficient,
            "For line 1 alone": tenfold / risk.line_coefficients[0],
            "For line 2 alone": tenfold / risk.line_coefficients[1],
            "Likeliest failure": ORDERS[risk.regime],
        },
        f"{STORIES[risk.regime]}. Far out, each further "
        f"**{number(tenfold / risk.adjustment_coefficient)}** of capital in line 1, matched "
        "in line 2, makes joint ruin ten times rarer: a decay rate of "
        f"{number(risk.adjustment_coefficient)}.",
        caution=caution,
    )
    page.charts(
        decay=View("Decay rate", lambda: charts.joint_decay(risk)),
        times=View("Times of ruin", lambda: charts.joint_times(risk)),
        landscape=View("Likeliest times", lambda: charts.joint_landscape(risk)),
    )
    page.finish(
        Scenario("joint_ruin", model, {"shares": list(risk.shares)}),
        ABOUT,
        lambda: worked.two_lines(risk),
    )
