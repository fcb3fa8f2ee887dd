"""A trailing stop-loss against a take-profit, for a surplus without jumps."""

import math
from functools import partial

import numpy as np

import riskcore as rc
from riskcore import presets
from riskcore.formatting import number, percent, round_up
from riskcore.models.base import LevyModel
from riskcore.numerics import Curve
from riskcore.plots import diffusions as plots
from riskcore.plots.figure import Figure
from riskcore.scenario import Scenario
from riskcore.ui.controls import Slider
from riskcore.ui.inputs import suggested
from riskcore.ui.page import Page, View
from riskcore.validation import Positive
from riskcore.variants.diffusions.gain import diffusion_gain
from riskcore.variants.diffusions.race import sketch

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


def matched(model: LevyModel) -> tuple[rc.Brownian, str]:
    """Brownian motion with the model's mean and variance, and a sentence if it has none."""
    if model.variance < math.inf:
        return rc.Brownian(drift=model.mean_gain, sigma=math.sqrt(model.variance)), ""
    model.require_finite_mean("no diffusion matches them")
    sigma = 2 * max(model.typical_size, abs(model.mean_gain))
    note = f"The variance is infinite: a volatility of {number(sigma)} stands in."
    return rc.Brownian(drift=model.mean_gain, sigma=sigma), note


with Page("Which comes first, the fall or the rise?", EXAMPLES) as page:
    sidebar = page.model()
    plain, note = matched(sidebar)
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
    race = partial(sketch, model, horizon_rate=given["horizon_rate"])

    def hazards() -> Figure:
        start = 3 * a
        geometric = rc.Diffusion(
            family="geometric_brownian", drift=drift / start, sigma=sigma / start
        )
        tuned = rc.Diffusion(family="tuned_gain", size=unit, amplitude=0.1, sigma=sigma)
        flat = {"Brownian": plain} | ({"Sidebar's jumps": sidebar} if sidebar != plain else {})
        curves: dict[str, Curve] = {
            name: partial(np.full_like, fill_value=rc.drawdown_gain(m, drawdown=a).hazard_rate)
            for name, m in flat.items()
        }
        for name, m, x in [
            ("Geometric", geometric, start),
            (f"Tuned to {number(unit)}", tuned, max(a - unit, 0)),
            *[("Reverting", pulled, 0)] * (reversion > 0),
        ]:
            curves[name] = diffusion_gain(m, drawdown=a, surplus=x).hazard_rate
        return plots.gain_hazards(curves, 2 * max(a, unit))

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
        outcomes=View("Outcomes", lambda: plots.race_outcomes(lambda up: race(a, up), drawups, b)),
        path=View("A path", lambda: plots.race_path(model, a, b)),
        map=View("Map", lambda: plots.race_map(race, sizes)),
        gain=View("Gain", hazards),
        hitting=View("Hitting time", lambda: plots.hitting_law(plain, b)),
    )
    page.finish(Scenario("drawdown_drawup", model, {"surplus": 0, **given}), ABOUT)
