"""The chance that trouble is over by a date, when the allowance is a fixed time.

Wang, Corollary 5.3.1, by inversion of the transforms in `last_passage` in both the discount q and
the allowance's rate theta. The law has two parts. Either the allowance is kept and the time is
that of the first ruin, or it is exceeded and the time lies beyond it. Counted from the end of the
allowance, the second part is smooth, and its rate q + theta no longer depends on q.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from riskcore.engine.complex_exponent import chord_slope
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import TINY
from riskcore.numerics.bromwich import Series
from riskcore.passage.horizon import inverted
from riskcore.passage.overshoot import Overshoot, chernoff, time_line

# Three series are nested, so each has fewer terms than usual.
_MOST_TERMS = 500
_MOST_PAIRS = 8_000_000


def _part(
    model: LevyModel,
    x: float,
    horizon: float,
    delay: float,
    series: Series,
    *,
    each_spell: bool,
    exceeded: bool,
) -> float:
    """One part, over the Chernoff bound on ruin within the horizon."""
    tilt, floor = chernoff(model, x, horizon)
    time, own_floor = (horizon - delay, floor) if exceeded else (horizon, 0.0)
    q, weights, phi = time_line(model, series, time, floor)
    # Where the two lines meet the transform is 0 / 0, so they are kept apart.
    abscissa = own_floor + series.damping / (series.stretch * delay)
    close = abs(abscissa - q[0].real) < 0.2 * (abscissa - own_floor)
    own = replace(series, stretch=1.6 * series.stretch, count=math.ceil(1.6 * series.count))
    half = time_line(model, own if close else series, delay, own_floor)
    rate, twice, beta = (np.append(values, values.conj()) for values in half)
    if len(q) * len(rate) > _MOST_PAIRS:
        cause = "with a delay is out of reach for these claims of few sizes; use parisian_rate"
        raise InputError("horizon", cause)
    gap = rate - q[:, None]
    exponent = gap / (beta - phi[:, None])
    overshoot = Overshoot(model, series, x, tilt, q, phi)
    h = np.exp(beta * x) if x < 0 else overshoot.table(beta, exponent)
    if not exceeded:
        values = h / rate * (1 if each_spell else model.mean_gain * beta / rate)
    else:
        slope = q / phi + phi * chord_slope(model, phi)
        v = ((np.exp(phi * x) if x < 0 else overshoot(phi, slope)) / slope)[:, None]
        values = (v - h / exponent) / gap * (exponent if each_spell else model.mean_gain)
    return float(((weights / q) @ np.broadcast_to(values, gap.shape) @ twice).real) / 2


def over_by(
    model: LevyModel, x: float, horizon: float, delay: float, *, each_spell: bool, sketch: bool
) -> float:
    """P(T <= horizon), without the part that is over at time 0 or the Parisian rule's factor."""
    tilt, floor = chernoff(model, x, horizon)
    bound = math.exp(floor * horizon - tilt * x)
    ruined_later = x > 0 or (x == 0 and model.scale_at_zero(0.0)[0] > 0)
    parts = [False] * (ruined_later and horizon > 0) + [True] * (horizon > delay)
    if bound < TINY or not parts:
        return 0.0
    part = partial(_part, model, x, horizon, delay, each_spell=each_spell)

    def evaluate(series: Series) -> float:
        return sum(part(series, exceeded=exceeded) for exceeded in parts)

    time = max(horizon, delay)
    return bound * float(inverted(model, evaluate, time=time, sketch=sketch, most=_MOST_TERMS))
