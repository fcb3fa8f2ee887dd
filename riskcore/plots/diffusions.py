"""Charts of hitting times, gains, and draw-down against draw-up."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from riskcore.colours import (
    BAIL_OUT,
    CLASSICAL,
    DIVIDENDS,
    DRAWDOWN,
    INJECTIONS,
    NEUTRAL,
    PARISIAN,
    VARIANT,
)
from riskcore.dividends.barrier.de_finetti import DividendPolicy
from riskcore.dividends.drawdown.markov import MarkovDrawdown
from riskcore.formatting import number
from riskcore.models.levy import Brownian
from riskcore.numerics import Array
from riskcore.plots.figure import BARRIER, SURPLUS, TIME, VALUE, Chart, Figure, faint, padded, span
from riskcore.studies.curves.diffusions import arrival_by_time, barrier_values, diffusion_ruin_by
from riskcore.variants.diffusions.dividends import DiffusionPolicy
from riskcore.variants.diffusions.model import Diffusion, motion_of
from riskcore.variants.diffusions.race import DrawdownDrawup

_DRAWUP = "Draw-up b (money)"


def race_outcomes(results: Sequence[DrawdownDrawup], drawups: Array, mark: float) -> Figure:
    """The three outcomes, stacked, against the size of the draw-up."""
    chart = Chart(_DRAWUP, "Probability")
    for name, values, colour in [
        ("Draw-down first", [r.drawdown_first for r in results], DRAWDOWN),
        ("Draw-up first", [r.drawup_first for r in results], DIVIDENDS),
        ("Time runs out", [r.expired for r in results], NEUTRAL),
    ]:
        if any(values):
            chart.line(
                name, drawups, values, colour, stackgroup="all", fillcolor=faint(colour, 0.3)
            )
    return chart.vertical(mark).figure((drawups[0], drawups[-1]), (0, 1.02))


def race_map(races: Sequence[Sequence[DrawdownDrawup]], sizes: Array) -> Figure:
    """The chance that the draw-down comes first, over both thresholds."""
    z = [[race.drawdown_first for race in row] for row in races]
    colours = [[0, DIVIDENDS], [0.5, "#f2f2f2"], [1, DRAWDOWN]]
    chart = Chart(_DRAWUP, "Draw-down a (money)").add(
        type="heatmap",
        name="Draw-down first",
        x=sizes,
        y=sizes,
        z=z,
        zmin=0,
        zmax=1,
        colorscale=colours,
        texttemplate="%{z:.0%}",
        colorbar={"title": {"text": "Draw-down first", "side": "right"}},
    )
    return chart.figure()


def race_path(model: Brownian | Diffusion, drawdown: float, drawup: float) -> Figure:
    """One sketched path from 0, until it meets the moving stop-loss or take-profit."""
    motion, width = motion_of(model, "drawdown_drawup"), min(drawdown, drawup)
    step = min((width / model.sigma) ** 2, width / max(abs(motion.drift), 1e-100)) / 600
    path, top, bottom = [0.0], 0.0, 0.0
    for shock in np.random.default_rng(3).standard_normal(6000):
        mu, half = motion.coefficients(np.array(path[-1]), top - bottom)
        move = np.clip(mu * step, -width / 20, width / 20) + np.sqrt(2 * half * step) * shock
        path.append(path[-1] + float(move))
        top, bottom = max(top, path[-1]), min(bottom, path[-1])
        if top - path[-1] >= drawdown or path[-1] - bottom >= drawup:
            break
    t, chart = step * np.arange(len(path)), Chart(TIME, "Change in surplus (money)")
    chart.line("Surplus", t, path, VARIANT, width=2)
    chart.line("Stop-loss", t, np.maximum.accumulate(path) - drawdown, DRAWDOWN)
    return chart.line("Take-profit", t, np.minimum.accumulate(path) + drawup, DIVIDENDS).figure()


def hitting_law(model: Brownian, upper: float) -> Figure:
    """The chance that Brownian motion, reflected at 0, has climbed from there to `upper`."""
    t, chance = arrival_by_time(model, upper)
    chart = Chart(TIME, "Probability of having arrived")
    chart.line("Brownian motion, propped up at 0, reaches b", t, chance, VARIANT)
    chart.point("Mean time", t[20], chance[20], NEUTRAL, side="bottom right")
    return chart.figure((0, t[-1]), (0, 1.02))


def gain_hazards(hazards: Mapping[str, Callable[[Array], Array]], upper: float) -> Figure:
    """Hazards of the gain before a draw-down. A flat line is an exponential law."""
    gain, chart = np.linspace(0, upper, 121), Chart("Gain so far (money)", "Hazard (1/money)")
    colours = [VARIANT, CLASSICAL, BAIL_OUT, INJECTIONS, PARISIAN]
    for (name, hazard), colour in zip(hazards.items(), colours, strict=False):
        chart.line(
            name, gain, hazard(gain), colour, dash="dash" if colour == CLASSICAL else "solid"
        )
    return chart.figure((0, upper))


def diffusion_barriers(
    policy: DiffusionPolicy, surplus: float, others: Mapping[str, DividendPolicy | MarkovDrawdown]
) -> Figure:
    """The value of each barrier, beside that under other models or another end."""
    top = span(policy.barrier, *(each.barrier for each in others.values()), surplus or 1, room=2)
    b = np.union1d(top * np.linspace(0, 1, 49) ** 1.5, [policy.barrier])
    chart = Chart(BARRIER, VALUE).line("Diffusion", b, barrier_values(policy, surplus, b), VARIANT)
    for (name, other), colour in zip(others.items(), (CLASSICAL, BAIL_OUT), strict=False):
        chart.line(name, b, other.value_at_barriers(surplus, b), colour, dash="dash", width=2.5)
    shown = padded(*(trace["y"] for trace in chart.traces), share=0.15)
    best = policy.barrier
    chart.point(f"best {number(best)}", best, policy.value(surplus), side="top right")
    return chart.figure((0, top), shown)


def diffusion_ruin(
    models: Mapping[str, Diffusion], surplus: float, upper: float, horizon: float
) -> Figure:
    """The probability of ruin within the horizon, by surplus."""
    x = np.union1d(upper * np.linspace(0, 1, 41) ** 1.5, [surplus])
    chart = Chart(SURPLUS, f"Ruin within {number(horizon, 3)} years").vertical(surplus)
    for (name, model), colour in zip(models.items(), (VARIANT, CLASSICAL), strict=False):
        dash = "dash" if chart.traces else "solid"
        chart.line(name, x, diffusion_ruin_by(model, x, horizon), colour, dash=dash)
    return chart.figure((0, x[-1]), (0, 1.05))
