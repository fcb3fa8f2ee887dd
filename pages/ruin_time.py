"""The time of ruin, and the deficit that it leaves."""

import math

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent, round_up
from riskcore.passage.horizon import time_scale
from riskcore.presets import Preset, lundberg
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.phrases import duration
from riskcore.studies.frontier import risk_text
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.worked import passage as worked
from riskcore.validation import Positive

ABOUT = r"""
No dividends are paid. The chance of ruin by time $t$ is the inverse Laplace transform in $q$ of
$E[e^{-q\tau}]/q$, for the time of ruin $\tau$. It is never discounted.

The other figures are discounted at rate $q$, and count only a ruin that comes before the surplus
has gained the amount at which you stop (0 means never). Until then the surplus spends the
discounted time $r(s)\,ds$ at the level $s$, where $r(s) = W(x)\,W(a-s)/W(a) - W(x-s)$ for the upper
level $a$. The surplus just before ruin and the deficit have the joint density
$\lambda\,r(s)\,f(s+y)$, for the claim density $f$. With noise the surplus may also creep through 0
without a deficit. Only finitely many claims a year have the chart of the joint density.

Source: Kyprianou 2013, *Gerber–Shiu Risk Theory*, chapters 4 and 5.
"""
START = {"surplus": 2, "discount": 0.05, "horizon": 10, "headroom": 0}
examples = [
    Preset(
        "Exponential claims",
        lundberg(1.5, 1, law="exponential", rate=1),
        START,
        "The deficit forgets the surplus before it.",
    ),
    Preset(
        "Pareto claims of the same mean",
        lundberg(1.4, 1, law="pareto", shape=3, scale=2),
        START,
        "Ruin from high up goes deeper.",
    ),
    Preset("Creeping", lundberg(1.5, 1, 0.8, law="exponential", rate=1), {**START, "headroom": 5}),
    presets.BROWNIAN,
]
with Page("When does ruin come, and how deep?", examples) as page:
    model = page.model()
    high = inputs.money_range(model)
    unit = round_up(time_scale(model, high / 10))
    start = inputs.suggested("horizon", round_up(6 * unit))
    given = page.inputs(
        Slider(
            "horizon",
            "Horizon",
            "T: years ahead.",
            start,
            unit / 10,
            300 * unit,
            Positive,
            log=True,
        ),
        inputs.surplus(model),
        inputs.OPTIONAL_DISCOUNT,
        Slider("headroom", "Stop after a gain of", "a − x; at 0 there is no stop.", 0, 0, high),
    )
    x, q, gain = given["surplus"], given["discount"], given.pop("headroom")
    upper = x + gain if gain else math.inf
    risk = rc.ruin(model, horizon=given["horizon"])
    race = rc.two_sided_exit(model, upper=upper, discount=q)
    soon, ever = float(risk.probability(x)), float(rc.ruin(model).probability(x))
    price = float(race.exit_down(x))
    figures: dict[str, float | str] = {
        "Within the horizon": risk_text(soon),
        "Ever": percent(ever),
        "Price of 1 at ruin": price,
    }
    sentence = (
        f"From a surplus of {number(x)}, with no dividends, ruin comes within "
        f"{duration(given['horizon'])} with probability **{risk_text(soon)}**."
    )
    views = {"when": View("When", lambda: plots.ruin_in_time(risk, x))}
    scope = ""
    if model.has_jumps:
        penalty = {"name": "deficit_power", "power": 1}
        depth = rc.gerber_shiu(model, upper=upper, discount=q, penalty=penalty)
        cost = float(depth.value(x))
        figures["Mean deficit"] = cost / price if price else "none"
        when = f"if it comes before {number(upper)} is reached" if gain else "whenever it comes"
        sentence += f" Covering the deficit, {when}, costs **{number(cost)}** today."
        scope = "The mean deficit weights each ruin by its discount factor." * (q > 0)
        views["deficit"] = View("How deep", lambda: plots.deficit_law(depth, x))
    if model.compound_poisson:
        views["joint"] = View("From where", lambda: plots.ruin_map(depth, x))
    if gain:
        first = percent(float(rc.two_sided_exit(model, upper=upper).exit_up(x)))
        sentence += f" The chance of reaching {number(upper)} first is {first}."
    page.headline(figures, sentence, scope=scope)
    page.charts(**views, levels=View("Time at each level", lambda: plots.time_at_levels(race, x)))
    page.finish(Scenario("ruin", model, given), ABOUT, lambda: worked.price_at_ruin(race, x))
