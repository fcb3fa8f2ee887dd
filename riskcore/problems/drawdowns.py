"""Falls from the record."""

import math
from typing import Any, overload

from riskcore.dispatch import solved_by
from riskcore.dividends.drawdown import dividends as levy_drawdown
from riskcore.dividends.drawdown.dividends import BestDrawdown, DrawdownPolicy
from riskcore.dividends.drawdown.markov import MarkovDrawdown
from riskcore.models.base import LevyModel, Model
from riskcore.models.drawdown_examples import LampertiStable
from riskcore.models.limits import Drawdown
from riskcore.passage import drawdown as levy_gain
from riskcore.passage.drawdown import DrawdownExit, DrawdownGain, ThreeExits
from riskcore.variants.diffusions.drawdown import (
    diffusion_best_drawdown,
    diffusion_drawdown_dividends,
    diffusion_drawdown_exit,
)
from riskcore.variants.diffusions.gain import DiffusionGain, diffusion_gain
from riskcore.variants.diffusions.model import Diffusion
from riskcore.variants.interest.drawdown import (
    InterestDrawdown,
    interest_best_drawdown,
    interest_drawdown_dividends,
    interest_drawdown_exit,
)
from riskcore.variants.interest.model import Segerdahl


@overload
def drawdown_exit(
    model: LevyModel,
    *,
    drawdown: Drawdown,
    lower: float = ...,
    upper: float = ...,
    discount: float = ...,
    deficit_discount: float = ...,
) -> DrawdownExit: ...


@overload
def drawdown_exit(
    model: Segerdahl | Diffusion,
    *,
    drawdown: Drawdown,
    lower: float = ...,
    upper: float = ...,
    discount: float = ...,
    deficit_discount: float = ...,
) -> ThreeExits: ...


@solved_by(levy_gain.drawdown_exit, interest_drawdown_exit, diffusion_drawdown_exit)
def drawdown_exit(
    model: Model,
    *,
    drawdown: Drawdown,
    lower: float = -math.inf,
    upper: float = math.inf,
    discount: float = 0.0,
    deficit_discount: float = 0.0,
) -> Any:
    """Whether a target, ruin or a fall from the record comes first.

    Parameters
    ----------
    model : a Lévy model, Diffusion, or Segerdahl with phase-type claims
        The surplus process.
    drawdown : float or dict
        The fall allowed from the record s: a number, ``{"base", "slope"}`` for base + slope s, or
        ``{"maxima", "limits"}`` for straight lines through those points.
    lower : float
        A level of ruin.
    upper : float
        The target.
    discount : float
        The continuous discount rate q.
    deficit_discount : float
        The rate at which the payoff falls with the depth below the floor.

    Returns
    -------
    DrawdownExit or MarkovExit
        With the discounted chance of each of the three endings, by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
    >>> print(rc.drawdown_exit(model, drawdown=3, lower=0, upper=6).exit_up(3.5).round(4))
    0.7628
    """


@overload
def drawdown_dividends(
    model: LevyModel,
    *,
    surplus: float,
    drawdown: Drawdown,
    discount: float,
    lower: float = ...,
    barrier: float | None = ...,
) -> DrawdownPolicy: ...


@overload
def drawdown_dividends(
    model: Segerdahl,
    *,
    surplus: float,
    drawdown: Drawdown,
    discount: float,
    lower: float = ...,
    barrier: float | None = ...,
) -> InterestDrawdown: ...


@overload
def drawdown_dividends(
    model: Diffusion,
    *,
    surplus: float,
    drawdown: Drawdown,
    discount: float,
    lower: float = ...,
    barrier: float | None = ...,
) -> MarkovDrawdown: ...


@solved_by(
    levy_drawdown.drawdown_dividends, interest_drawdown_dividends, diffusion_drawdown_dividends
)
def drawdown_dividends(
    model: Model,
    *,
    surplus: float,
    drawdown: Drawdown,
    discount: float,
    lower: float = -math.inf,
    barrier: float | None = None,
) -> Any:
    """The best barrier for this surplus, or a given one, when a draw-down ends the business.

    Parameters
    ----------
    model : a Lévy model, Diffusion, or Segerdahl with phase-type claims
        The surplus process.
    surplus : float
        The capital today, which is also the record so far.
    drawdown : float or dict
        The fall allowed from the record s: a number, ``{"base", "slope"}`` for base + slope s, or
        ``{"maxima", "limits"}`` for straight lines through those points.
    discount : float
        The force of interest at which dividends are discounted.
    lower : float
        A level of ruin, which ends the business too.
    barrier : float, optional
        A barrier of one's own, in place of the best.

    Returns
    -------
    DrawdownPolicy, InterestDrawdown or MarkovDrawdown
        By the model. Each has `barrier` and `value`.

    Examples
    --------
    >>> import riskcore as rc
    >>> model, rule = rc.Brownian(drift=0.5, sigma=1), {"base": 1, "slope": 2 / 3}
    >>> policy = rc.drawdown_dividends(model, surplus=1, drawdown=rule, discount=0.1)
    >>> print(round(policy.barrier, 5), policy.value(1).round(4))
    2.12445 3.2807
    """


@solved_by(
    levy_drawdown.best_drawdown,
    interest_best_drawdown,
    diffusion_best_drawdown,
    levy_drawdown.quadratic_best_drawdown,
)
def best_drawdown(  # type: ignore[empty-body]
    model: Model, *, surplus: float, drawdown: float, discount: float | None = None
) -> BestDrawdown:
    """The best barrier and the best rising floor, below which the business ends.

    Parameters
    ----------
    model : a Lévy model, Segerdahl, Diffusion or QuadraticHazard
        The surplus process.
    surplus : float
        The capital today.
    drawdown : float
        How far below the surplus the floor starts.
    discount : float
        The force of interest. Only a `QuadraticHazard`, whose rate includes it, needs none.

    Returns
    -------
    BestDrawdown
        The levels and the value, beside the value under a floor that stays where it starts.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.Brownian(drift=0.5, sigma=1)
    >>> best = rc.best_drawdown(model, surplus=0, drawdown=1, discount=0.1)
    >>> round(best.value, 4), best.floor
    (2.7418, -1.0)
    """


@overload
def drawdown_gain(model: LevyModel | LampertiStable, *, drawdown: float) -> DrawdownGain: ...


@overload
def drawdown_gain(model: Diffusion, *, drawdown: float, surplus: float = ...) -> DiffusionGain: ...


@solved_by(levy_gain.drawdown_gain, levy_gain.lamperti_gain, diffusion_gain)
def drawdown_gain(model: Model, *, drawdown: float, surplus: float = 0.0) -> Any:
    """How much the record gains before the surplus first falls a given amount below it.

    Parameters
    ----------
    model : a Lévy model, LampertiStable or Diffusion
        The surplus process.
    drawdown : float
        The fall from the record that ends the run.
    surplus : float
        For a `Diffusion` only, whose gain depends on where it starts.

    Returns
    -------
    DrawdownGain or DiffusionGain
        By the model. Each has `mean_gain`, `hazard_rate` and `tail_probability`.

    Examples
    --------
    >>> import riskcore as rc
    >>> round(rc.drawdown_gain(rc.Brownian(drift=0.25, sigma=1), drawdown=2).mean_gain, 4)
    3.4366
    """
