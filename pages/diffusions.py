"""A trailing stop-loss against a take-profit, for a surplus without jumps."""

from functools import partial

import numpy as np

import riskcore as rc
from riskcore import presets
from riskcore.formatting import number, percent, round_up
from riskcore.plots import diffusions as plots
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.studies.curves.diffusions import gain_hazards, races
from riskcore.studies.stand_ins import same_variance
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs.shared import suggested
from riskcore.validation import Positive
from riskcore.variants.diffusions.gain import diffusion_gain

ABOUT = r"""
The surplus is a diffusion with the sidebar's mean and variance, started at 0 and pulled back
towards 0 at the rate of reversion (Ornstein–Uhlenbeck). With running maximum $S$ and minimum $Q$,
a draw-down is $S - X = a$ and a draw-up is $X - Q = b$. Time runs out at an exponential rate.

The gain of $S$ before a draw-down has the hazard $F(u)/\int_{u-a}^u F$, for the scale density $F$.
It is exponential for every $a$ only if drift over variance is constant. The tuned diffusion has a
flat hazard at one draw-down alone; the geometric one starts at $3a$.

Sources: Gapeev, Rodosthenous and Chinthalapati 2019, *On the Laplace transforms of the first
hitting times for drawdowns and drawups of diffusion-type processes*; Mayerhofer 2019, *Three essays
on stopping*.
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
    return presets.Preset(name, {"kind": "brownian", "drift": drift, "sigma": sigma}, given)


EXAMPLES = [
    example("A random horizon", 0.2, 1, 1.5, horizon_rate=0.5),
    example("Mean reversion", 0.5, 0.8, 1.5, reversion=1),
    example("Mayerhofer 2019, no drift", 0, 1, 1),
]


with Page("Which comes first, the fall or the rise?", EXAMPLES) as page:
    sidebar = page.model()
    plain, note = same_variance(sidebar)
    drift, sigma = plain.drift, plain.sigma
    unit = round_up(sigma / max(1, abs(drift) / sigma))
    pace = round_up((sigma / unit) ** 2)

    def size(name: str, label: str, explanation: str, start: float) -> Slider:
        start = suggested(name, start)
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
    page.finish(Scenario("drawdown_drawup", model, {"surplus": 0, **given}), ABOUT)
