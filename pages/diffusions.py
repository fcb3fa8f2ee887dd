"""A surplus without jumps: a stop-loss against a take-profit, and dividends and ruin."""

from dataclasses import replace
from functools import partial

import numpy as np

import riskcore as rc
from riskcore import presets
from riskcore.formatting import number, percent, round_up
from riskcore.models.base import LevyModel
from riskcore.plots import diffusions as plots
from riskcore.plots.figure import Figure, span
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.inputs import DISCOUNT, allowed_fall
from riskcore.strategies.phrases import duration, payout_rule
from riskcore.studies.curves.diffusions import gain_hazards, races
from riskcore.studies.frontier import risk_text
from riskcore.studies.stand_ins import same_variance
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs.controls import current
from riskcore.ui.worked import variants as worked
from riskcore.validation import Positive
from riskcore.variants.diffusions.gain import diffusion_gain

ABOUT = r"""
The surplus is a diffusion with the sidebar's mean and variance, started at 0 and pulled back
towards 0 at the rate of reversion (Ornstein–Uhlenbeck). With running maximum $S$ and minimum $Q$,
a draw-down is $S - X = a$ and a draw-up is $X - Q = b$. Time runs out at an exponential rate.

The gain of $S$ before a draw-down has the hazard $F(u)/\int_{u-a}^u F$, for the scale density $F$.
It is exponential for every $a$ only if drift over variance is constant. The tuned diffusion has a
flat hazard at one draw-down alone; the geometric one starts at $3a$.

For dividends the surplus starts at $x$, has the drift $\mu - kX$ and is ruined at 0. A barrier $b$
is worth $W(x)/W'(b)$, where $W$ vanishes at 0 and solves $(\mathcal{L} - q)W = 0$.

Sources: Gapeev, Rodosthenous and Chinthalapati 2019, *On the Laplace transforms of the first
hitting times for drawdowns and drawups of diffusion-type processes*; Mayerhofer 2019, *Three essays
on stopping*; Avram, Grahovac and Vardar-Acar 2019, *The W, Z paradigm for the first passage of
strong Markov processes without positive jumps*.
"""


def example(
    name: str,
    drift: float,
    sigma: float,
    drawup: float,
    reversion: float = 0,
    horizon_rate: float = 0,
) -> presets.Preset:
    given = {"drawdown": 1, "drawup": drawup, "reversion": reversion, "horizon_rate": horizon_rate}
    model = {"kind": "brownian", "drift": drift, "sigma": sigma}
    return presets.Preset(name, model, {**given, "question": "race"})


EXAMPLES = [
    example("A random horizon", 0.2, 1, 1.5, horizon_rate=0.5),
    example("Mean reversion", 0.5, 0.8, 1.5, reversion=1),
    example("Mayerhofer 2019, no drift", 0, 1, 1),
    presets.Preset(
        "Dividends from a reverting surplus",
        {"kind": "brownian", "drift": 1, "sigma": 1.5},
        {"question": "dividends", "pull": 0.1, "discount": 0.05, "surplus": 2, "stop_after": 2},
    ),
]
QUESTIONS = {"race": "A fall against a rise", "dividends": "Dividends and ruin"}
PULL = Slider(
    "pull", "Reversion", "k: the yearly pull towards 0.", 0.1, 0.01, 2, log=True, zero_notch=True
)
HORIZON = Slider("horizon", "Horizon", "T: years ahead.", 10, 0.1, 100, Positive, log=True)


def fall_or_rise(page: Page, sidebar: LevyModel) -> None:
    plain, note = same_variance(sidebar)
    drift, sigma = plain.drift, plain.sigma
    unit = round_up(sigma / max(1, abs(drift) / sigma))
    pace = round_up((sigma / unit) ** 2)

    def size(name: str, label: str, explanation: str, start: float) -> Slider:
        start = inputs.suggested(name, start)
        return Slider(name, label, explanation, start, unit / 10, 4 * unit, Positive)

    def rate(name: str, label: str, explanation: str) -> Slider:
        return Slider(name, label, explanation, 0, pace / 100, pace, log=True, zero_notch=True)

    given = page.inputs(
        size("drawdown", "Draw-down", "a: the fall from the maximum that stops you.", unit),
        size("drawup", "Draw-up", "b: the rise from the minimum that stops you.", 1.5 * unit),
        rate("reversion", "Reversion", "The yearly rate of the pull towards the start."),
        rate("horizon_rate", "Horizon rate", "One over the mean time allowed, in years."),
    )
    reversion, a, b = given.pop("reversion"), given["drawdown"], given["drawup"]
    pulled = rc.Diffusion(
        family="ornstein_uhlenbeck", drift=drift, reversion=reversion, sigma=sigma
    )
    model: rc.Brownian | rc.Diffusion = pulled if reversion else plain
    race = partial(races, model, horizon_rate=given["horizon_rate"])

    result = rc.drawdown_drawup(model, surplus=0, **given)
    down, up = percent(result.drawdown_first), percent(result.drawup_first)
    page.headline(
        {
            "Draw-down first": down,
            "Draw-up first": up,
            "Mean gain before a fall": diffusion_gain(pulled, drawdown=a).mean_gain,
            f"Years to climb {number(b)}": rc.reflected_hitting(model, upper=b).mean_time(0),
        },
        f"A fall of {number(a)} from the maximum comes first with probability **{down}**, and a "
        f"rise of {number(b)} from the minimum with probability {up}.",
        caution=note,
    )
    top, slow = max(2 * a, 1.25 * b), reversion > 0
    drawups = np.union1d(np.linspace(top / 20, top, 7 if slow else 16), [b])
    sizes = np.linspace(0, top, 5 if slow else 8)[1:]
    page.charts(
        outcomes=View(
            "Outcomes", lambda: plots.race_outcomes(race(np.array([a]), drawups)[0], drawups, b)
        ),
        path=View("A path", lambda: plots.race_path(model, a, b)),
        map=View("Map", lambda: plots.race_map(race(sizes, sizes), sizes)),
        gain=View(
            "Gain",
            lambda: plots.gain_hazards(
                gain_hazards(sidebar, plain, reversion, a, unit), 2 * max(a, unit)
            ),
        ),
        hitting=View("Hitting time", lambda: plots.hitting_law(plain, b)),
    )
    page.finish(
        Scenario("drawdown_drawup", model, {"surplus": 0, **given}),
        ABOUT,
        lambda: worked.race(result, plain, a),
    )


def dividends_and_ruin(page: Page, sidebar: LevyModel) -> None:
    plain, note = same_variance(sidebar)
    fall = allowed_fall(inputs.setting(plain))
    meaning, start = "The fall from the record that closes the firm.", round_up(fall.default / 4)
    fall = inputs.steady(replace(fall, name="stop_after", help=meaning, default=start))
    stopping = page.chosen_view() == "stop"
    given = page.inputs(PULL, DISCOUNT, inputs.surplus(plain), HORIZON, *[fall] * stopping)
    q, x, years = given["discount"], given["surplus"], given["horizon"]
    model, free = (
        rc.Diffusion(family="ornstein_uhlenbeck", reversion=pull, **plain.fields())
        for pull in (given["pull"], 0)
    )
    policy, steady = rc.de_finetti(model, discount=q), rc.de_finetti(plain, discount=q)
    others = {"No reversion": steady} if given["pull"] else {}
    if sidebar.has_jumps:
        others["Sidebar's model"] = rc.de_finetti(sidebar, discount=q).best_from(x)
    page.headline(
        {
            "Best barrier": policy.barrier,
            "Value": policy.value(x),
            "With no reversion": steady.value(x),
            "Ruin if no dividends": risk_text(float(rc.ruin(model, horizon=years).probability(x))),
        },
        f"{payout_rule(policy.barrier, policy.barrier)}. The dividends are worth "
        f"**{number(policy.value(x))}**. The risk of ruin is that within {duration(years)}.",
        caution=note,
    )

    def with_a_stop() -> Figure:
        limit = {"base": current(fall), "slope": 0}
        stopped = rc.drawdown_dividends(model, surplus=x, discount=q, drawdown=limit, lower=0)
        name = f"Closing after a fall of {number(current(fall))}"
        return plots.diffusion_barriers(policy, x, {name: stopped})

    models = {"Diffusion": model} | ({"No reversion": free} if given["pull"] else {})
    upper = span(3 * steady.barrier, x, steady.scale.length)
    page.charts(
        barriers=View("Value by barrier", lambda: plots.diffusion_barriers(policy, x, others)),
        ruin=View("Ruin", lambda: plots.diffusion_ruin(models, x, upper, years)),
        stop=View("Draw-down stop", with_a_stop),
    )
    scenario = Scenario("de_finetti", model, {"discount": q, "surplus": x})
    page.finish(scenario, ABOUT, lambda: worked.diffusion_barrier(model, policy, x))


with Page("What if the surplus is a diffusion?", EXAMPLES) as page:
    sidebar = page.model()
    racing = page.choice("question", "Question", QUESTIONS) == "race"
    (fall_or_rise if racing else dividends_and_ruin)(page, sidebar)
